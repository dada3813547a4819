#include "acoustics/decay/reshaper/plan.h"

#include "base/maths.h"

static const double HOLD_S = 0.02;
static const double SHORT_HOLD_S = 0.002;
static const double HOLD_SHARE = 0.1;     /* of a short decay time */
static const double ARRIVAL_SHARE = 0.01; /* of the energy after the hold: it ends a gap */
static const double SHORTEST_GAP_S = 0.015;

static const double DEEP_SHARE = 1.0 / 3.0; /* of RT: the time that the next 20 dB take */
static const double EDT_REACH = 16.0; /* times RT, either way: beyond what any room can give */

/* Of EDT: the time that 10 dB take, and twice that, for a room that builds up slowly. */
static const double KNEE_SHARES[] = {1.0 / 6.0, 1.0 / 3.0};
static const double NEAR_ENOUGH = 0.3; /* of the promised accuracy */
static const double WORTHWHILE = 0.5;  /* of its miss: what a less natural warp must come under */

/* How far the late decay may stray from the ratio of the RTs for the sake of EDT. */
static const double SLOWEST_FOR_ASKED = 0.5;
static const double FASTEST_FOR_ASKED = 4.0;
static const double SLOWEST_FOR_UNASKED = 0.85;
static const double FASTEST_FOR_UNASKED = 1.5;

/* How far down the contour the original's detail is trusted to foretell the result's. */
static const double DETAIL_DB = 20.0;

static const tr_warp NO_WARP = {.early_pace = 1.0, .late_pace = 1.0, .deep_pace = 1.0};

static void learn_texture(tr_planner *planner, const tr_appraisal *appraisal,
                          const tr_contour *contour)
{
    const tr_energy *const energy = &appraisal->excerpt.energy;
    const tr_noise_floor *const floor = &appraisal->decay.floor;
    const double gap = planner->gap_s * energy->rate_hz;
    const double trusted =
        gap + fmin(tr_contour_time(contour, 0.0, DETAIL_DB), 0.5 * (double)floor->end);
    tr_texture *const texture = &planner->texture;

    tr_texture_plain(texture, contour, energy->rate_hz, 0,
                     planner->offer.max_frames - appraisal->excerpt.onset);
    for (size_t i = 0; i < texture->pieces && (double)texture->edge[i + 1] <= trusted; ++i) {
        const double piece = tr_noise_floor_remaining(floor, energy, texture->edge[i]) -
                             tr_noise_floor_remaining(floor, energy, texture->edge[i + 1]);

        tr_texture_set(texture, i, fmax(piece, 0.0), &NO_WARP);
    }
}

static double gap_s(const tr_appraisal *appraisal)
{
    const tr_energy *const energy = &appraisal->excerpt.energy;
    const tr_noise_floor *const floor = &appraisal->decay.floor;
    const size_t first = tr_frames(HOLD_S, energy->rate_hz);
    const double arrived = (1.0 - ARRIVAL_SHARE) * tr_noise_floor_remaining(floor, energy, first);
    size_t frame = first;

    while (frame < floor->end && tr_noise_floor_remaining(floor, energy, frame) > arrived) {
        ++frame;
    }

    const double seconds = (double)(frame - first) / energy->rate_hz;

    return seconds < SHORTEST_GAP_S ? 0.0 : seconds;
}

void tr_planner_learn(tr_planner *planner, const tr_appraisal *appraisal,
                      const tr_reshape_range *offer, const tr_contour *contour)
{
    planner->offer = *offer;
    planner->gap_s = gap_s(appraisal);
    learn_texture(planner, appraisal, contour);
}

static tr_goal goal_for(const tr_reshape_range *offer, tr_decay_times asked)
{
    const double rt_s = isnan(asked.rt_s) ? offer->own.rt_s
                                          : tr_clamp(asked.rt_s, offer->min_rt_s, offer->max_rt_s);
    const double edt_s = offer->own.edt_s * rt_s / offer->own.rt_s;
    const double pace = offer->own.rt_s / rt_s;

    if (isnan(asked.edt_s)) {
        return (tr_goal){{rt_s, edt_s > 0.0 ? edt_s : (double)NAN},
                         pace * SLOWEST_FOR_UNASKED,
                         pace * FASTEST_FOR_UNASKED};
    }
    return (tr_goal){{rt_s, tr_clamp(asked.edt_s, rt_s / EDT_REACH, rt_s * EDT_REACH)},
                     pace * SLOWEST_FOR_ASKED,
                     pace * FASTEST_FOR_ASKED};
}

static tr_warp first_guess(const tr_planner *planner, tr_goal goal, double early_s, double hold_s,
                           double knee_share)
{
    const double rate_hz = planner->texture.rate_hz;
    const double pace = planner->offer.own.rt_s / goal.times.rt_s;
    const double knee_s = hold_s + knee_share * early_s;
    const double deep_s =
        hold_s + knee_share * fmax(early_s, goal.times.rt_s) + DEEP_SHARE * goal.times.rt_s;

    return (tr_warp){hold_s * rate_hz, knee_s * rate_hz, deep_s * rate_hz, pace, pace, pace};
}

/* 1 is as far off as a result may be. */
static double shortfall(tr_misses misses, bool is_edt_asked)
{
    return fmax(fabs(misses.rt) / TR_RT_PROMISE,
                is_edt_asked ? fabs(misses.edt) / TR_EDT_PROMISE : 0.0);
}

/* The knee is moved, and then the early reflections are turned too, only where the goal takes it.
 */
static tr_warp forecast(const tr_planner *planner, tr_goal goal, bool is_edt_asked)
{
    const double early_s = is_edt_asked ? goal.times.edt_s : goal.times.rt_s;
    const double brief_s = HOLD_SHARE * fmin(early_s, goal.times.rt_s);
    const double holds_s[] = {planner->gap_s > 0.0 ? HOLD_S + planner->gap_s
                                                   : fmin(HOLD_S, brief_s),
                              fmin(SHORT_HOLD_S, brief_s)};
    tr_warp best = NO_WARP;
    double least = INFINITY;

    for (size_t h = 0; h < TR_COUNT(holds_s) && least > 1.0; ++h) {
        for (size_t k = 0; k < TR_COUNT(KNEE_SHARES) && least > NEAR_ENOUGH; ++k) {
            tr_warp warp = first_guess(planner, goal, early_s, holds_s[h], KNEE_SHARES[k]);
            const double off =
                shortfall(tr_solve_paces(&planner->texture, goal, &warp), is_edt_asked);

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
    const tr_goal goal = goal_for(&planner->offer, asked);

    return (tr_plan){goal, forecast(planner, goal, !isnan(asked.edt_s))};
}
