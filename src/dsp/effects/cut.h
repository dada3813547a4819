/* A stereo Butterworth low cut or high cut, by the bilinear transform, whose corner can move. */
#ifndef TR_DSP_EFFECTS_CUT_H
#define TR_DSP_EFFECTS_CUT_H

#include "dsp/block_kernels.h"
#include "dsp/effects/band_power.h"
#include "dsp/effects/loss.h"
#include "dsp/glide.h"

/* A low cut with its corner here is off. So is a high cut at TR_OPEN_HZ, or near half the rate. */
#define TR_LOWEST_CUT_HZ 10.0

typedef enum {
    TR_LOW_CUT,
    TR_HIGH_CUT,
    TR_CUT_KINDS,
} tr_cut_kind;

/* A state-variable filter with trapezoidal integrators, which stays stable however fast it moves.
 */
typedef struct {
    tr_cut_kind kind;
    bool second_order;
    double rate_hz;
    tr_glide log_warp; /* ln tan(pi corner / rate) */
    tr_glide amount;   /* 0 when off */
    double warp;       /* at present */
    tr_leaps leaps;    /* its states are the band-pass and the low-pass */
} tr_cut;

tr_cut tr_cut_at(tr_cut_kind kind, bool second_order, double corner_hz, double rate_hz);

TR_REALTIME void tr_cut_set(tr_cut *cut, double corner_hz, bool at_once);
TR_REALTIME void tr_cut_clear(tr_cut *cut);

/* Multiplies each band by the filter's settled power gain. Returns whether it is on. */
TR_REALTIME bool tr_cut_power(const tr_cut *cut, double power[TR_POWER_BANDS]);

/* In place. */
TR_REALTIME void tr_cut_run(tr_cut *cut, float *const sides[TR_SIDES], size_t frames);

/* How long the filter rings, to -60 dB. */
double tr_cut_ring_s(tr_cut_kind kind, double corner_hz, double rate_hz);

#endif
