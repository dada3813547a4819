/* The smooth decay that the bands' models give under a warp, broadband and in each octave. */
#ifndef TR_ACOUSTICS_RESHAPE_ENVELOPE_H
#define TR_ACOUSTICS_RESHAPE_ENVELOPE_H

#include "acoustics/reshape/model.h"

/* The power in the middle of each of the model's pieces, over that of the start. Over 0. */
typedef struct {
    float power[TR_BANK_OUTPUTS][TR_MODEL_PIECES];
} tr_warped_envelope;

void tr_warped_envelope_of(const tr_room_model *model, const tr_warp *warp,
                           tr_warped_envelope *envelope);

/* The change of the broadband power from one warp to another. */
typedef struct {
    const tr_room_model *model;
    double nepers[TR_MODEL_PIECES];
    size_t piece; /* where it was last read */
} tr_gain_curve;

tr_gain_curve tr_gain_curve_between(const tr_room_model *model, const tr_warped_envelope *from,
                                    const tr_warp *to);

/* The factor on the power, `time` frames after the onset. */
double tr_gain_curve_at(tr_gain_curve *curve, double time);

#endif
