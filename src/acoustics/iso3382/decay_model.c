/*
 * Levels scatter about the model as Student's t does, so that an echo or a bang counts for little.
 * The fit is Levenberg and Marquardt's, on the logarithms of the parameters.
 */
#include "acoustics/iso3382/decay_model.h"

#include "acoustics/signal/least_squares.h"
#include "base/maths.h"

#include <float.h>

enum {
    NOISE = 2 * TR_SLOPES, /* the parameters: each slope's energy and rate, and then these */
    HISS,
    PARAMETERS,
    CELL_GROWTH = 14, /* a cell lasts this share of the time gone: 4 dB of decay at -60 dB */
    FEWEST_CELLS = 32,
    STEPS = 12 /* a fit from the first guess has settled by then */
};

static const double EARLY_S = 0.025; /* single reflections scatter a level by this over its time */
static const double FREEDOM = 4.0;   /* of Student's t: the usual choice for a robust fit */
static const double GAP_DB = -30.0;  /* under what follows: such a gap joins the next echo's cell */
static const double DISTINCT_DB = 12.0;   /* a slope that falls less, or starts lower, is noise */
static const double FADED_DEVIANCE = 6.0; /* for a cell that is given up: that of 3 deviations */

static double width_s(const tr_decay_cells *cells, size_t i)
{
    return cells->edge_s[i + 1] - cells->edge_s[i];
}

/* Chance gives a level a variance of 1 / (bandwidth * time). Second differences show the factor. */
static double chance_s(const tr_decay_cells *cells)
{
    static const double MEDIAN_CHI_SQUARED = 0.455;
    const double *const level = cells->level;
    double scatter[TR_MAX_CELLS];
    size_t count = 0;

    for (size_t i = 1; i + 1 < cells->count; ++i) {
        scatter[count++] =
            tr_square(level[i - 1] - 2.0 * level[i] + level[i + 1]) * width_s(cells, i);
    }
    return count > 0 ? tr_quantile(scatter, count, 0.5) / (6.0 * MEDIAN_CHI_SQUARED) : 0.0;
}

void tr_decay_cells_of(const tr_energy *energy, tr_decay_cells *cells)
{
    const size_t frames = energy->frames;
    const size_t shortest = tr_max_size(
        tr_min_size(tr_frames(TR_SUMMING_S, energy->rate_hz), frames / FEWEST_CELLS), 1);

    cells->count = 0;
    cells->edge_s[0] = 0.0;
    for (size_t from = 0; from < frames && cells->count + 1 < TR_MAX_CELLS;) {
        const size_t width = tr_max_size(shortest, (from + CELL_GROWTH / 2) / CELL_GROWTH);
        const double gap = tr_energy_mean(energy, from, frames) * tr_db_to_power(GAP_DB);
        size_t to = from + width;

        while (to < frames && tr_energy_mean(energy, from, to) <= gap) {
            to += width;
        }
        to = to + width / 2 > frames ? frames : to;
        cells->level[cells->count] = log(tr_energy_mean(energy, from, to) + DBL_MIN);
        cells->edge_s[++cells->count] = (double)to / energy->rate_hz;
        from = to;
    }

    const double chance = chance_s(cells);

    for (size_t i = 0; i < cells->count; ++i) {
        const double variance = fmin(chance / width_s(cells, i), 1.0);

        /* The logarithm of a mean power reads low by half its variance. */
        cells->level[i] += variance / 2.0;
        cells->variance[i] = variance + tr_square(TR_IRREGULAR_DB / TR_DB_PER_NEPER) +
                             fmin(tr_square(EARLY_S / cells->edge_s[i + 1]), 1.0);
    }
}

static double gain_at(tr_decay_event event, double time_s)
{
    const double ahead_s =
        event.kind == TR_EVENT_RELEASE ? event.time_s - time_s : time_s - event.time_s;
    const bool moves = event.kind == TR_EVENT_RELEASE || event.kind == TR_EVENT_GATE;

    return moves && time_s > 0.0 && ahead_s > 0.0 ? exp(-event.size * ahead_s) : 1.0;
}

/* Each slope's energy from some time on, and the derivative of that by the logarithm of its rate.
 */
typedef struct {
    double value[NOISE];
} energy_left;

static inline energy_left energy_left_at(const tr_decay_model *model, tr_decay_event event,
                                         double time_s)
{
    const size_t starts = event.kind == TR_EVENT_REPEAT ? 2 : 1;
    energy_left left = {{0.0}};

    for (size_t s = 0; s < TR_SLOPES && model->energy[s] > 0.0; ++s) {
        for (size_t start = 0; start < starts; ++start) {
            const double gone_s = start ? time_s - event.time_s : time_s;
            const double nepers = gone_s > 0.0 ? model->rate[s] * gone_s : 0.0;
            const double energy = model->energy[s] * (start ? event.size : 1.0) * exp(-nepers);

            left.value[2 * s] += energy;
            left.value[2 * s + 1] -= nepers * energy;
        }
    }
    return left;
}

