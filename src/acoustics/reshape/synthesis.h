/* Synthesis of a warped response, by weighted overlap-add. */
#ifndef TR_ACOUSTICS_RESHAPE_SYNTHESIS_H
#define TR_ACOUSTICS_RESHAPE_SYNTHESIS_H

#include "acoustics/reshape/model.h"

/* `frames` counts from the start of the response, and reaches past the onset. */
tr_status tr_synthesise(const tr_room_model *model, const tr_band_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error);

/* Moves a result from one warp to another that is close to it, by one gain for all bands. */
void tr_rewarp(const tr_room_model *model, const tr_warp *from, const tr_warp *to,
               tr_audio *result);

#endif
