#include "dsp/effects/fdn_design.h"

#include "base/maths.h"
#include "base/random.h"

enum {
    FILTER_PASSES = 3,
    FIT_POINTS = 16,
    NEWTON_STEPS = 5,
    HALVINGS = 11,
};

/* At size 1. The tank adds up to 2 s, which is two modes a hertz: with fewer, the tail rings. */
static const double SCATTER_S = 0.006;
static const double SMEAR_S = 0.013;
static const double TAP_S = 0.009;
static const double SHORTEST_TANK_S = 0.068;
static const double LONGEST_TANK_S = 0.200;

/* Of the build-up's length. It is under a half because a response starts at its onset. */
static const double LAG_SHARE = 0.27;

/* The octave filters that EDT is measured through add their own delay. */
static const double BAND_LAG_S = 0.002;

/* A first-order shelf that is any deeper spills into the middle of the spectrum. */
static const double DEEPEST_SHELF = 3.0;

static const double LEAST_EARLY = -1.0;
static const double MOST_EARLY = 12.0;
static const double NEPERS_IN_RT = 3.0 * M_LN10;

/* From 0 to 1, one in each of as many equal parts, in random order. */
static void draw_places(tr_random *random, double *places, size_t count)
{
    for (size_t k = 0; k < count; ++k) {
        const size_t other = (size_t)(tr_random_bits(random) % (k + 1));
        const double place = ((double)k + tr_random_between(random, 0.1, 0.9)) / (double)count;

        places[k] = other < k ? places[other] : place;
        places[other] = place;
    }
}

/*
 * The time by which `share` of a full tank has left its lines. Feeding the input in at this pace
 * makes up for what has not yet come round, so the response is level from the start.
 */
static double time_to_drain(const double tank_s[TR_FDN_LINES], double share)
{
    double wanted_s = 0.0;
    double time_s = 0.0;

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        wanted_s += share * tank_s[line];
    }

    /* Newton's method on a curve of straight pieces: each step ends, or passes a corner. */
    for (size_t step = 0; step < TR_FDN_LINES; ++step) {
        double drained_s = 0.0;
        double draining = 0.0;

        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            drained_s += fmin(tank_s[line], time_s);
            draining += tank_s[line] > time_s ? 1.0 : 0.0;
        }
        time_s += (wanted_s - drained_s) / draining;
    }
    return time_s;
}

tr_fdn_layout tr_fdn_layout_for(double size, uint64_t seed, double rate_hz)
{
    tr_fdn_layout layout = {.rate_hz = rate_hz,
                            .lag_s = BAND_LAG_S + LAG_SHARE * size * (SCATTER_S + SMEAR_S + TAP_S)};
    tr_random random = tr_random_seeded(seed);
    double times_s[TR_FDN_STAGES][TR_FDN_LINES];
    double first_feed_s = HUGE_VAL;

    for (size_t stage = 0; stage < TR_FDN_STAGES; ++stage) {
        draw_places(&random, times_s[stage], TR_FDN_LINES);
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        times_s[TR_FDN_SCATTER][line] *= SCATTER_S;
        times_s[TR_FDN_SMEAR][line] *= SMEAR_S;
        times_s[TR_FDN_TAP][line] *= TAP_S;
        times_s[TR_FDN_TANK][line] =
            SHORTEST_TANK_S * pow(LONGEST_TANK_S / SHORTEST_TANK_S, times_s[TR_FDN_TANK][line]);
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        times_s[TR_FDN_FEED][line] =
            time_to_drain(times_s[TR_FDN_TANK], times_s[TR_FDN_FEED][line]);
        first_feed_s = fmin(first_feed_s, times_s[TR_FDN_FEED][line]);
    }
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        times_s[TR_FDN_FEED][line] -= first_feed_s;
        for (size_t stage = 0; stage < TR_FDN_STAGES; ++stage) {
            layout.lengths[stage][line] = tr_frames(size * times_s[stage][line], rate_hz);
        }
        for (size_t stage = 0; stage < TR_FDN_TANK; ++stage) {
            layout.signs[stage][line] = tr_random_bits(&random) & 1 ? 1.0F : -1.0F;
        }
    }
    draw_places(&random, layout.lfo_phases, TR_FDN_PAIRS);
    draw_places(&random, layout.lfo_speeds, TR_FDN_PAIRS);
    for (size_t pair = 0; pair < TR_FDN_PAIRS; ++pair) {
        layout.lfo_speeds[pair] += 0.5;
    }
    return layout;
}