double tr_decay_model_power(const tr_decay_model *model, tr_decay_event event, double from_s,
                            double to_s)
{
    const energy_left from = energy_left_at(model, event, from_s);
    const energy_left to = energy_left_at(model, event, to_s);

    return gain_at(event, 0.5 * (from_s + to_s)) *
           (from.value[0] - to.value[0] + (from.value[2] - to.value[2])) / (to_s - from_s);
}

double tr_decay_model_at(const tr_decay_model *model, double time_s)
{
    const energy_left left = energy_left_at(model, TR_NO_EVENT, time_s);

    return left.value[0] * model->rate[0] + left.value[2] * model->rate[1];
}

/* How a model misses one cell. */
typedef struct {
    double slope[PARAMETERS]; /* of the power, by the logarithm of each parameter */
    double power;
    double miss; /* of the level */
} residual;

/* Sets the deviance. */
static void compare(tr_decay_model *model, const tr_decay_cells *cells, tr_decay_event event,
                    residual residuals[TR_MAX_CELLS])
{
    energy_left from = energy_left_at(model, event, cells->edge_s[0]);
    double odds = 1.0; /* against the latest cells: a product saves a logarithm for each */

    for (size_t i = 0; i < model->cells; ++i) {
        const energy_left to = energy_left_at(model, event, cells->edge_s[i + 1]);
        const double gain = gain_at(event, 0.5 * (cells->edge_s[i] + cells->edge_s[i + 1]));
        double *const slope = residuals[i].slope;

        for (size_t p = 0; p < NOISE; ++p) {
            slope[p] = gain / width_s(cells, i) * (from.value[p] - to.value[p]);
        }
        slope[NOISE] = gain * model->noise;
        slope[HISS] = model->hiss;
        residuals[i].power = slope[0] + slope[2] + slope[NOISE] + slope[HISS] + DBL_MIN;
        from = to;
    }
    model->deviance = 0.0;
    for (size_t i = 0; i < model->cells; ++i) {
        residuals[i].miss = cells->level[i] - log(residuals[i].power);
        odds *= 1.0 + tr_square(residuals[i].miss) / (FREEDOM * cells->variance[i]);
        if (odds > (double)FLT_MAX || i + 1 == model->cells) {
            model->deviance += (FREEDOM + 1.0) * log(odds);
            odds = 1.0;
        }
    }
}

static tr_normal_equations linearise(const residual *residuals, const double *variance,
                                     size_t count)
{
    tr_normal_equations normal = {.unknowns = PARAMETERS};

    for (size_t i = 0; i < count; ++i) {
        const residual *const own = &residuals[i];
        const double weight = (FREEDOM + 1.0) / (FREEDOM * variance[i] + tr_square(own->miss));
        const double scale = 1.0 / own->power;

        /* Rows start at an even column, so that they are added in pairs. */
        for (size_t p = 0; p < PARAMETERS; ++p) {
            const double weighted = own->slope[p] * scale * weight;

            for (size_t q = p / 2 * 2; q < PARAMETERS; ++q) {
                normal.row[p][q] += weighted * (own->slope[q] * scale);
            }
            normal.row[p][PARAMETERS] += weighted * own->miss;
        }
    }
    return normal;
}

void tr_decay_model_refit(tr_decay_model *model, const tr_decay_cells *cells, tr_decay_event event,
                          double most_noise, size_t steps)
{
    const double slowest = DISTINCT_DB / TR_DB_PER_NEPER / cells->edge_s[model->cells];
    residual residuals[TR_MAX_CELLS];
    tr_normal_equations normal = {.unknowns = PARAMETERS};
    double damping = 1.0;
    double gained = INFINITY;

    compare(model, cells, event, residuals);
    for (size_t step = 0; step < steps && fabs(gained) >= 0.1; ++step) {
        double change[PARAMETERS];
        tr_decay_model next = *model;

        if (gained > 0.0) {
            normal = linearise(residuals, cells->variance, model->cells);
        }

        /* No parameter changes by more than a factor of e^2. */
        tr_normal_equations_solve(normal, damping, 2.0, change);
        for (size_t s = 0; s < TR_SLOPES; ++s) {
            next.energy[s] *= exp(change[2 * s]);
            next.rate[s] *= exp(change[2 * s + 1]);
        }
        if (next.energy[1] > 0.0) {
            next.rate[1] = fmax(next.rate[1], slowest);
            next.rate[0] = fmax(next.rate[0], next.rate[1]);
        }
        next.noise = fmin(next.noise * exp(change[NOISE]), most_noise);
        next.hiss *= exp(change[HISS]);
        compare(&next, cells, event, residuals);
        gained = model->deviance - next.deviance;
        damping *= gained > 0.0 ? 0.3 : 30.0;
        *model = gained > 0.0 ? next : *model;
    }
}

static size_t loudest_cell(const tr_decay_cells *cells, size_t count)
{
    size_t loudest = 0;

    for (size_t i = 1; i < count; ++i) {
        loudest = cells->level[i] > cells->level[loudest] ? i : loudest;
    }
    return loudest;
}

