/*
 * What surrounds a reverb's tank: pre-delay, width, and the cutting of any stream of calls into
 * whole spans. The span that this holds back counts as part of the pre-delay.
 */
#ifndef TR_DSP_EFFECTS_SHELL_H
#define TR_DSP_EFFECTS_SHELL_H

#include "dsp/block.h"
#include "dsp/effects/predelay.h"

#define TR_MAX_PREDELAY_MS 500.0

typedef struct {
    alignas(TR_CACHE_LINE) float sides[TR_SIDES][TR_SPAN];
} tr_stereo_span;

/* Adds the tank's next span to `out`. */
typedef void tr_tank_step(void *tank, const tr_stereo_span *in, tr_stereo_span *out);

typedef struct {
    double rate_hz;
    tr_predelay predelay;
    tr_glide kept;    /* of each side */
    tr_glide crossed; /* to the other */
    tr_stereo_span in;
    tr_stereo_span out;
    size_t filled;
} tr_shell;

/* Its pre-delay is cleared and released with the arena. */
tr_shell tr_shell_new(double rate_hz, tr_arena *arena);

/* `width` is from 0 to 1, and keeps the energy of uncorrelated sides. */
TR_REALTIME void tr_shell_set(tr_shell *shell, double predelay_ms, double width, bool at_once);

TR_REALTIME void tr_shell_clear(tr_shell *shell);

/* Counts frames that are not run, and returns how many steps of the tank they would have made. */
TR_REALTIME size_t tr_shell_skip(tr_shell *shell, size_t frames);

TR_REALTIME void tr_shell_run(tr_shell *shell, tr_tank_step *step, void *tank,
                              const float *const in[TR_SIDES], float *const out[TR_SIDES],
                              size_t frames);

#endif
