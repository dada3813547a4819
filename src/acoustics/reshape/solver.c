#include "acoustics/reshape/solver.h"

#include "acoustics/iso3382/energy.h"
#include "base/maths.h"

enum {
    MOST_TRIALS = 24, /* in one search */
    SIDESTEPS = 12
};

/* The searches run on logarithms of rates and of times. */
static const double RT_TOLERANCE = 0.0005;
static const double EDT_TOLERANCE = 0.002;
static const double MISSED_RT = 0.005;
static const double SIDESTEP = 0.3;
static const double LONGEST_STRIDE = 0.7;
static const double NARROWEST_BRACKET = 1e-4;
static const double NO_FIT_MISS = -5.0;
static const double MOST_RATE = 64.0;
static const double MOST_BEND = 32.0;
static const double LOWEST_DB = -30.0; /* below both spans */

/* Below what T20 measures, a result may decay no more slowly than this many RTs. */
static const double SLOWEST_DEEP = 1.4;
static const double DEEP_FROM_DB = 10.0;
static const double DEEP_SPAN_DB = 25.0;

/* Weights in a trial's cost. The error of EDT has a weight of 1. */
static const double RT_WEIGHT = 50.0;
static const double STRAY_WEIGHT = 5.0;
static const double BEND_WEIGHT = 0.002;

void tr_fine_structure_flat(tr_fine_structure *fine, const tr_decay_envelope *envelope,
                            double rate_hz, size_t first, size_t end)
{
    fine->envelope = envelope;
    fine->rate_hz = rate_hz;
    fine->pieces = 0;
    fine->edge[0] = (uint32_t)first;
    for (size_t frame = 0; first + frame < end;) {
        const size_t next = tr_min_size(tr_schroeder_next_frame(frame), end - first);

        fine->detail[fine->pieces++] = (float)(next - frame);
        fine->edge[fine->pieces] = (uint32_t)(first + next);
        frame = next;
    }
}

static double envelope_power(const tr_fine_structure *fine, size_t piece, const tr_warp *warp)
{
    const double middle = 0.5 * (double)(fine->edge[piece] + fine->edge[piece + 1]);

    return exp(tr_decay_envelope_level_db(fine->envelope, tr_warp_source_time(warp, middle)) /
               TR_DB_PER_NEPER);
}

void tr_fine_structure_set(tr_fine_structure *fine, size_t piece, double energy,
                           const tr_warp *warp)
{
    const double power = envelope_power(fine, piece, warp);

    fine->detail[piece] = power > 0.0 ? (float)(energy / power) : 0.0F;
}

static void predict_curve(const tr_fine_structure *fine, const tr_warp *warp, tr_schroeder *curve)
{
    double *const remaining = curve->level_db;

    remaining[fine->pieces] = 0.0;
    for (size_t i = fine->pieces; i-- > 0;) {
        remaining[i] = remaining[i + 1] + (double)fine->detail[i] * envelope_power(fine, i, warp);
    }

    const double total_db = tr_power_to_db(remaining[0]);

    curve->rate_hz = fine->rate_hz;
    curve->count = 0;
    for (size_t i = 0; i <= fine->pieces && (i == 0 || curve->level_db[i - 1] > LOWEST_DB); ++i) {
        curve->level_db[i] = tr_power_to_db(remaining[i]) - total_db;
        curve->frame[curve->count++] = fine->edge[i] - fine->edge[0];
    }
}

tr_decay_times tr_fine_structure_times(const tr_fine_structure *fine, const tr_warp *warp)
{
    tr_schroeder curve;

    predict_curve(fine, warp, &curve);
    return (tr_decay_times){
        .rt_s = tr_schroeder_fit(&curve, tr_decay_span_of(TR_FIGURE_T20)).time_s,
        .edt_s = tr_schroeder_fit(&curve, tr_decay_span_of(TR_FIGURE_EDT)).time_s,
    };
}

/* A bracketed secant search for the zero of a function whose slope is roughly -1. */
typedef struct {
    double x; /* to try next */
    double low;
    double high;
    double tolerance;
    bool has_low; /* the miss at that limit is known, and has the sign that it should */
    bool has_high;
    double last_x;
    double last_miss;
    size_t trials;
} search;

/* Takes the value at `x`, and picks the next x by secant or bisection. False when done. */
static bool search_on(search *state, double miss)
{
    const double x = state->x;
    const double slope = state->trials > 0 ? (miss - state->last_miss) / (x - state->last_x) : -1.0;
    const double stride = slope < 0.0 ? -miss / slope : copysign(LONGEST_STRIDE, miss);
    const bool is_slow = state->trials > 1 && fabs(miss) > 0.5 * fabs(state->last_miss);
    double next = x + tr_clamp(stride, -LONGEST_STRIDE, LONGEST_STRIDE);

    if (miss > 0.0) {
        state->low = x;
        state->has_low = true;
    } else {
        state->high = x;
        state->has_high = true;
    }
    if (state->has_low && state->has_high &&
        (is_slow || next <= state->low || next >= state->high)) {
        next = 0.5 * (state->low + state->high);
    }

    state->last_x = x;
    state->last_miss = miss;
    state->x = tr_clamp(next, state->low, state->high);
    return fabs(miss) > state->tolerance && state->high - state->low > NARROWEST_BRACKET &&
           ++state->trials < MOST_TRIALS;
}

