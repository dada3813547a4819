#include "acoustics/decay/reshape.h"

#include "acoustics/decay/reshaper/offer.h"
#include "acoustics/decay/reshaper/solver.h"
#include "acoustics/decay/reshaper/synthesis.h"
#include "base/maths.h"

#include <stdlib.h>

enum {
    MOST_ATTEMPTS = 3
};

static const double RT_PROMISE = 0.02;
static const double EDT_PROMISE = 0.03;

static const double HOLD_S = 0.02;
static const double SHORT_HOLD_S = 0.002;
static const double HOLD_SHARE = 0.1;     /* of a short decay time */
static const double ARRIVAL_SHARE = 0.01; /* of the energy after the hold: it ends a gap */
static const double SHORTEST_GAP_S = 0.015;
static const double KNEE_SHARE = 1.0 / 6.0; /* of EDT: the time that 10 dB take */
static const double DEEP_SHARE = 1.0 / 3.0; /* of RT: the time that the next 20 dB take */
static const double EDT_REACH = 16.0; /* times RT, either way: beyond what any room can give */

/* How far the late decay may stray from the ratio of the RTs for the sake of EDT. */
static const double SLOWEST_FOR_ASKED = 0.25;
static const double FASTEST_FOR_ASKED = 4.0;
static const double SLOWEST_FOR_UNASKED = 0.85;
static const double FASTEST_FOR_UNASKED = 1.5;

/* How far down the contour the original's detail is trusted to foretell the result's. */
static const double DETAIL_DB = 20.0;

/* A result whose paces must be corrected by more than this is made again. */
static const double MOST_CORRECTION = 0.08;

static const double END_DB = 80.0; /* a result ends where it has fallen this far */
static const double FADE_SHARE = 0.1;

static const tr_warp NO_WARP = {.early_pace = 1.0, .late_pace = 1.0, .deep_pace = 1.0};

struct tr_reshaper {
    tr_audio *response;
    tr_reshape_offer offer;
    tr_room_model model;
    tr_texture texture;
    double gap_s; /* of near silence after the first reflections, as a pre-delay leaves */
};

static void learn_texture(tr_reshaper *reshaper, const tr_appraisal *appraisal)
{
    const tr_energy *const energy = &appraisal->excerpt.energy;
    const tr_noise_floor *const floor = &appraisal->decay.floor;
    const double gap = reshaper->gap_s * energy->rate_hz;
    const double trusted = gap + fmin(tr_contour_time(&reshaper->model.contour, 0.0, DETAIL_DB),
                                      0.5 * (double)floor->end);
    tr_texture *const texture = &reshaper->texture;

    tr_texture_plain(texture, &reshaper->model.contour, energy->rate_hz, 0,
                     reshaper->offer.max_frames - appraisal->excerpt.onset);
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

static tr_status learn(tr_reshaper *reshaper, const tr_appraisal *appraisal, tr_error *error)
{
    tr_room_model *const model = &reshaper->model;
    const tr_excerpt *const excerpt = &appraisal->excerpt;
    const double rt_s = fmax(appraisal->times.rt_s, appraisal->decay.fit[TR_FIGURE_T30].time_s);

    TR_TRY(tr_slices_open(&model->slices, reshaper->response, excerpt->onset,
                          excerpt->energy.frames, rt_s, error));
    TR_TRY(tr_band_decays_fit(&model->slices, rt_s, model->decays, error));
    TR_TRY(tr_tail_new(&model->slices, model->decays, &model->tail, error));

    for (size_t b = 0; b < model->slices.bands; ++b) {
        model->recorded_slices = tr_max_size(model->recorded_slices, model->decays[b].handover);
    }
    tr_contour_of(&model->slices, model->decays, &model->contour);
    reshaper->gap_s = gap_s(appraisal);
    learn_texture(reshaper, appraisal);
    return TR_OK;
}

tr_status tr_reshaper_new(tr_audio *response, tr_reshaper **reshaper, tr_error *error)
{
    tr_appraisal appraisal;
    tr_reshape_offer offer;

    *reshaper = NULL;
    TR_TRY(tr_make_offer(response, &appraisal, &offer, error));

    tr_reshaper *const made = calloc(1, sizeof(tr_reshaper));

    if (!made) {
        tr_excerpt_close(&appraisal.excerpt);
        return tr_fail_memory(error);
    }
    made->response = tr_audio_share(response);
    made->offer = offer;

    const tr_status status = learn(made, &appraisal, error);

    tr_excerpt_close(&appraisal.excerpt);
    if (status != TR_OK) {
        tr_reshaper_free(made);
        return status;
    }
    *reshaper = made;
    return TR_OK;
}

void tr_reshaper_free(tr_reshaper *reshaper)
{
    if (reshaper) {
        tr_tail_free(reshaper->model.tail);
        tr_slices_close(&reshaper->model.slices);
        tr_audio_free(reshaper->response);
        free(reshaper);
    }
}

const tr_reshape_offer *tr_reshaper_offer(const tr_reshaper *reshaper)
{
    return &reshaper->offer;
}

static tr_goal goal_for(const tr_reshape_offer *offer, tr_decay_times asked)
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

static tr_warp first_guess(const tr_reshaper *reshaper, tr_goal goal, double early_s, double hold_s)
{
    const double rate_hz = reshaper->response->rate_hz;

    const double pace = reshaper->offer.own.rt_s / goal.times.rt_s;

    const double knee_s = hold_s + KNEE_SHARE * early_s;
    const double deep_s =
        hold_s + KNEE_SHARE * fmax(early_s, goal.times.rt_s) + DEEP_SHARE * goal.times.rt_s;

    return (tr_warp){hold_s * rate_hz, knee_s * rate_hz, deep_s * rate_hz, pace, pace, pace};
}

/* The early reflections are turned too, but only where an EDT that is asked for takes that. */
static tr_warp forecast(const tr_reshaper *reshaper, tr_goal goal, bool is_edt_asked)
{
    const double early_s = is_edt_asked ? goal.times.edt_s : goal.times.rt_s;
    const double brief_s = HOLD_SHARE * fmin(early_s, goal.times.rt_s);
    const double hold_s = reshaper->gap_s > 0.0 ? HOLD_S + reshaper->gap_s : fmin(HOLD_S, brief_s);
    tr_warp held = first_guess(reshaper, goal, early_s, hold_s);
    tr_warp turned = first_guess(reshaper, goal, early_s, fmin(SHORT_HOLD_S, brief_s));
    const double miss = fabs(tr_solve_paces(&reshaper->texture, goal, &held));

    if (is_edt_asked && miss > EDT_PROMISE &&
        fabs(tr_solve_paces(&reshaper->texture, goal, &turned)) < 0.5 * miss) {
        return turned;
    }
    return held;
}

static size_t length_for(const tr_reshaper *reshaper, const tr_warp *warp)
{
    const size_t onset = reshaper->model.slices.onset;
    const double frames =
        tr_warp_result_time(warp, tr_contour_time(&reshaper->model.contour, warp->hold, END_DB));

    return onset + (size_t)tr_clamp(frames, 1.0, (double)(reshaper->offer.max_frames - onset));
}

static void fade_out(tr_audio *audio, size_t onset)
{
    const size_t frames = (size_t)(FADE_SHARE * (double)(audio->frames - onset));

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            const float x = (float)(i + 1) / (float)frames;

            audio->samples[c][audio->frames - 1 - i] *= x * (2.0F - x);
        }
    }
}

