#include "acoustics/decay/reshape.h"

#include "acoustics/decay/reshaper/plan.h"
#include "acoustics/decay/reshaper/synthesis.h"
#include "base/maths.h"

#include <stdlib.h>

enum {
    MOST_ATTEMPTS = 3
};

/* A result whose paces must be corrected by more than this is made again. */
static const double MOST_CORRECTION = 0.08;

static const double END_DB = 80.0; /* a result ends where it has fallen this far */
static const double FADE_SHARE = 0.1;

struct tr_reshaper {
    tr_audio *response;
    tr_room_model model;
    tr_planner planner;
};

static tr_status learn(tr_reshaper *reshaper, const tr_appraisal *appraisal,
                       const tr_reshape_range *offer, tr_error *error)
{
    tr_room_model *const model = &reshaper->model;
    const tr_excerpt *const excerpt = &appraisal->excerpt;
    const double rt_s = fmax(appraisal->times.rt_s, appraisal->decay.fit[TR_FIGURE_T30].time_s);

    TR_TRY(tr_slices_open(&model->slices, reshaper->response, excerpt->onset,
                          excerpt->end - excerpt->onset, rt_s, error));
    TR_TRY(tr_band_decays_fit(&model->slices, rt_s, model->decays, error));
    TR_TRY(tr_noise_tail_new(&model->slices, model->decays, &model->tail, error));

    for (size_t b = 0; b < model->slices.bands; ++b) {
        model->recorded_slices = tr_max_size(model->recorded_slices, model->decays[b].handover);
    }
    tr_contour_of(&model->slices, model->decays, &model->contour);
    tr_planner_learn(&reshaper->planner, appraisal, offer, &model->contour);
    return TR_OK;
}

tr_status tr_reshaper_new(tr_audio *response, tr_reshaper **reshaper, tr_error *error)
{
    tr_appraisal appraisal;
    tr_reshape_range offer;

    *reshaper = NULL;
    TR_TRY(tr_make_offer(response, &appraisal, &offer, error));

    tr_reshaper *const made = calloc(1, sizeof(tr_reshaper));

    if (!made) {
        tr_excerpt_close(&appraisal.excerpt);
        return tr_fail_memory(error);
    }
    made->response = tr_audio_share(response);

    const tr_status status = learn(made, &appraisal, &offer, error);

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
        tr_noise_tail_free(reshaper->model.tail);
        tr_slices_close(&reshaper->model.slices);
        tr_audio_free(reshaper->response);
        free(reshaper);
    }
}

const tr_reshape_range *tr_reshaper_range(const tr_reshaper *reshaper)
{
    return &reshaper->planner.offer;
}

static size_t length_for(const tr_reshaper *reshaper, const tr_warp *warp)
{
    const size_t onset = reshaper->model.slices.onset;
    const double frames =
        tr_warp_result_time(warp, tr_contour_time(&reshaper->model.contour, warp->hold, END_DB));

    return onset +
           (size_t)tr_clamp(frames, 1.0, (double)(reshaper->planner.offer.max_frames - onset));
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

/* A result has no noise, so its energy needs no more care than this. */
static void measure(const tr_room_model *model, const tr_audio *result, const tr_warp *warp,
                    tr_texture *texture)
{
    const size_t onset = model->slices.onset;
    const size_t first = tr_onset_from(result, onset) - onset;

    tr_texture_plain(texture, &model->contour, result->rate_hz, first, result->frames - onset);
    for (size_t i = 0; i < texture->pieces; ++i) {
        const double energy =
            energy_between(result, onset + texture->edge[i], onset + texture->edge[i + 1]);

        tr_texture_set(texture, i, energy, warp);
    }
}

static bool is_near(const tr_warp *a, const tr_warp *b)
{
    return fabs(log(a->late_pace / b->late_pace)) < MOST_CORRECTION &&
           fabs(a->early_pace - b->early_pace) <
               MOST_CORRECTION * fmax(a->early_pace, a->late_pace);
}

/* The plan went by a forecast, so it is corrected by the samples that it gives. */
static tr_status carry_out(const tr_reshaper *reshaper, tr_plan plan, tr_reshaped *reshaped,
                           tr_error *error)
{
    const tr_room_model *const model = &reshaper->model;
    tr_warp made = plan.warp;
    tr_texture texture;

    for (size_t attempt = 0;
         attempt == 0 || (attempt < MOST_ATTEMPTS && !is_near(&made, &plan.warp)); ++attempt) {
        made = plan.warp;
        tr_audio_free(reshaped->audio);
        TR_TRY(tr_synthesise(model, &made, length_for(reshaper, &made), &reshaped->audio, error));
        fade_out(reshaped->audio, model->slices.onset);
        measure(model, reshaped->audio, &made, &texture);
        tr_solve_paces(&texture, plan.goal, &plan.warp);
    }
    tr_rewarp(model, &made, &plan.warp, reshaped->audio);

    measure(model, reshaped->audio, &plan.warp, &texture);
    reshaped->reached = tr_texture_times(&texture, &plan.warp);
    return TR_OK;
}

static bool misses(double asked_s, double reached_s, double promise)
{
    return !isnan(asked_s) && !(fabs(reached_s / asked_s - 1.0) <= promise);
}

tr_status tr_reshaper_apply(const tr_reshaper *reshaper, tr_decay_times asked,
                            tr_reshaped *reshaped, tr_error *error)
{
    const tr_decay_times own = reshaper->planner.offer.own;

    *reshaped = (tr_reshaped){.aimed = own, .reached = own};
    if (asked.rt_s <= 0.0 || asked.edt_s <= 0.0) {
        return tr_fail(error, TR_ERR_VALUE, "a decay time must be longer than 0 s");
    }
    if (isnan(asked.rt_s) && isnan(asked.edt_s)) {
        reshaped->audio = tr_audio_share(reshaper->response);
        return TR_OK;
    }

    const tr_plan plan = tr_plan_for(&reshaper->planner, asked);

    TR_TRY(carry_out(reshaper, plan, reshaped, error));
    reshaped->aimed.rt_s = isnan(asked.rt_s) ? own.rt_s : asked.rt_s;
    reshaped->aimed.edt_s =
        isnan(asked.edt_s) ? own.edt_s * plan.goal.times.rt_s / own.rt_s : asked.edt_s;
    reshaped->missed = misses(reshaped->aimed.rt_s, reshaped->reached.rt_s, TR_RT_PROMISE) ||
                       misses(asked.edt_s, reshaped->reached.edt_s, TR_EDT_PROMISE);
    return TR_OK;
}
