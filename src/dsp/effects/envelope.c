#include "dsp/effects/envelope.h"

#include "base/maths.h"

enum {
    FIT_POINTS = 16,
    NEWTON_STEPS = 5,
    HALVINGS = 11,
};

static const double LEAST_EARLY = -1.0;
static const double MOST_EARLY = 12.0;
static const double NEPERS_IN_RT = 3.0 * M_LN10;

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
