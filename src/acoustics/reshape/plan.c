#include "acoustics/reshape/plan.h"

#include "base/maths.h"

static const double HOLD_S = 0.02;
static const double SHORT_HOLD_S = 0.002;
static const double HOLD_SHARE = 0.1;     /* of a short decay time */
static const double ARRIVAL_SHARE = 0.01; /* of the energy after the hold: it ends a gap */
static const double SHORTEST_GAP_S = 0.015;

static const double DEEP_SHARE = 1.0 / 3.0; /* of RT: the time that the next 20 dB take */
static const double EDT_REACH = 16.0; /* times RT, either way: beyond what any room can give */

/* Of EDT: the time that 10 dB take; more for a slow build-up, and less behind a direct sound. */
static const double KNEE_SHARES[] = {1.0 / 6.0, 1.0 / 3.0, 1.0 / 9.0};
static const double NEAR_ENOUGH = 0.3; /* of the tolerance */
static const double WORTHWHILE = 0.5;  /* a later candidate must cut the error to this share */

/* How far the late decay may stray from the ratio of the RTs for the sake of EDT. */
static const double SLOWEST_FOR_ASKED = 0.5;
static const double FASTEST_FOR_ASKED = 4.0;
static const double SLOWEST_FOR_UNASKED = 0.85;
static const double FASTEST_FOR_UNASKED = 1.5;

/* The original's fine structure predicts the result's down to this level of the envelope. */
static const double DETAIL_DB = 20.0;

static const tr_warp NO_WARP = {.early_rate = 1.0, .late_rate = 1.0, .deep_rate = 1.0};

static void learn_fine_structure(tr_planner *planner, const tr_reshape_analysis *analysis,
                                 const tr_decay_envelope *envelope)
{
    const tr_energy *const energy = &analysis->excerpt.energy;
    const tr_noise_floor *const floor = &analysis->decay.floor;
    const double gap = planner->gap_s * energy->rate_hz;
    const double trusted =
        gap + fmin(tr_decay_envelope_time(envelope, 0.0, DETAIL_DB), 0.5 * (double)floor->end);
    tr_fine_structure *const fine = &planner->fine;

    tr_fine_structure_flat(fine, envelope, energy->rate_hz, 0,
                           planner->range.max_frames - analysis->excerpt.onset);
    for (size_t i = 0; i < fine->pieces && (double)fine->edge[i + 1] <= trusted; ++i) {
        const double piece = tr_noise_floor_remaining(floor, energy, fine->edge[i]) -
                             tr_noise_floor_remaining(floor, energy, fine->edge[i + 1]);

        tr_fine_structure_set(fine, i, fmax(piece, 0.0), &NO_WARP);
    }
}

static double gap_s(const tr_reshape_analysis *analysis)
{
    const tr_energy *const energy = &analysis->excerpt.energy;
    const tr_noise_floor *const floor = &analysis->decay.floor;
    const size_t first = tr_frames(HOLD_S, energy->rate_hz);
    const double arrived = (1.0 - ARRIVAL_SHARE) * tr_noise_floor_remaining(floor, energy, first);
    size_t frame = first;

    while (frame < floor->end && tr_noise_floor_remaining(floor, energy, frame) > arrived) {
        ++frame;
    }

    const double seconds = (double)(frame - first) / energy->rate_hz;

    return seconds < SHORTEST_GAP_S ? 0.0 : seconds;
}

void tr_planner_learn(tr_planner *planner, const tr_reshape_analysis *analysis,
                      const tr_reshape_range *range, const tr_decay_envelope *envelope)
{
    planner->range = *range;
    planner->gap_s = gap_s(analysis);
    learn_fine_structure(planner, analysis, envelope);
}

static tr_goal goal_for(const tr_reshape_range *range, tr_decay_times asked)
{
    const double rt_s = isnan(asked.rt_s) ? range->own.rt_s
                                          : tr_clamp(asked.rt_s, range->min_rt_s, range->max_rt_s);
    const double edt_s = range->own.edt_s * rt_s / range->own.rt_s;
    const double rate = range->own.rt_s / rt_s;

    if (isnan(asked.edt_s)) {
        return (tr_goal){{rt_s, edt_s > 0.0 ? edt_s : (double)NAN},
                         rate * SLOWEST_FOR_UNASKED,
                         rate * FASTEST_FOR_UNASKED};
    }
    return (tr_goal){{rt_s, tr_clamp(asked.edt_s, rt_s / EDT_REACH, rt_s * EDT_REACH)},
                     rate * SLOWEST_FOR_ASKED,
                     rate * FASTEST_FOR_ASKED};
}

static tr_warp first_guess(const tr_planner *planner, tr_goal goal, double early_s, double hold_s,
                           double knee_share)
{
    const double rate_hz = planner->fine.rate_hz;
    const double rate = planner->range.own.rt_s / goal.times.rt_s;
    const double knee_s = hold_s + knee_share * early_s;
    const double deep_s =
        hold_s + knee_share * fmax(early_s, goal.times.rt_s) + DEEP_SHARE * goal.times.rt_s;

    return (tr_warp){hold_s * rate_hz, knee_s * rate_hz, deep_s * rate_hz, rate, rate, rate};
}

static double full_hold_s(const tr_planner *planner, double brief_s)
{
    return planner->gap_s > 0.0 ? HOLD_S + planner->gap_s : fmin(HOLD_S, brief_s);
}

/* The larger of the two errors, in units of its tolerance. */
static double worst_error(tr_misses misses, bool is_edt_asked)
{
    return fmax(fabs(misses.rt) / TR_RT_TOLERANCE,
                is_edt_asked ? fabs(misses.edt) / TR_EDT_TOLERANCE : 0.0);
}

/* Tries other knees, then a shorter hold, only while the goal is still missed. */
static tr_warp best_warp(const tr_planner *planner, tr_goal goal, bool is_edt_asked)
{
    const double early_s = is_edt_asked ? goal.times.edt_s : goal.times.rt_s;
    const double brief_s = HOLD_SHARE * fmin(early_s, goal.times.rt_s);
    const double holds_s[] = {full_hold_s(planner, brief_s), fmin(SHORT_HOLD_S, brief_s)};
    tr_warp best = NO_WARP;
    double least = INFINITY;

    for (size_t h = 0; h < TR_COUNT(holds_s) && least > 1.0; ++h) {
        for (size_t k = 0; k < TR_COUNT(KNEE_SHARES) && least > NEAR_ENOUGH; ++k) {
            tr_warp warp = first_guess(planner, goal, early_s, holds_s[h], KNEE_SHARES[k]);
            const double off =
                worst_error(tr_solve_warp_rates(&planner->fine, goal, &warp), is_edt_asked);

            if (off < WORTHWHILE * least) {
                least = off;
                best = warp;
            }
        }
    }
    return best;
}

tr_plan tr_plan_for(const tr_planner *planner, tr_decay_times asked)
{
    const tr_goal goal = goal_for(&planner->range, asked);

    return (tr_plan){goal, best_warp(planner, goal, !isnan(asked.edt_s))};
}

tr_warp tr_plan_unchanged(const tr_planner *planner)
{
    const double rt_s = planner->range.own.rt_s;
    const tr_goal goal = {.times = planner->range.own};

    return first_guess(planner, goal, rt_s, full_hold_s(planner, HOLD_SHARE * rt_s),
                       KNEE_SHARES[0]);
}
