/* Synthesis of a warped response, by weighted overlap-add. */
#ifndef TR_ACOUSTICS_RESHAPE_SYNTHESIS_H
#define TR_ACOUSTICS_RESHAPE_SYNTHESIS_H

#include "acoustics/reshape/model.h"

/* `frames` counts from the start of the response, and reaches past the onset. */
tr_status tr_synthesise(const tr_room_model *model, const tr_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error);

#endif
