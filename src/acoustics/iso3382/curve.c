#include "acoustics/iso3382/curve.h"

#include "acoustics/iso3382/decay.h"
#include "base/maths.h"

#include <stdlib.h>

enum {
    FEWEST_POINTS = 256 /* a short decay gets finer steps */
};

/* Returns the power of the loudest step. */
static double trace_energy(tr_decay_curve *curve, const tr_energy *energy, size_t step)
{
    double peak = 0.0;

    for (size_t i = 0; i < curve->energy_points; ++i) {
        const size_t end = tr_min_size((i + 1) * step, energy->frames);

        curve->energy_db[i] = tr_energy_mean(energy, i * step, end);
        peak = fmax(peak, curve->energy_db[i]);
    }
    for (size_t i = 0; i < curve->energy_points; ++i) {
        curve->energy_db[i] = fmax(tr_power_to_db(curve->energy_db[i] / peak), TR_SILENCE_DB);
    }
    return peak;
}

static tr_decay_curve *curve_of(tr_excerpt *excerpt)
{
    const tr_decay decay = tr_decay_broadband(excerpt);
    const tr_energy *const energy = &excerpt->energy;
    const size_t step = tr_max_size(
        tr_min_size((size_t)(TR_RISE_S * energy->rate_hz), energy->frames / FEWEST_POINTS), 1);
    const size_t energy_points = (energy->frames + step - 1) / step;
    const size_t schroeder_points = (decay.floor.end + step - 1) / step;

    /* The points follow the header in one allocation. */
    tr_decay_curve *const curve =
        malloc(sizeof(tr_decay_curve) + (energy_points + schroeder_points) * sizeof(double));

    if (!curve) {
        return NULL;
    }
    *curve = (tr_decay_curve){
        .onset = excerpt->onset,
        .end = excerpt->onset + decay.floor.end,
        .step_s = (double)step / energy->rate_hz,
        .energy_db = (double *)(curve + 1),
        .energy_points = energy_points,
        .schroeder_db = (double *)(curve + 1) + energy_points,
        .meets_noise = decay.floor.noise > 0.0,
        .range_db = decay.range_db,
    };

    const double peak = trace_energy(curve, energy, step);
    const double bottom = decay.floor.end_power;

    curve->noise_db =
        tr_power_to_db((bottom > 0.0 ? bottom : tr_energy_mean(energy, 0, energy->frames)) / peak);
    curve->schroeder_points = tr_decay_trace(&decay, energy, curve->step_s, TR_SILENCE_DB,
                                             curve->schroeder_db, schroeder_points);
    return curve;
}

tr_status tr_decay_curve_new(const tr_audio *audio, size_t channel, tr_decay_curve **curve,
                             tr_error *error)
{
    tr_excerpt excerpt;

    *curve = NULL;
    TR_TRY(tr_excerpt_open(&excerpt, audio, channel, error));
    *curve = curve_of(&excerpt);
    tr_excerpt_close(&excerpt);
    return *curve ? TR_OK : tr_fail_memory(error);
}

void tr_decay_curve_free(tr_decay_curve *curve)
{
    free(curve);
}

double tr_decay_curve_level_db(const tr_decay_curve *curve, double time_s)
{
    const double at = fmax(time_s, 0.0) / curve->step_s;

    if (!(at <= (double)(curve->schroeder_points - 1))) {
        return NAN;
    }

    const size_t before = (size_t)at;
    const size_t after = tr_min_size(before + 1, curve->schroeder_points - 1);
    const double *const level_db = curve->schroeder_db;

    return level_db[before] + (at - (double)before) * (level_db[after] - level_db[before]);
}
