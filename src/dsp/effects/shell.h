/*
 * What surrounds a reverb's tank: pre-delay, width, and the cutting of any stream of calls into
 * whole spans. The span that this holds back counts as part of the pre-delay.
 */
#ifndef TR_DSP_EFFECTS_SHELL_H
#define TR_DSP_EFFECTS_SHELL_H

#include "base/bounds.h"
#include "dsp/effects/delay_line.h"

#define TR_MAX_PREDELAY_MS 500.0

/* A plain stereo delay. A new length is cross-faded in, so that nothing bends in pitch. */
typedef struct {
    tr_delay_line lines[TR_SIDES];
    size_t wanted; /* taken up when the fade in progress ends */
    size_t length;
    size_t old_length;
    tr_glide old_share;
} tr_predelay;

/* Lengths are in frames, and it starts at 0. */
tr_predelay tr_predelay_new(size_t longest, double rate_hz, tr_arena *arena);

TR_REALTIME void tr_predelay_set(tr_predelay *predelay, size_t length, bool at_once);

/* Ends a cross-fade. Its lines are cleared with their arena. */
TR_REALTIME void tr_predelay_clear(tr_predelay *predelay);

/* Up to TR_SPAN frames, from `offset` in the input. */
TR_REALTIME void tr_predelay_run(tr_predelay *predelay, const float *const in[TR_SIDES],
                                 size_t offset, float *const out[TR_SIDES], size_t frames);

typedef struct {
    float sides[TR_SIDES][TR_SPAN];
} tr_stereo_span;

/* Adds the effect's next span to `out`. */
typedef void tr_tank_step(void *effect, const tr_stereo_span *in, tr_stereo_span *out);

/* The first member of an effect. Its arena holds both, and the effect's lines. */
typedef struct {
    tr_arena arena;
    tr_tank_step *step;
    double rate_hz;
    tr_predelay predelay;
    tr_glide kept;    /* of each side */
    tr_glide crossed; /* to the other */
    size_t filled;
    tr_stereo_span in;
    tr_stereo_span out;
} tr_shell;

/* An effect of that many bytes, to be released as an arena. NULL when memory is short. */
void *tr_shell_new(size_t bytes, bool packed, tr_tank_step *step, double rate_hz);

/* `width` is from 0 to 1, and keeps the energy of uncorrelated sides. */
TR_REALTIME void tr_shell_set(tr_shell *shell, double predelay_ms, double width, bool at_once);

/* With all the signal in its arena. */
TR_REALTIME void tr_shell_clear(tr_shell *shell);

/* Counts frames that are not run, and returns how many steps of the tank they would have made. */
TR_REALTIME size_t tr_shell_skip(tr_shell *shell, size_t frames);

/* Takes any effect that starts with a shell. */
TR_REALTIME void tr_shell_run(void *effect, const float *const in[TR_SIDES],
                              float *const out[TR_SIDES], size_t frames);

#endif
