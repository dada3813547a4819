/* The lengths and loop filters of the feedback delay network, from its settings. */
#ifndef TR_DSP_EFFECTS_FDN_DESIGN_H
#define TR_DSP_EFFECTS_FDN_DESIGN_H

#include "dsp/effects/band_power.h"
#include "dsp/effects/loss.h"

#include <stdint.h>

#define TR_EARLY_SPEED 5.0

enum {
    TR_FDN_LINES = 16,
    TR_FDN_PAIRS = TR_FDN_LINES / 2,
};

/* The diffuser's three steps, how far down each line of the loop it is heard, and the loop. */
typedef enum {
    TR_FDN_SCATTER,
    TR_FDN_SMEAR,
    TR_FDN_FEED,
    TR_FDN_TAP,
    TR_FDN_TANK,
    TR_FDN_STAGES
} tr_fdn_stage;

/* Fixed for a network's life. */
typedef struct {
    double rate_hz;
    size_t lengths[TR_FDN_STAGES][TR_FDN_LINES];
    float signs[TR_FDN_TANK][TR_FDN_LINES];
    double lfo_phases[TR_FDN_PAIRS]; /* in cycles */
    double lfo_speeds[TR_FDN_PAIRS]; /* as multiples of modulation_hz */
    double lag_s;                    /* of the envelope */
} tr_fdn_layout;

typedef struct {
    double rt_s;
    double edt_s;      /* NAN for a single slope */
    double low_ratio;  /* the decay time below low_hz over RT: 0.5 or more */
    double low_hz;     /* at most 400 */
    double high_ratio; /* the decay time at high_hz over RT: at most 1 */
    double high_hz;
    double modulation; /* 0 to 1 */
    double modulation_hz;
    double predelay_ms;
    double width;
    bool frozen;
} tr_fdn_settings;

/*
 * The decay's amplitude is that of the late decay, plus `early` times one that is TR_EARLY_SPEED
 * times as fast. More of that shortens EDT; less than none makes the sound swell. Either bends T30
 * too, so the two are solved for together.
 */
typedef struct {
    double late_rt_s;
    double early;
    double lag_s; /* how long the build-up holds the decay back */
} tr_fdn_envelope;

/* A low shelf, 1 + lift * lowpass(z), and then the loss. */
typedef struct {
    double shelf_pole;
    double lift;
    tr_loss loss;
} tr_fdn_filter;

/* The gains and filters of both tanks. The early tank's are the late one's, times these factors. */
typedef struct {
    double level;
    tr_fdn_filter feed[TR_FDN_LINES];
    tr_fdn_filter tank[TR_FDN_LINES];
    double early_feed[TR_FDN_LINES];
    double early_tank[TR_FDN_LINES];
} tr_fdn_design;

/* `size` scales every delay, and is at least 0.15. */
tr_fdn_layout tr_fdn_layout_for(double size, uint64_t seed, double rate_hz);

TR_REALTIME double tr_fdn_total_s(const tr_fdn_layout *layout, tr_fdn_stage stage);

/* The nearest to both times. An EDT of NAN gives a single slope. */
TR_REALTIME tr_fdn_envelope tr_fdn_envelope_for(double rt_s, double edt_s, double lag_s);

TR_REALTIME double tr_fdn_envelope_edt_s(tr_fdn_envelope envelope);

/* The integral of the squared amplitude. */
TR_REALTIME double tr_fdn_envelope_energy_s(tr_fdn_envelope envelope);

/* The filter that follows a line of `delay_s`. */
TR_REALTIME tr_fdn_filter tr_fdn_filter_for(const tr_fdn_settings *settings, double late_rt_s,
                                            double delay_s, double rate_hz);

TR_REALTIME void tr_fdn_design_for(const tr_fdn_layout *layout, const tr_fdn_settings *settings,
                                   tr_fdn_envelope envelope, tr_fdn_design *design);

/* The power gain of the two tanks together. */
TR_REALTIME void tr_fdn_design_power(const tr_fdn_design *design, double rate_hz,
                                     double power[TR_POWER_BANDS]);

/* The decay time of the slowest frequency. */
TR_REALTIME double tr_fdn_ring_s(const tr_fdn_layout *layout, const tr_fdn_settings *settings,
                                 double late_rt_s);

#endif
