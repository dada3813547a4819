/* One channel's feedback delays, run either as parallel combs or as all-passes in series. */
#ifndef TR_DSP_EFFECTS_LOOPS_H
#define TR_DSP_EFFECTS_LOOPS_H

#include "dsp/arena.h"
#include "dsp/effects/band_power.h"
#include "dsp/effects/loss.h"

typedef struct tr_loops tr_loops;

/* There is at least one loop, and each is at least a frame long. NULL when memory is short. */
tr_loops *tr_loops_new(const size_t *lengths, size_t count, double rate_hz, tr_arena *arena);

/* What one loop on each side costs for a frame, on a core of about 2 GHz. */
double tr_loop_frame_ns(size_t length, bool damped);

/* Glides or jumps to the loss. All-passes ignore its pole. */
TR_REALTIME void tr_loops_set(tr_loops *loops, size_t index, tr_loss loss, bool at_once);

TR_REALTIME void tr_loops_clear(tr_loops *loops);

/* The power gain of the combs, once they have settled: the sum of 1 / (1 - |loss|^2). */
TR_REALTIME void tr_loops_comb_power(const tr_loops *loops, double rate_hz,
                                     double power[TR_POWER_BANDS]);

/* The sum of z^-D / (1 - loss z^-D). `out` does not overlap `in`. */
TR_REALTIME void tr_loops_run_combs(tr_loops *loops, const float *in, float *out, size_t frames);

/*
 * The product of (z^-D - gain) / (1 - gain z^-D), in place. Each is a normalised lattice (Gray and
 * Markel, 1975), which holds the same energy at any gain, so a turn releases no burst.
 */
TR_REALTIME void tr_loops_run_allpasses(tr_loops *loops, float *samples, size_t frames);

#endif
