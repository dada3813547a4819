/* Making one response out of the deconvolved takes. */
#ifndef TR_ACOUSTICS_SWEEP_AVERAGE_H
#define TR_ACOUSTICS_SWEEP_AVERAGE_H

#include "acoustics/quality/caveats.h"
#include "acoustics/sweep/take.h"

typedef struct {
    size_t microphones;
    size_t clearest;
    size_t origin;       /* the frame of a window near which the direct sound lies */
    size_t early_frames; /* at the start of a window, which hold the direct sound */
} tr_window_layout;

/*
 * Of the takes that are still in, leaves out those that are far noisier than the others or unlike
 * them, and aligns the rest with the first. Their windows are equally long. `caveats` learns where
 * they still cancel.
 */
tr_status tr_average_takes(tr_takes *takes, tr_window_layout layout, tr_audio **average,
                           tr_caveats *caveats, tr_error *error);

#endif
