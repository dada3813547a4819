#include "acoustics/room/band_curves.h"

#include "acoustics/iso3382/decay.h"
#include "base/maths.h"

static const double DEEPEST_DB = -70.0;
static const double SHORTEST_STEP_S = 1e-4;
static const double SPAN_IN_DECAY_TIMES = 1.2;

static const tr_band_figures *figures_of(const tr_channel_analysis *channel, size_t curve)
{
    return curve == 0 ? &channel->broadband : &channel->band[curve - 1];
}

/* The grid holds the longest decay, as far as the response goes. */
static double step_for(const tr_excerpt *excerpt, const tr_channel_analysis *channel)
{
    static const double factors[] = {2.0, 2.5, 2.0};
    double longest_s = NAN;
    double step_s = SHORTEST_STEP_S;

    for (size_t curve = 0; curve <= channel->bands; ++curve) {
        for (size_t id = 0; id < TR_DECAY_TIMES; ++id) {
            longest_s = fmax(longest_s, figures_of(channel, curve)->figure[id].value);
        }
    }

    const double span_s = fmin(SPAN_IN_DECAY_TIMES * longest_s,
                               (double)excerpt->energy.frames / excerpt->energy.rate_hz);

    for (size_t i = 0; step_s * (TR_CURVE_POINTS - 1) < span_s; ++i) {
        step_s *= factors[i % TR_COUNT(factors)];
    }
    return step_s;
}

static tr_decay decay_in(tr_excerpt *excerpt, tr_band_set set, size_t curve)
{
    if (curve == 0) {
        tr_excerpt_filter(excerpt, NULL);
        return tr_decay_broadband(excerpt);
    }

    const tr_band_filter filter =
        tr_band_filter_for(tr_band_at(set, curve - 1), excerpt->energy.rate_hz);

    tr_excerpt_filter(excerpt, &filter);
    return tr_decay_of(&excerpt->energy, filter.delay_s);
}

/* Returns the number of points. */
static size_t trace(const tr_decay *decay, const tr_energy *energy, double step_s, double *level_db)
{
    double last_db = 0.0;
    size_t point = 0;

    for (; point < TR_CURVE_POINTS && last_db > DEEPEST_DB; ++point) {
        const size_t frame = tr_frames((double)point * step_s, energy->rate_hz);

        if (decay->delay + frame >= decay->floor.end) {
            break;
        }
        last_db = fmin(last_db, tr_power_to_db(tr_decay_share_after(decay, energy, frame)));
        level_db[point] = fmax(last_db, DEEPEST_DB);
    }
    return point;
}

void tr_band_curves_of(tr_excerpt *excerpt, const tr_channel_analysis *channel, tr_band_set set,
                       tr_band_curves *curves)
{
    curves->step_s = step_for(excerpt, channel);
    curves->curves = 1 + channel->bands;
    curves->points = 0;
    for (size_t curve = 0; curve < curves->curves; ++curve) {
        double *const level_db = curves->level_db[curve];
        size_t points = 0;

        if (figures_of(channel, curve)->figure[TR_FIGURE_RANGE].value > 0.0) {
            const tr_decay decay = decay_in(excerpt, set, curve);

            points = trace(&decay, &excerpt->energy, curves->step_s, level_db);
        }
        curves->points = tr_max_size(curves->points, points);
        for (; points < TR_CURVE_POINTS; ++points) {
            level_db[points] = NAN;
        }
    }
}
