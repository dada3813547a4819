/*
 * The weights, steps and starts were chosen on 38 public responses, whose errors hardly depend on
 * them. All residuals are natural logarithms of ratios.
 */
#include "acoustics/reshape/solver.h"

#include "acoustics/signal/least_squares.h"
#include "base/maths.h"

static const double SHORT_HOLD_S = 0.002; /* the direct sound alone */
static const double HOLD_SHARE = 0.15;    /* of a short decay time, which falls 9 dB meanwhile */
static const double SLOWEST_DEEP = 1.4;   /* in RTs: a slower late slope would outlast the result */

/* Factors, either way, beyond which the tail would no longer be that of the room. */
static const double MOST_BEND = 32.0;
static const double MOST_KNEE = 3.0;
static const double MOST_STRETCH = 2.0;

/* An octave's error has a weight of 1. RT comes first, then EDT. */
static const double RT_WEIGHT = 15.0;
static const double SHAPE_WEIGHT = 0.03;  /* only chooses among warps that meet the times alike */
static const double STRETCH_WEIGHT = 0.4; /* a stretch colours the tail */

static const double LOST_OCTAVE = 1.5; /* the cost of one that is out of reach, however far */

/* About two just-noticeable differences. Past it a good octave counts more, and EDT less. */
static const double PLAIN_ERROR = 0.1;

/* How hard EDT is pursued, and how far the late rate may stray from that of RT for its sake. */
typedef struct {
    double weight;
    double slowest;
    double fastest;
    double knee_weight; /* a knee that wanders bends the octaves */
} edt_priority;

static const edt_priority ASKED_EDT = {6.0, 0.5, 4.0, 0.03};
static const edt_priority KEPT_EDT = {3.0, 0.85, 1.5, 0.2};

/* A prediction in coarse pieces is rough, and long differences step over its ripple. */
typedef struct {
    double difference;
    double tolerance;
    double met;   /* an error of the broadband times that is not worth another start */
    double reach; /* times the starts */
} search_scale;

static const search_scale COARSE = {0.03, 0.005, 0.01, 1.0};
static const search_scale EXACT = {0.005, 0.001, 0.003, 0.25};

/*
 * A direct sound or an echo makes a step in the decay curve, and a time jumps as the step enters
 * its span. No slope leads across that, so these are tried in turn while the goal is missed.
 */
static const struct {
    double bend;
    double knee;
    bool has_short_hold;
} STARTS[] = {{0.0, 0.0, false}, {-1.2, 0.7, false}, {1.2, -0.7, false}, {-2.4, 0.0, false},
              {1.2, 0.7, false}, {0.0, 0.0, true},   {1.2, -0.7, true}};

/* From an unknown to a factor within `most` times either way. */
static double factor_of(double x, double most)
{
    return pow(most, tanh(x / log(most)));
}

tr_warp tr_warp_for(const tr_room_model *model, const tr_goal *goal, const tr_solution *solution)
{
    const tr_band_grid *const grid = &model->grid;
    const double *const x = solution->x;
    const double rt_s = goal->times.rt_s;
    const double early_s = goal->is_edt_asked ? goal->times.edt_s : rt_s;
    const double brief_s = HOLD_SHARE * fmin(early_s, rt_s);
    const double whole_s = model->gap_s > 0.0 ? TR_HOLD_S + model->gap_s : fmin(TR_HOLD_S, brief_s);
    const double hold_s = solution->has_short_hold ? fmin(SHORT_HOLD_S, brief_s) : whole_s;

    /* The first 10 dB take a sixth of a decay time, and the next 20 dB a third. */
    const double knee_share = factor_of(x[TR_UNKNOWN_KNEE], MOST_KNEE) / 6.0;
    const double deep_s = hold_s + knee_share * fmax(early_s, rt_s) + rt_s / 3.0;
    const double rate = model->range.own.rt_s / rt_s * factor_of(x[TR_UNKNOWN_RATE], MOST_BEND);
    double speed[TR_OCTAVE_BANDS];
    double deep_speed[TR_OCTAVE_BANDS];
    tr_warp warp = {
        .hold = hold_s * grid->audio->rate_hz,
        .knee = (hold_s + knee_share * early_s) * grid->audio->rate_hz,
        .deep = deep_s * grid->audio->rate_hz,
        .early_rate = rate * factor_of(x[TR_UNKNOWN_BEND], MOST_BEND),
        .late_rate = rate,
        .deep_rate = fmax(rate, model->deep_rt_s / (SLOWEST_DEEP * rt_s)),
    };

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        deep_speed[o] = 1.0 / goal->tilt[o];
        speed[o] = deep_speed[o] / factor_of(x[TR_UNKNOWN_STRETCHES + o], MOST_STRETCH);
    }
    tr_band_grid_interpolate(grid, speed, warp.speed);
    tr_band_grid_interpolate(grid, deep_speed, warp.deep_speed);

    /* Below the lowest octave nothing is measured, so nothing is corrected. */
    for (size_t b = 0; tr_band_grid_hz(grid, b, 1.0) < tr_band_at(TR_BANDS_OCTAVE, 0).low_hz; ++b) {
        warp.speed[b] = warp.deep_speed[b];
    }
    return warp;
}

