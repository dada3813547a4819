/* The lengths, losses and gains of a spring tank, from its settings. */
#ifndef TR_DSP_EFFECTS_SPRING_DESIGN_H
#define TR_DSP_EFFECTS_SPRING_DESIGN_H

#include "base/bounds.h"
#include "dsp/effects/band_power.h"
#include "dsp/effects/loss.h"

#include <stddef.h>

enum {
    TR_SPRINGS = 4, /* at most */
    TR_SPRING_MOST_STAGES = 200,
    TR_SPRING_TAPS = 24, /* of the resampling filter, for each step of decimation */
};

/* That filter's corner, as a share of the tank's rate. */
#define TR_SPRING_CORNER 0.44

/* Fixed for a tank's life. Lengths are in frames at the tank's rate. */
typedef struct {
    double rate_hz;
    size_t decimation;
    double tank_hz;
    size_t springs;
    size_t stages; /* all-passes in each spring */
    double coefficients[TR_SPRINGS];
    size_t lines[TR_SPRINGS];
    size_t pickups[TR_SPRINGS];   /* how far down the line it is heard */
    size_t junctions[TR_SPRINGS]; /* the delay of the all-pass that scatters each echo */
} tr_spring_layout;

typedef struct {
    double rt_s;
    double damping_hz;
    double modulation; /* 0 to 1 */
    double predelay_ms;
    double width;
} tr_spring_settings;

/* Of one spring. */
typedef struct {
    tr_loss loss;
    double junction_gain;
    double pickup_gains[TR_SIDES];
} tr_spring_gains;

/* `tension` is from 0 to 1. */
tr_spring_layout tr_spring_layout_for(size_t springs, double tension, double rate_hz);

TR_REALTIME tr_spring_gains tr_spring_gains_for(const tr_spring_layout *layout,
                                                const tr_spring_settings *settings, size_t spring);

/* The power gain by band, for a mono input. */
TR_REALTIME void tr_spring_power(const tr_spring_layout *layout, const tr_spring_settings *settings,
                                 double power[TR_POWER_BANDS]);

/* When the first echo has ended, without the pre-delay; and the slowest frequency's decay time. */
double tr_spring_delay_s(const tr_spring_layout *layout);
double tr_spring_ring_s(const tr_spring_layout *layout, const tr_spring_settings *settings);

#endif
