/*
 * A decay only adds to the noise, so only a gain that was turned down takes the level under that
 * of the noise before and after. The treble shows it best: its decay is over before the gain has
 * recovered, and its noise is steady.
 */
#include "acoustics/quality/noise_dip.h"

#include "acoustics/iso3382/energy.h"
#include "acoustics/signal/band_filter.h"
#include "base/maths.h"

#include <stdlib.h>

typedef struct {
    tr_band band;
    double dip_db;
} witness;

/* Rumble wavers widely, but a recorder's own hiss, added after its gain, may cover the rest. */
static const witness WITNESSES[] = {
    {{.low_hz = 40.0, .high_hz = 1400.0}, 4.0},     {{.low_hz = 1400.0, .high_hz = 2800.0}, 2.0},
    {{.low_hz = 2800.0, .high_hz = 5600.0}, 1.5},   {{.low_hz = 5600.0, .high_hz = 11200.0}, 1.5},
    {{.low_hz = 11200.0, .high_hz = 20000.0}, 1.5},
};

static const double SHORTEST_LEAD_S = 0.2;
static const double AMPLE_LEAD_S = 0.75;
static const double LONGEST_LEAD_S = 2.0;
static const double SHORT_LEAD_DB = 0.5; /* more dip is wanted for each halving of the lead */
static const double START_UP_S = 0.2;    /* a recorder may start with silence, a fade or a tap */
static const double LONGEST_DECAY_S = 10.0;
static const double LULL_S = 0.05; /* short, so that a noise which wavers sets a low mark */
static const double DIP_S = 0.2;
static const double SOON_S = 1.0; /* after the decay has reached the noise; a later dip is chance */
static const double RECOVERED_SHARE = 0.5;    /* of the dip that is wanted */
static const double ROUNDING_POWER = 0x1p-32; /* to 16 bits, at most; it moves with the sound */
static const double OTHER_SOUND_DB = 4.0;     /* over the noise in front */

static void measure(const tr_band_filter *filter, const float *samples, size_t frames,
                    tr_energy *energy)
{
    energy->frames = frames;
    for (size_t i = 0; i < frames; ++i) {
        energy->remaining[i] = 0.0;
    }
    tr_band_filter_add_power(filter, samples, frames, 0, energy->remaining, frames);
    tr_energy_integrate(energy);
}

static double quietest(const tr_energy *energy)
{
    const size_t lull = tr_frames(LULL_S, energy->rate_hz);
    double lowest = INFINITY;

    for (size_t at = 0; at + lull <= energy->frames; at += lull / 2) {
        lowest = fmin(lowest, tr_energy_mean(energy, at, at + lull));
    }
    return lowest;
}

/* What comes back must stay near the noise in front, which a new sound does not. */
static bool dips_under(const tr_energy *energy, double noise, double dip_db)
{
    const size_t stretch = tr_frames(DIP_S, energy->rate_hz);
    const double near = noise * tr_db_to_power(OTHER_SOUND_DB);
    size_t latest = energy->frames;
    double dip = INFINITY;

    for (size_t at = 0; at + stretch <= energy->frames; at += stretch / 4) {
        const double power = tr_energy_mean(energy, at, at + stretch);
        const size_t next_end = tr_min_size(at + 3 * stretch, energy->frames);

        if (power < near && at <= latest) {
            latest = tr_min_size(latest, at + tr_frames(SOON_S, energy->rate_hz));
            dip = fmin(dip, power);
        }
        if (dip > 0.0 && dip < noise * tr_db_to_power(-dip_db) &&
            power > dip * tr_db_to_power(RECOVERED_SHARE * dip_db) &&
            fmax(power, tr_energy_mean(energy, at, next_end)) < near) {
            return true;
        }
    }
    return false;
}

tr_status tr_noise_dips(const float *samples, double rate_hz, tr_impulse_span span, bool *dips,
                        tr_error *error)
{
    const double before_s = (double)span.first_sound / rate_hz;
    const double lead_s =
        fmin(before_s, tr_clamp(before_s - START_UP_S, AMPLE_LEAD_S, LONGEST_LEAD_S));
    const size_t lead = tr_min_size(tr_frames(lead_s, rate_hz), span.first_sound);
    const size_t frames = tr_min_size(span.end - span.start, tr_frames(LONGEST_DECAY_S, rate_hz));

    *dips = false;
    if (lead_s < SHORTEST_LEAD_S) {
        return TR_OK;
    }

    /* A short lead says little about how far the noise wanders. */
    const double caution_db = SHORT_LEAD_DB * log2(LONGEST_LEAD_S / lead_s);
    tr_energy energy = {.rate_hz = rate_hz,
                        .remaining = malloc((tr_max_size(lead, frames) + 1) * sizeof(double))};

    if (!energy.remaining) {
        return tr_fail_memory(error);
    }
    for (size_t b = 0; b < TR_COUNT(WITNESSES) && !*dips; ++b) {
        if (2.0 * WITNESSES[b].band.high_hz >= rate_hz) {
            break;
        }

        const tr_band_filter filter = tr_band_filter_for(WITNESSES[b].band, rate_hz);

        measure(&filter, samples + span.first_sound - lead, lead, &energy);

        const double noise = quietest(&energy);

        /* A noise that wavers as much, such as the rustle of clothes, may simply have paused. */
        if (noise > ROUNDING_POWER &&
            tr_energy_mean(&energy, 0, lead) < noise * tr_db_to_power(WITNESSES[b].dip_db)) {
            measure(&filter, samples + span.start, frames, &energy);
            *dips = dips_under(&energy, noise, WITNESSES[b].dip_db + caution_db);
        }
    }
    free(energy.remaining);
    return TR_OK;
}