typedef struct {
    double rate; /* the logarithm of the late rate */
    double bend; /* the logarithm of the early rate over the late one */
    double rt_miss;
    double edt_miss;
    double bend_miss; /* over 0 when more bend would be better */
} trial;

static double miss_of(const tr_schroeder *curve, tr_figure_id id, double wanted_s)
{
    const tr_decay_fit fit = tr_schroeder_fit(curve, tr_decay_span_of(id));

    return fit.found ? log(fit.time_s / wanted_s) : NO_FIT_MISS;
}

/* More bend shortens EDT, and leaves more of RT to the late part, which slows it. */
static void judge_edt(const tr_schroeder *curve, tr_goal goal, trial *tried)
{
    tried->edt_miss =
        isnan(goal.times.edt_s) ? -tried->bend : miss_of(curve, TR_FIGURE_EDT, goal.times.edt_s);
    tried->bend_miss = tr_clamp(tried->edt_miss, tried->rate - log(goal.fastest_rate),
                                tried->rate - log(goal.slowest_rate));
}

static void set_rates(const tr_fine_structure *fine, tr_goal goal, double rate, double bend,
                      tr_warp *warp)
{
    warp->late_rate = exp(rate);
    warp->early_rate = exp(rate + bend);

    const double from =
        tr_decay_envelope_time(fine->envelope, tr_warp_source_time(warp, warp->deep), DEEP_FROM_DB);
    const double source_frames = tr_decay_envelope_time(fine->envelope, from, DEEP_SPAN_DB) - from;
    const double most_frames = DEEP_SPAN_DB / 60.0 * SLOWEST_DEEP * goal.times.rt_s * fine->rate_hz;

    warp->deep_rate = fmax(warp->late_rate, source_frames / most_frames);
}

/* The late rate that comes nearest to RT with this bend. */
static trial reach_rt(const tr_fine_structure *fine, tr_goal goal, tr_warp warp, double rate,
                      double bend)
{
    search rates = {
        .x = rate, .low = -log(MOST_RATE), .high = log(MOST_RATE), .tolerance = RT_TOLERANCE};
    trial best = {.rate = rate, .bend = bend, .rt_miss = INFINITY};
    tr_schroeder curve;
    double miss = 0.0;

    do {
        set_rates(fine, goal, rates.x, bend, &warp);
        predict_curve(fine, &warp, &curve);
        miss = miss_of(&curve, TR_FIGURE_T20, goal.times.rt_s);
        if (fabs(miss) < fabs(best.rt_miss)) {
            best = (trial){.rate = rates.x, .bend = bend, .rt_miss = miss};
            judge_edt(&curve, goal, &best);
        }
    } while (search_on(&rates, miss));
    return best;
}

static double cost_of(tr_goal goal, trial tried)
{
    const double stray =
        tried.rate - tr_clamp(tried.rate, log(goal.slowest_rate), log(goal.fastest_rate));

    return fabs(tried.edt_miss) + RT_WEIGHT * fmax(fabs(tried.rt_miss) - RT_TOLERANCE, 0.0) +
           STRAY_WEIGHT * fabs(stray) + BEND_WEIGHT * fabs(tried.bend);
}

tr_misses tr_solve_warp_rates(const tr_fine_structure *fine, tr_goal goal, tr_warp *warp)
{
    const double limit = log(MOST_BEND);
    search bends = {
        .x = tr_clamp(log(warp->early_rate / warp->late_rate), -limit, limit),
        .low = -limit,
        .high = limit,
        .tolerance = EDT_TOLERANCE,
    };
    trial last = reach_rt(fine, goal, *warp, log(warp->late_rate), bends.x);
    trial best = last;

    while (search_on(&bends, last.bend_miss)) {
        last = reach_rt(fine, goal, *warp, best.rate, bends.x);
        if (cost_of(goal, last) < cost_of(goal, best)) {
            best = last;
        }
    }

    /* A step in the curve near -5 dB makes T20 jump. Another bend moves the step away. */
    for (int i = 2; i < 2 + SIDESTEPS && fabs(best.rt_miss) > MISSED_RT; ++i) {
        const int steps = i % 2 == 0 ? i / 2 : -(i / 2);

        last = reach_rt(fine, goal, *warp, best.rate,
                        tr_clamp(bends.last_x + SIDESTEP * steps, -limit, limit));
        if (cost_of(goal, last) < cost_of(goal, best)) {
            best = last;
        }
    }
    set_rates(fine, goal, best.rate, best.bend, warp);
    return (tr_misses){best.rt_miss, best.edt_miss};
}