static double energy_between(const tr_audio *audio, size_t from, size_t to)
{
    double energy = 0.0;

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = from; i < to; ++i) {
            energy += tr_square((double)audio->samples[c][i]);
        }
    }
    return energy;
}

/* The warp that the result's own samples call for, where `warp` went by a forecast. */
static tr_warp corrected(const tr_reshaper *reshaper, const tr_audio *result, tr_goal goal,
                         tr_warp warp)
{
    const size_t onset = reshaper->model.slices.onset;
    const size_t first = tr_max_size(tr_onset(result, TR_ALL_CHANNELS), onset) - onset;
    tr_texture texture;

    tr_texture_plain(&texture, &reshaper->model.contour, result->rate_hz, first,
                     result->frames - onset);
    for (size_t i = 0; i < texture.pieces; ++i) {
        tr_texture_set(&texture, i,
                       energy_between(result, onset + texture.edge[i], onset + texture.edge[i + 1]),
                       &warp);
    }
    tr_solve_paces(&texture, goal, &warp);
    return warp;
}

static bool is_near(const tr_warp *a, const tr_warp *b)
{
    return fabs(log(a->late_pace / b->late_pace)) < MOST_CORRECTION &&
           fabs(a->early_pace - b->early_pace) <
               MOST_CORRECTION * fmax(a->early_pace, a->late_pace);
}

static tr_status make_result(const tr_reshaper *reshaper, tr_goal goal, tr_warp warp,
                             tr_audio **result, tr_error *error)
{
    for (size_t attempt = 1;; ++attempt) {
        TR_TRY(tr_synthesise(&reshaper->model, &warp, length_for(reshaper, &warp), result, error));
        fade_out(*result, reshaper->model.slices.onset);

        const tr_warp better = corrected(reshaper, *result, goal, warp);

        if (is_near(&warp, &better) || attempt == MOST_ATTEMPTS) {
            tr_rewarp(&reshaper->model, &warp, &better, *result);
            return TR_OK;
        }
        tr_audio_free(*result);
        warp = better;
    }
}

static bool misses(double asked_s, double reached_s, double promise)
{
    return !isnan(asked_s) && !(fabs(reached_s / asked_s - 1.0) <= promise);
}

tr_status tr_reshaper_apply(const tr_reshaper *reshaper, tr_decay_times asked,
                            tr_reshaped *reshaped, tr_error *error)
{
    const tr_decay_times own = reshaper->offer.own;

    *reshaped = (tr_reshaped){.aimed = own, .reached = own};
    if (asked.rt_s <= 0.0 || asked.edt_s <= 0.0) {
        return tr_fail(error, TR_ERR_VALUE, "a decay time must be longer than 0 s");
    }
    if (isnan(asked.rt_s) && isnan(asked.edt_s)) {
        reshaped->audio = tr_audio_share(reshaper->response);
        return TR_OK;
    }

    const tr_goal goal = goal_for(&reshaper->offer, asked);
    tr_audio *result = NULL;
    tr_appraisal appraisal;

    TR_TRY(
        make_result(reshaper, goal, forecast(reshaper, goal, !isnan(asked.edt_s)), &result, error));

    const tr_status status = tr_appraise(result, &appraisal, error);

    if (status != TR_OK) {
        tr_audio_free(result);
        return status;
    }
    tr_excerpt_close(&appraisal.excerpt);

    reshaped->audio = result;
    reshaped->aimed.rt_s = isnan(asked.rt_s) ? own.rt_s : asked.rt_s;
    reshaped->aimed.edt_s =
        isnan(asked.edt_s) ? own.edt_s * goal.times.rt_s / own.rt_s : asked.edt_s;
    reshaped->reached = appraisal.times;
    reshaped->missed = misses(reshaped->aimed.rt_s, appraisal.times.rt_s, RT_PROMISE) ||
                       misses(asked.edt_s, appraisal.times.edt_s, EDT_PROMISE);
    return TR_OK;
}