typedef struct {
    const tr_room_model *model;
    tr_goal goal;
    const tr_band_detail *bands; /* one of these two makes the predictions */
    const tr_broadband_detail *broadband;
    tr_solution start;
    tr_solution rest; /* the shape is drawn towards this */
    size_t count;
    size_t unknown[TR_UNKNOWNS]; /* those that may move, in rising order */
} problem;

/* 0 with no target. A decay to which no line fits counts as far too short. */
static double error_of(double time_s, double target_s)
{
    return target_s > 0.0 ? log(fmax(time_s / target_s, 1e-3)) : 0.0;
}

static void set_residuals(const problem *task, const tr_solution *solution,
                          const tr_predicted_times *times, double *residual)
{
    const tr_goal *const goal = &task->goal;
    const edt_priority edt = goal->is_edt_asked ? ASKED_EDT : KEPT_EDT;
    const double *const x = solution->x;

    if (!goal->is_tilted) {
        const double rate = x[TR_UNKNOWN_RATE];

        *residual++ = RT_WEIGHT * error_of(times->t20_s[TR_BANK_BROADBAND], goal->times.rt_s);
        if (task->count == 1) {
            return; /* the late rate alone serves RT alone */
        }
        *residual++ = edt.weight * PLAIN_ERROR *
                      asinh(error_of(times->edt_s, goal->times.edt_s) / PLAIN_ERROR);
        *residual++ = KEPT_EDT.weight * (rate - tr_clamp(rate, log(edt.slowest), log(edt.fastest)));
        *residual++ = SHAPE_WEIGHT * (x[TR_UNKNOWN_BEND] - task->rest.x[TR_UNKNOWN_BEND]);
        *residual++ = edt.knee_weight * (x[TR_UNKNOWN_KNEE] - task->rest.x[TR_UNKNOWN_KNEE]);
        *residual++ = solution->has_short_hold != task->rest.has_short_hold
                          ? edt.weight * TR_EDT_TOLERANCE
                          : 0.0;
    }
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const double error = error_of(times->t20_s[o], goal->t20_s[o]);
        const double weight =
            task->model->octave[o].is_good ? 1.0 + fabs(error) / PLAIN_ERROR : 1.0;

        *residual++ = LOST_OCTAVE * tanh(weight * error / LOST_OCTAVE);
        *residual++ = (goal->is_tilted ? SHAPE_WEIGHT : STRETCH_WEIGHT) *
                      (x[TR_UNKNOWN_STRETCHES + o] - task->rest.x[TR_UNKNOWN_STRETCHES + o]);
    }
}

static tr_predicted_times predict(const problem *task, const tr_solution *solution)
{
    const tr_warp warp = tr_warp_for(task->model, &task->goal, solution);
    const bool has_octaves =
        task->count > 0 && task->unknown[task->count - 1] >= TR_UNKNOWN_STRETCHES;

    return task->bands
               ? tr_band_detail_times(task->bands, &warp, has_octaves ? 0 : TR_BANK_BROADBAND)
               : tr_broadband_detail_times(task->broadband, &warp);
}