static double delay_s_of(const tr_fdn_layout *layout, tr_fdn_stage stage, size_t line)
{
    return (double)layout->lengths[stage][line] / layout->rate_hz;
}

double tr_fdn_total_s(const tr_fdn_layout *layout, tr_fdn_stage stage)
{
    double total_s = 0.0;

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        total_s += delay_s_of(layout, stage, line);
    }
    return total_s;
}

/* The Schroeder curve, and how fast it falls, `nepers` into the late decay. */
typedef struct {
    double energy;
    double power;
} remainder_at;

static remainder_at remaining(double early, double nepers)
{
    const double late = exp(-nepers);
    const double fast = early * exp(-TR_EARLY_SPEED * nepers);

    return (remainder_at){
        .energy = late * late / 2.0 + 2.0 * late * fast / (1.0 + TR_EARLY_SPEED) +
                  fast * fast / (2.0 * TR_EARLY_SPEED),
        .power = tr_square(late + fast),
    };
}

/* When the curve has fallen by `fall_db`, which is more than 0. */
static double time_of_fall(tr_fdn_envelope envelope, double fall_db)
{
    const double energy = remaining(envelope.early, 0.0).energy * tr_db_to_power(-fall_db);
    double nepers = NEPERS_IN_RT * fall_db / 60.0;

    for (int step = 0; step < NEWTON_STEPS; ++step) {
        const remainder_at here = remaining(envelope.early, nepers);

        nepers = fmax(0.0, nepers + log(here.energy / energy) * here.energy / here.power);
    }
    return envelope.lag_s + envelope.late_rt_s * nepers / NEPERS_IN_RT;
}

/* Seconds per 60 dB of the least-squares line through the curve between two times. */
static double fit(tr_fdn_envelope envelope, double from_s, double to_s)
{
    const double step_s = (to_s - from_s) / FIT_POINTS;
    double moment = 0.0;
    double spread = 0.0;

    for (int point = 0; point < FIT_POINTS; ++point) {
        const double offset_s = (point - (FIT_POINTS - 1) / 2.0) * step_s;
        const double decayed_s = fmax(0.0, (from_s + to_s) / 2.0 + offset_s - envelope.lag_s);
        const double nepers = NEPERS_IN_RT * decayed_s / envelope.late_rt_s;

        moment += offset_s * tr_power_to_db(remaining(envelope.early, nepers).energy);
        spread += offset_s * offset_s;
    }
    return -60.0 * spread / moment;
}

static double t30_s(tr_fdn_envelope envelope)
{
    return fit(envelope, time_of_fall(envelope, 5.0), time_of_fall(envelope, 35.0));
}

double tr_fdn_envelope_edt_s(tr_fdn_envelope envelope)
{
    return fit(envelope, 0.0, time_of_fall(envelope, 10.0));
}

double tr_fdn_envelope_energy_s(tr_fdn_envelope envelope)
{
    return remaining(envelope.early, 0.0).energy * envelope.late_rt_s / NEPERS_IN_RT;
}

tr_fdn_envelope tr_fdn_envelope_for(double rt_s, double edt_s, double lag_s)
{
    tr_fdn_envelope envelope = {.late_rt_s = rt_s, .lag_s = lag_s};
    double low = LEAST_EARLY;
    double high = MOST_EARLY;

    for (int halving = 0; halving < HALVINGS && !isnan(edt_s); ++halving) {
        envelope.early = (low + high) / 2.0;
        envelope.late_rt_s *= rt_s / t30_s(envelope);
        if (tr_fdn_envelope_edt_s(envelope) > edt_s) {
            low = envelope.early;
        } else {
            high = envelope.early;
        }
    }
    return envelope;
}