/* A line from the loudest cell to where the level nears that of the last ones, taken for noise. */
static tr_decay_model first_guess(const tr_decay_cells *cells, size_t count)
{
    const size_t last = tr_max_size(count / CELL_GROWTH, 1);
    const size_t top = loudest_cell(cells, count);
    const double bottom = tr_curve_quantile(cells->level + count - last, last, 0.5);
    const double near = bottom + fmin(2.0, (cells->level[top] - bottom) / 2.0);
    size_t knee = count - 1;

    for (size_t i = count - 1; i > top; --i) {
        knee = cells->level[i] < near ? i : knee;
    }

    const size_t middle = (top + knee) / 2;
    const double middle_s = cells->edge_s[middle] + width_s(cells, middle) / 2.0;
    const double knee_s = cells->edge_s[knee] + width_s(cells, knee);
    const double rate = fmax(cells->level[top] - near, 1.0) / (knee_s - cells->edge_s[top]);

    return (tr_decay_model){
        .energy = {exp(cells->level[middle] + fmin(rate * middle_s, 30.0)) / rate},
        .rate = {rate, rate},
        .noise = exp(bottom),
        .cells = count};
}

/* Whether the slower slope takes over from the faster one well above the noise. */
static bool is_distinct(const tr_decay_model *model)
{
    const double fast = model->energy[0] * model->rate[0];
    const double slow = model->energy[1] * model->rate[1];
    const double knee_s = fmax(log(fast / slow), 0.0) / (model->rate[0] - model->rate[1] + DBL_MIN);

    return slow * exp(-model->rate[1] * knee_s) > model->noise * tr_db_to_power(DISTINCT_DB);
}

/* The better of one slope and two for the first `count` cells, and its information criterion. */
static double fit_slopes(const tr_decay_cells *cells, size_t count, tr_decay_model *model)
{
    const double slope_cost = 2.0 * log((double)cells->count);

    *model = first_guess(cells, count);
    tr_decay_model_refit(model, cells, TR_NO_EVENT, INFINITY, STEPS);

    tr_decay_model two = *model;
    tr_decay_model clean = *model;

    /* Noise that the decay has hardly met must earn its place too. */
    clean.noise = 0.0;
    if (tr_decay_model_power(model, TR_NO_EVENT, cells->edge_s[count - 1], cells->edge_s[count]) *
            tr_db_to_power(DISTINCT_DB) >
        model->noise) {
        tr_decay_model_refit(&clean, cells, TR_NO_EVENT, INFINITY, STEPS);
        *model = clean.deviance < model->deviance + slope_cost / 2.0 ? clean : *model;
    }

    two.energy[1] = 0.25 * two.energy[0];
    two.rate[1] = 0.8 * two.rate[0];
    two.rate[0] *= 2.0;
    tr_decay_model_refit(&two, cells, TR_NO_EVENT, INFINITY, STEPS);
    if (two.deviance + slope_cost < model->deviance && is_distinct(&two)) {
        *model = two;
        return two.deviance + slope_cost;
    }
    return model->deviance;
}

static bool stays_under(const tr_decay_cells *cells, size_t first, double level)
{
    while (first < cells->count && cells->level[first] < level) {
        ++first;
    }
    return first == cells->count;
}

/* A fade-out stays under the model's end, and comes when that is well down or in the last third. */
static bool may_end(const tr_decay_model *model, const tr_decay_cells *cells)
{
    const double *const edge_s = cells->edge_s + model->cells;
    const double last =
        model->noise + tr_decay_model_power(model, TR_NO_EVENT, edge_s[-1], edge_s[0]);
    const double top = cells->level[loudest_cell(cells, model->cells)];

    return stays_under(cells, model->cells, log(2.0 * last)) &&
           (edge_s[0] > fmax(cells->edge_s[cells->count] / 1.5, TR_SETTLED_S) ||
            log(last / tr_db_to_power(TR_ONSET_DB)) < top);
}

tr_decay_model tr_decay_model_fit(const tr_decay_cells *cells)
{
    tr_decay_model best;
    double least = fit_slopes(cells, cells->count, &best);

    for (size_t count = cells->count - 1; count > PARAMETERS; --count) {
        const double given_up = FADED_DEVIANCE * (double)(cells->count - count);
        tr_decay_model model;

        /* A true model has a deviance of about one for each cell, and seldom under half of that. */
        if (given_up + 0.5 * (double)count > least) {
            break;
        }
        if (stays_under(cells, count, fmax(cells->level[count - 1], cells->level[count - 2]))) {
            const double kept = fit_slopes(cells, count, &model);

            /* Deviations are those of the cells that stay, so a bad fit cannot shed the rest. */
            const double criterion = kept + given_up * fmax(kept / (double)count, 1.0);

            if (criterion < least && may_end(&model, cells)) {
                best = model;
                least = criterion;
            }
        }
    }
    return best;
}
