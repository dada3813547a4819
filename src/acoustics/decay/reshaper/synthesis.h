/* Synthesis of a warped response, by weighted overlap-add. */
#ifndef TR_ACOUSTICS_DECAY_RESHAPER_SYNTHESIS_H
#define TR_ACOUSTICS_DECAY_RESHAPER_SYNTHESIS_H

#include "acoustics/decay/reshaper/noise_tail.h"
#include "acoustics/decay/reshaper/warp.h"

/* The analysis of a response, which every synthesis shares. */
typedef struct {
    tr_stft stft;
    tr_band_decay decays[TR_STFT_BANDS];
    size_t recorded_hops; /* up to the last handover */
    tr_decay_envelope envelope;
    tr_noise_tail *tail;
} tr_room_model;

/* `frames` counts from the start of the response, and reaches past the onset. */
tr_status tr_synthesise(const tr_room_model *model, const tr_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error);

/* Moves a result from one warp to another that is close to it, by one gain for all bands. */
void tr_rewarp(const tr_room_model *model, const tr_warp *from, const tr_warp *to,
               tr_audio *result);

#endif
