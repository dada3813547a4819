#include "acoustics/decay/reshape.h"

#include "acoustics/decay/reshaper/plan.h"
#include "acoustics/decay/reshaper/synthesis.h"
#include "base/maths.h"

#include <stdlib.h>

enum {
    MOST_ATTEMPTS = 3
};

/* A result whose warp rates need a larger correction than this is synthesised again. */
static const double MOST_CORRECTION = 0.08;

static const double END_DB = 80.0; /* a result ends where it has fallen this far */
static const double FADE_SHARE = 0.1;

struct tr_reshaper {
    tr_audio *response;
    tr_room_model model;
    tr_planner planner;
};

static tr_status build_model(tr_reshaper *reshaper, const tr_reshape_analysis *analysis,
                             const tr_reshape_range *range, tr_error *error)
{
    tr_room_model *const model = &reshaper->model;
    const tr_excerpt *const excerpt = &analysis->excerpt;
    const double rt_s = fmax(analysis->times.rt_s, analysis->decay.fit[TR_FIGURE_T30].time_s);

    TR_TRY(tr_stft_open(&model->stft, reshaper->response, excerpt->onset,
                        excerpt->end - excerpt->onset, rt_s, error));
    TR_TRY(tr_band_decays_fit(&model->stft, rt_s, model->decays, error));
    TR_TRY(tr_noise_tail_new(&model->stft, model->decays, &model->tail, error));

    for (size_t b = 0; b < model->stft.bands; ++b) {
        model->recorded_hops = tr_max_size(model->recorded_hops, model->decays[b].handover);
    }
    tr_decay_envelope_of(&model->stft, model->decays, &model->envelope);
    tr_planner_learn(&reshaper->planner, analysis, range, &model->envelope);
    return TR_OK;
}

tr_status tr_reshaper_new(tr_audio *response, tr_reshaper **reshaper, tr_error *error)
{
    tr_reshape_analysis analysis;
    tr_reshape_range range;

    *reshaper = NULL;
    TR_TRY(tr_reshape_analyse(response, &analysis, &range, error));

    tr_reshaper *const made = calloc(1, sizeof(tr_reshaper));

    if (!made) {
        tr_excerpt_close(&analysis.excerpt);
        return tr_fail_memory(error);
    }
    made->response = tr_audio_share(response);

    const tr_status status = build_model(made, &analysis, &range, error);

    tr_excerpt_close(&analysis.excerpt);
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
        tr_stft_close(&reshaper->model.stft);
        tr_audio_free(reshaper->response);
        free(reshaper);
    }
}

const tr_reshape_range *tr_reshaper_range(const tr_reshaper *reshaper)
{
    return &reshaper->planner.range;
}

static size_t length_for(const tr_reshaper *reshaper, const tr_warp *warp)
{
    const size_t onset = reshaper->model.stft.onset;
    const double frames = tr_warp_result_time(
        warp, tr_decay_envelope_time(&reshaper->model.envelope, warp->hold, END_DB));

    return onset +
           (size_t)tr_clamp(frames, 1.0, (double)(reshaper->planner.range.max_frames - onset));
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

/* A result has no noise floor, so its energy is used as it is. */
static void measure(const tr_room_model *model, const tr_audio *result, const tr_warp *warp,
                    tr_fine_structure *fine)
{
    const size_t onset = model->stft.onset;
    const size_t first = tr_onset_from(result, onset) - onset;

    tr_fine_structure_flat(fine, &model->envelope, result->rate_hz, first, result->frames - onset);
    for (size_t i = 0; i < fine->pieces; ++i) {
        const double energy =
            energy_between(result, onset + fine->edge[i], onset + fine->edge[i + 1]);

        tr_fine_structure_set(fine, i, energy, warp);
    }
}

static bool is_near(const tr_warp *a, const tr_warp *b)
{
    return fabs(log(a->late_rate / b->late_rate)) < MOST_CORRECTION &&
           fabs(a->early_rate - b->early_rate) <
               MOST_CORRECTION * fmax(a->early_rate, a->late_rate);
}

/* Synthesises the plan, measures the result, and corrects the warp rates by what was measured. */
static tr_status synthesise_and_correct(const tr_reshaper *reshaper, tr_plan plan,
                                        tr_reshaped *reshaped, tr_error *error)
{
    const tr_room_model *const model = &reshaper->model;
    tr_warp made = plan.warp;
    tr_fine_structure fine;

    for (size_t attempt = 0;
         attempt == 0 || (attempt < MOST_ATTEMPTS && !is_near(&made, &plan.warp)); ++attempt) {
        made = plan.warp;
        tr_audio_free(reshaped->audio);
        TR_TRY(tr_synthesise(model, &made, length_for(reshaper, &made), &reshaped->audio, error));
        fade_out(reshaped->audio, model->stft.onset);
        measure(model, reshaped->audio, &made, &fine);
        tr_solve_warp_rates(&fine, plan.goal, &plan.warp);
    }
    tr_rewarp(model, &made, &plan.warp, reshaped->audio);

    measure(model, reshaped->audio, &plan.warp, &fine);
    reshaped->reached = tr_fine_structure_times(&fine, &plan.warp);
    return TR_OK;
}

static bool misses(double asked_s, double reached_s, double tolerance)
{
    return !isnan(asked_s) && !(fabs(reached_s / asked_s - 1.0) <= tolerance);
}

tr_status tr_reshaper_apply(const tr_reshaper *reshaper, tr_decay_times asked,
                            tr_reshaped *reshaped, tr_error *error)
{
    const tr_decay_times own = reshaper->planner.range.own;

    *reshaped = (tr_reshaped){.aimed = own, .reached = own};
    if (asked.rt_s <= 0.0 || asked.edt_s <= 0.0) {
        return tr_fail(error, TR_ERR_VALUE, "a decay time must be longer than 0 s");
    }
    if (isnan(asked.rt_s) && isnan(asked.edt_s)) {
        reshaped->audio = tr_audio_share(reshaper->response);
        return TR_OK;
    }

    const tr_plan plan = tr_plan_for(&reshaper->planner, asked);

    TR_TRY(synthesise_and_correct(reshaper, plan, reshaped, error));
    reshaped->aimed.rt_s = isnan(asked.rt_s) ? own.rt_s : asked.rt_s;
    reshaped->aimed.edt_s =
        isnan(asked.edt_s) ? own.edt_s * plan.goal.times.rt_s / own.rt_s : asked.edt_s;
    reshaped->missed = misses(reshaped->aimed.rt_s, reshaped->reached.rt_s, TR_RT_TOLERANCE) ||
                       misses(asked.edt_s, reshaped->reached.edt_s, TR_EDT_TOLERANCE);
    return TR_OK;
}