/* The shelf and the low-pass each reach into the middle, and so each is corrected for the other. */
tr_fdn_filter tr_fdn_filter_for(const tr_fdn_settings *settings, double late_rt_s, double delay_s,
                                double rate_hz)
{
    const double mid = tr_decay_gain(delay_s, late_rt_s);
    const double low = pow(mid, 1.0 / settings->low_ratio);
    const double high = pow(mid, 1.0 / settings->high_ratio);
    const double shelf_pole = tr_damping_pole(settings->low_hz, rate_hz);
    tr_fdn_filter filter = {.shelf_pole = shelf_pole, .loss.gain = mid};

    for (int pass = 0; pass < FILTER_PASSES; ++pass) {
        const double scale = 1.0 + filter.lift * (1.0 - shelf_pole);
        const double shelved = scale * tr_mid_gain(shelf_pole / scale, shelf_pole, rate_hz);
        const double pole = tr_pole_passing(high / filter.loss.gain, settings->high_hz, rate_hz);

        filter.loss = tr_damped_loss(mid / shelved, pole, rate_hz);
        filter.lift = tr_clamp(low / filter.loss.gain, 1.0 / DEEPEST_SHELF, DEEPEST_SHELF) - 1.0;
    }
    return filter;
}

void tr_fdn_design_for(const tr_fdn_layout *layout, const tr_fdn_settings *settings,
                       tr_fdn_envelope envelope, tr_fdn_design *design)
{
    const double mean_s = tr_fdn_total_s(layout, TR_FDN_TANK) / TR_FDN_LINES;
    const double further_rt_s = envelope.late_rt_s / (TR_EARLY_SPEED - 1.0);

    design->level = sqrt(mean_s / tr_fdn_envelope_energy_s(envelope));
    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        const double feed_s = delay_s_of(layout, TR_FDN_FEED, line);
        const double tank_s = delay_s_of(layout, TR_FDN_TANK, line);

        design->feed[line] =
            tr_fdn_filter_for(settings, envelope.late_rt_s, feed_s, layout->rate_hz);
        design->tank[line] =
            tr_fdn_filter_for(settings, envelope.late_rt_s, tank_s, layout->rate_hz);
        design->early_feed[line] = envelope.early * tr_decay_gain(feed_s, further_rt_s);
        design->early_tank[line] = tr_decay_gain(tank_s, further_rt_s);
    }
}

static double filter_power(tr_fdn_filter filter, double chord)
{
    const double pole = filter.shelf_pole;
    const double scale = 1.0 + filter.lift * (1.0 - pole);

    return tr_loss_power(filter.loss, chord) * (tr_square(scale - pole) + scale * pole * chord) /
           (tr_square(1.0 - pole) + pole * chord);
}

/* (late + early)^2 has three terms, and each goes round a loop with the mean loss of the lines. */
void tr_fdn_design_power(const tr_fdn_design *design, double rate_hz, double power[TR_POWER_BANDS])
{
    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        const double chord = tr_power_band_chord(band, rate_hz);
        double fed[3] = {0};
        double kept[3] = {0};

        for (size_t line = 0; line < TR_FDN_LINES; ++line) {
            double feed = filter_power(design->feed[line], chord) / TR_FDN_LINES;
            double tank = filter_power(design->tank[line], chord) / TR_FDN_LINES;

            for (size_t term = 0; term < TR_COUNT(fed); ++term) {
                fed[term] += feed;
                kept[term] += tank;
                feed *= design->early_feed[line];
                tank *= design->early_tank[line];
            }
        }
        power[band] = tr_square(design->level) *
                      (fed[0] * tr_loop_power(kept[0]) + 2.0 * fed[1] * tr_loop_power(kept[1]) +
                       fed[2] * tr_loop_power(kept[2]));
    }
}

double tr_fdn_ring_s(const tr_fdn_layout *layout, const tr_fdn_settings *settings, double late_rt_s)
{
    double ring_s = 0.0;

    for (size_t line = 0; line < TR_FDN_LINES; ++line) {
        const double delay_s = delay_s_of(layout, TR_FDN_TANK, line);
        const tr_fdn_filter filter =
            tr_fdn_filter_for(settings, late_rt_s, delay_s, layout->rate_hz);
        const double most_gain = filter.loss.gain * fmax(1.0, 1.0 + filter.lift);

        ring_s = fmax(ring_s, tr_decay_time_s(delay_s, most_gain));
    }
    return ring_s;
}
