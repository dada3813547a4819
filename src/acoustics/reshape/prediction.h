/*
 * The decay times that a warp would give, from a result that was made with another. A warp changes
 * the envelope and keeps the fine structure: the direct sound, the reflections and chance.
 */
#ifndef TR_ACOUSTICS_RESHAPE_PREDICTION_H
#define TR_ACOUSTICS_RESHAPE_PREDICTION_H

#include "acoustics/iso3382/schroeder.h"
#include "acoustics/reshape/envelope.h"

/* Each is 0 where no line can be fitted. */
typedef struct {
    double t20_s[TR_BANK_OUTPUTS];
    double edt_s; /* broadband */
} tr_predicted_times;

/* For a new synthesis: each output's energy over its envelope, in the model's pieces. */
typedef struct {
    const tr_room_model *model;
    float detail[TR_BANK_OUTPUTS][TR_MODEL_PIECES];
} tr_band_detail;

/* That of a smooth decay. */
void tr_band_detail_init(tr_band_detail *detail, const tr_room_model *model);

/* Replaces the first `frames` after the onset by those of a result that has this warp. */
void tr_band_detail_measure(tr_band_detail *detail, const tr_audio *result, const tr_warp *warp,
                            size_t frames);

/* Of the outputs from `first` on. */
tr_predicted_times tr_band_detail_times(const tr_band_detail *detail, const tr_warp *warp,
                                        size_t first);

/* For one gain on a result's samples: its broadband energy, in pieces so short that it is exact. */
typedef struct {
    const tr_room_model *model;
    tr_warped_envelope envelope;
    size_t pieces;
    size_t edge[TR_SCHROEDER_KNOTS]; /* in frames after the original's onset */
    double energy[TR_SCHROEDER_KNOTS];
} tr_broadband_detail;

void tr_broadband_detail_measure(tr_broadband_detail *detail, const tr_room_model *model,
                                 const tr_audio *result, const tr_warp *warp);

/* Has no octaves. */
tr_predicted_times tr_broadband_detail_times(const tr_broadband_detail *detail,
                                             const tr_warp *warp);

/* Applies the gain with which the result that was measured has those times. False if that moves its
 * onset. */
bool tr_broadband_detail_apply(const tr_broadband_detail *detail, const tr_warp *warp,
                               tr_audio *result);

#endif
