#include "dsp/effects/shimmer.h"

#include "dsp/effects/shell.h"

/* The share of the network's energy that is shifted and fed back, at full amount. */
static const double MOST_FEEDBACK = 0.75;

/* The share of a tail's power that the shifter passes: its frames do not quite add in phase. */
static const double SHIFTER_POWER = 0.75;

static const double MIDDLE_HZ = 707.0; /* between the two octaves that give RT */

struct tr_shimmer {
    tr_shell shell; /* the pre-delay and the width stay outside the loop */
    bool still;
    tr_fdn *network;
    tr_pitch_shifter *shifter;
    tr_pitch_shift shift;
    tr_glide feedback;
    double power[TR_POWER_BANDS];
};

static double asked_feedback(const tr_shimmer_settings *settings)
{
    return settings->shift.ratio == 1.0 ? 0.0 : MOST_FEEDBACK * settings->amount;
}

/* Like any line of the network, the shifter loses what RT takes in the time of its delay. */
static double feedback_power(const tr_shimmer_settings *settings, double rate_hz)
{
    return asked_feedback(settings) *
           tr_square(tr_decay_gain(tr_pitch_shifter_delay_s(rate_hz), settings->network.rt_s));
}

/*
 * Downwards, the middle octaves are refilled only from the few shifts that fit under the high cut.
 * Each adds one time constant to the 6.9 in which the network falls through the span of T30.
 */
static double most_refill(tr_pitch_shift shift)
{
    const double shifts = log(MIDDLE_HZ / shift.high_cut_hz) / log(shift.ratio);

    return shift.ratio < 1.0 ? fmin(shifts / (shifts + 3.0 * M_LN10), MOST_FEEDBACK)
                             : MOST_FEEDBACK;
}

/*
 * A band is refilled from the one that is shifted to it, which holds 1 / ratio as much of a pulse.
 * The network alone decays faster by as much, so that the whole keeps its RT.
 */
static tr_fdn_settings network_of(const tr_shimmer_settings *settings)
{
    tr_fdn_settings network = settings->network;

    network.rt_s *=
        1.0 - fmin(asked_feedback(settings) / settings->shift.ratio, most_refill(settings->shift));
    network.predelay_ms = 0.0;
    network.width = 1.0;
    return network;
}

/* Follows each band of the input through its shifts, and adds up what comes out on the way. */
static void find_power(tr_shimmer *shimmer, double feedback)
{
    const double *const network = tr_fdn_power(shimmer->network);
    const double bands_a_shift = 2.0 * log2(shimmer->shift.ratio);
    const double negligible = 1e-3;
    double passed[TR_POWER_BANDS];

    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        passed[band] = tr_square(tr_pitch_shift_gain(shimmer->shift, tr_power_band_hz(band)));
    }
    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        double power = network[band];

        shimmer->power[band] = power;
        for (int shifts = 1; power > negligible; ++shifts) {
            const long reached = band + lrint(shifts * bands_a_shift);

            if (reached < 0 || reached >= TR_POWER_BANDS) {
                break;
            }
            power *= feedback * passed[reached] * network[reached];
            shimmer->power[band] += power;
        }
    }
}

void tr_shimmer_set(tr_shimmer *shimmer, const tr_shimmer_settings *settings, bool at_once)
{
    tr_shimmer_settings own = *settings;

    own.amount = shimmer->still ? 0.0 : own.amount;

    const tr_fdn_settings network = network_of(&own);
    const double feedback = feedback_power(&own, shimmer->shell.rate_hz);

    shimmer->shift = own.shift;
    tr_fdn_set(shimmer->network, &network, at_once);
    tr_glide_aim(&shimmer->feedback, sqrt(feedback / SHIFTER_POWER), at_once);
    tr_shell_set(&shimmer->shell, own.network.predelay_ms, own.network.width, at_once);
    find_power(shimmer, feedback);
}

static void step(void *context, const tr_stereo_span *in, tr_stereo_span *out)
{
    tr_shimmer *const shimmer = context;
    const float *const shifted = tr_pitch_shifter_output(shimmer->shifter);
    const tr_ramp feedback = tr_ramp_next(&shimmer->feedback);
    tr_stereo_span fed;
    float middle[TR_SPAN];

    for (int i = 0; i < TR_SPAN; ++i) {
        fed.sides[0][i] = in->sides[0][i] + tr_ramp_at(feedback, i) * shifted[i];
        fed.sides[1][i] = in->sides[1][i] + tr_ramp_at(feedback, i) * shifted[i];
    }
    tr_fdn_run(shimmer->network, (const float *const[]){fed.sides[0], fed.sides[1]},
               (float *const[]){out->sides[0], out->sides[1]}, TR_SPAN);

    /* The sides are uncorrelated, so this has the power of one of them. */
    for (size_t i = 0; i < TR_SPAN; ++i) {
        middle[i] = (float)M_SQRT1_2 * (out->sides[0][i] + out->sides[1][i]);
    }
    tr_pitch_shifter_feed(shimmer->shifter, shimmer->shift, middle);
}

tr_shimmer *tr_shimmer_new(const tr_fdn_layout *layout, const tr_shimmer_settings *settings,
                           bool still)
{
    const tr_fdn_settings network = network_of(settings);
    tr_shimmer *const shimmer = tr_shell_new(sizeof *shimmer, false, step, layout->rate_hz);

    if (!shimmer) {
        return NULL;
    }
    shimmer->still = still;
    shimmer->feedback = tr_glide_at(0.0F, TR_GLIDE_S, layout->rate_hz);
    shimmer->network = tr_fdn_new(layout, &network);
    shimmer->shifter = tr_pitch_shifter_new(layout->rate_hz);
    if (!shimmer->network || !shimmer->shifter) {
        tr_shimmer_free(shimmer);
        return NULL;
    }
    tr_shimmer_set(shimmer, settings, true);
    return shimmer;
}

void tr_shimmer_free(void *effect)
{
    tr_shimmer *const shimmer = effect;

    tr_arena_release(shimmer->network);
    tr_pitch_shifter_free(shimmer->shifter);
    tr_arena_release(shimmer);
}

bool tr_shimmer_clear(void *effect)
{
    tr_shimmer *const shimmer = effect;

    tr_fdn_clear(shimmer->network);
    tr_pitch_shifter_clear(shimmer->shifter);
    tr_shell_clear(&shimmer->shell);
    return true;
}

void tr_shimmer_skip(void *effect, size_t frames)
{
    tr_shimmer *const shimmer = effect;
    const size_t spans = tr_shell_skip(&shimmer->shell, frames);

    tr_fdn_skip(shimmer->network, spans * TR_SPAN);
    tr_pitch_shifter_skip(shimmer->shifter, spans);
}

const double *tr_shimmer_power(const tr_shimmer *shimmer)
{
    return shimmer->power;
}

/* The energy that is fed back is not lost, so the whole decays that much more slowly. */
double tr_shimmer_ring_s(const tr_fdn_layout *layout, const tr_shimmer_settings *settings)
{
    const tr_fdn_settings network = network_of(settings);

    return tr_fdn_ring_s(layout, &network, network.rt_s) / (1.0 - asked_feedback(settings));
}