static tr_solution solution_at(const problem *task, const double *moved)
{
    tr_solution solution = task->start;

    for (size_t i = 0; i < task->count; ++i) {
        solution.x[task->unknown[i]] += moved[i];
    }
    return solution;
}

static void evaluate(const void *context, const double *moved, double residuals[TR_MOST_RESIDUALS])
{
    const tr_solution solution = solution_at(context, moved);
    const tr_predicted_times times = predict(context, &solution);

    set_residuals(context, &solution, &times, residuals);
}

/* Moves those of the first `unknowns` that the goal has a use for, and returns the cost. */
static double solve(problem task, size_t unknowns, tr_solution *solution)
{
    const search_scale scale = task.bands ? COARSE : EXACT;
    double moved[TR_UNKNOWNS] = {0.0};

    task.start = *solution;
    for (size_t k = 0; k < unknowns; ++k) {
        if (k < TR_UNKNOWN_STRETCHES ? !task.goal.is_tilted
                                     : task.goal.t20_s[k - TR_UNKNOWN_STRETCHES] > 0.0) {
            task.unknown[task.count++] = k;
        }
    }

    const double cost = tr_least_squares_solve(
        &(tr_least_squares){task.count, evaluate, &task, scale.difference, scale.tolerance}, moved);

    *solution = solution_at(&task, moved);
    return cost;
}

/* Solves for the broadband times alone, from starts around the problem's `rest`. */
static tr_solution solve_from_starts(problem task)
{
    const search_scale scale = task.bands ? COARSE : EXACT;
    tr_solution best = task.rest;
    double least = INFINITY;
    double miss = task.goal.is_tilted ? 0.0 : HUGE_VAL;

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        task.goal.t20_s[o] = (double)NAN;
    }
    for (size_t i = 0; i < TR_COUNT(STARTS) && miss > scale.met; ++i) {
        tr_solution tried = task.rest;

        tried.x[TR_UNKNOWN_BEND] += scale.reach * STARTS[i].bend;
        tried.x[TR_UNKNOWN_KNEE] += scale.reach * STARTS[i].knee;
        tried.has_short_hold |= task.bands && STARTS[i].has_short_hold;

        double cost = solve(task, TR_UNKNOWN_STRETCHES, &tried);

        /* On the samples, RT takes back what it gave to an EDT that is out of reach. */
        if (task.broadband) {
            cost += RT_WEIGHT * solve(task, 1, &tried);
        }
        if (cost < least) {
            const tr_predicted_times times = predict(&task, &tried);
            const double edt_s = task.goal.is_edt_asked ? task.goal.times.edt_s : 0.0;

            miss = fmax(fabs(error_of(times.t20_s[TR_BANK_BROADBAND], task.goal.times.rt_s)),
                        fabs(error_of(times.edt_s, edt_s)));
            least = cost;
            best = tried;
        }
    }
    return best;
}

tr_solution tr_solve_start(const tr_band_detail *detail, const tr_goal *goal)
{
    return solve_from_starts((problem){.model = detail->model, .goal = *goal, .bands = detail});
}

double tr_solve_bands(const tr_band_detail *detail, const tr_goal *goal, tr_solution *solution)
{
    return solve((problem){.model = detail->model, .goal = *goal, .bands = detail}, TR_UNKNOWNS,
                 solution);
}

void tr_solve_broadband(const tr_broadband_detail *detail, const tr_goal *goal,
                        tr_solution *solution)
{
    *solution = solve_from_starts(
        (problem){.model = detail->model, .goal = *goal, .broadband = detail, .rest = *solution});
}

double tr_solution_cost(const tr_room_model *model, const tr_goal *goal,
                        const tr_solution *solution, const tr_predicted_times *times)
{
    double residuals[TR_MOST_RESIDUALS] = {0.0};
    double norm = 0.0;

    set_residuals(&(problem){.model = model, .goal = *goal}, solution, times, residuals);
    for (size_t i = 0; i < TR_MOST_RESIDUALS; ++i) {
        norm = hypot(norm, residuals[i]);
    }

    /* The first is that of RT, which a large one of EDT would hide in the norm. */
    return goal->is_tilted ? norm : norm + fabs(residuals[0]);
}
