#include "engine/levels.h"

#include "acoustics/playback/loudness.h"
#include "base/maths.h"

/* A graph that passes almost nothing in the middle of the spectrum must not blast at its ends. */
static const double MOST_BOOST_DB = 18.0;

/* A node that falls silent is not turned up without end. */
static const double LEAST_DIVISOR = 1.0 / 32.0;
static const double LEAST_POWER = 1e-9;

static double total(const double spectrum[TR_POWER_BANDS])
{
    double sum = 0.0;

    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        sum += spectrum[band];
    }
    return sum;
}

static void divide(tr_level *level, double divisor)
{
    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        level->spectrum[band] /= divisor * divisor;
    }
    level->scale *= divisor;
    level->direct /= divisor;
}

tr_level tr_level_of_input(double rate_hz)
{
    tr_level level = {0};

    for (int band = 0; band < TR_POWER_BANDS; ++band) {
        level.spectrum[band] = tr_pink_weight(tr_power_band_hz(band), rate_hz);
    }
    divide(&level, sqrt(total(level.spectrum)));
    level.scale = level.direct = 1.0;
    return level;
}

void tr_level_add(tr_level *sum, const tr_level *more)
{
    const double scale = hypot(sum->scale, more->scale);
    const double kept = sum->scale / scale;
    const double added = more->scale / scale;

    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        sum->spectrum[band] =
            kept * kept * sum->spectrum[band] + added * added * more->spectrum[band];
    }
    sum->direct = kept * sum->direct + added * more->direct;
    sum->scale = scale;
}

/* Applies the gains and undoes their effect on the level. Returns what it divided by. */
static double filter(tr_level *level, const double power[TR_POWER_BANDS], double least_divisor)
{
    const double before = total(level->spectrum);

    for (size_t band = 0; band < TR_POWER_BANDS; ++band) {
        level->spectrum[band] *= fmax(power[band], LEAST_POWER);
    }

    const double divisor = fmax(sqrt(total(level->spectrum) / before), least_divisor);

    divide(level, divisor);
    return divisor;
}

tr_staging tr_level_pass(tr_level *level, const tr_node_gain *gain, double gain_db, bool bypassed)
{
    tr_level own = *level;
    const double stored = filter(&own, gain->stored, 0.0);
    const double divisor = filter(&own, gain->output, LEAST_DIVISOR);

    own.scale *= tr_db_to_gain(gain_db);
    own.direct *= gain->direct;
    if (!bypassed) {
        *level = own;
    }
    return (tr_staging){1.0 / stored, !bypassed, divisor, bypassed ? stored : 0.0};
}

double tr_level_gain(const tr_level *level)
{
    return level->scale * sqrt(total(level->spectrum));
}

double tr_level_make_up(double gain)
{
    return fmin(1.0 / gain, tr_db_to_gain(MOST_BOOST_DB));
}
