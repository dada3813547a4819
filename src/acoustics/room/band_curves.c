#include "acoustics/room/band_curves.h"

#include "base/maths.h"

static const double SHORTEST_STEP_S = 1e-4; /* a few frames */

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

    const double span_s = fmin(longest_s * -TR_INAUDIBLE_DB / 60.0,
                               (double)excerpt->energy.frames / excerpt->energy.rate_hz);

    for (size_t i = 0; step_s * (TR_CURVE_POINTS - 1) < span_s; ++i) {
        step_s *= factors[i % TR_COUNT(factors)];
    }
    return step_s;
}

/* Returns the number of points. */
static size_t trace(tr_excerpt *excerpt, tr_band_set set, size_t curve, double step_s,
                    double *level_db)
{
    tr_energy energy = excerpt->energy;
    tr_decay decay;

    if (curve == 0) {
        tr_excerpt_filter(excerpt, NULL);
        decay = tr_decay_broadband(excerpt);
    } else {
        energy = tr_excerpt_band(excerpt, set, curve - 1);
        decay = tr_decay_of(
            &energy, tr_band_filter_for(tr_band_at(set, curve - 1), excerpt->part.rate_hz).delay_s);
    }
    return tr_decay_trace(&decay, &energy, step_s, TR_INAUDIBLE_DB, level_db, TR_CURVE_POINTS);
}

void tr_band_curves_of(tr_excerpt *excerpt, const tr_channel_analysis *channel, tr_band_set set,
                       tr_band_curves *curves)
{
    curves->step_s = step_for(excerpt, channel);
    curves->curves = 1 + channel->bands;
    curves->points = 0;
    for (size_t turn = 0; turn < curves->curves; ++turn) {
        const size_t curve = turn > 0 ? 1 + tr_band_in_turn(set, turn - 1) : 0;
        double *const level_db = curves->level_db[curve];
        size_t points = 0;

        if (figures_of(channel, curve)->figure[TR_FIGURE_RANGE].value > 0.0) {
            points = trace(excerpt, set, curve, curves->step_s, level_db);
        }
        curves->points = tr_max_size(curves->points, points);
        for (; points < TR_CURVE_POINTS; ++points) {
            level_db[points] = NAN;
        }
    }
}
