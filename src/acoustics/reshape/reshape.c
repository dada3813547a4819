#include "acoustics/reshape/reshape.h"

#include "acoustics/reshape/draft.h"
#include "acoustics/reshape/plan.h"
#include "base/maths.h"

#include <stdio.h>
#include <stdlib.h>

static const double MOST_SHOWN_PERCENT = 999.0;

/* An octave's error that is not worth another synthesis, under RT alone and under a tilt. */
static const double MOST_OCTAVE_ERROR = 0.13;
static const double MOST_TILT_ERROR = 0.06;

struct tr_reshaper {
    tr_audio *response;
    tr_room_model model;
    tr_planner planner;
    tr_octave_predictor predictor;
};

/* A draft with no audio yet, whose warp changes nothing. */
static tr_draft new_draft(const tr_reshaper *reshaper)
{
    static const double unstretched[TR_OCTAVE_BANDS] = {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0};
    tr_draft draft = {
        .model = &reshaper->model,
        .longest = reshaper->planner.range.max_frames - reshaper->model.grid.onset,
        .predictor = reshaper->predictor,
        .warp.common = tr_plan_unchanged(&reshaper->planner),
    };

    tr_band_grid_interpolate(&reshaper->model.grid, unstretched, draft.warp.tilt);
    tr_band_warp_stretch(&draft.warp, &reshaper->model.grid, unstretched);
    return draft;
}

static tr_status calibrate(tr_reshaper *reshaper, tr_error *error)
{
    tr_draft draft = new_draft(reshaper);

    TR_TRY(tr_draft_calibrate(&draft, error));
    reshaper->predictor = draft.predictor;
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

    tr_status status = tr_room_model_open(&made->model, &analysis, error);

    if (status == TR_OK) {
        tr_planner_learn(&made->planner, &analysis, &range, &made->model.envelope);
    }
    tr_excerpt_close(&analysis.excerpt);
    if (status == TR_OK) {
        status = calibrate(made, error);
    }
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
        tr_room_model_close(&reshaper->model);
        tr_audio_free(reshaper->response);
        free(reshaper);
    }
}

const tr_reshape_range *tr_reshaper_range(const tr_reshaper *reshaper)
{
    return &reshaper->planner.range;
}

static bool misses(double aimed_s, double reached_s, double tolerance)
{
    return !isnan(aimed_s) && !(fabs(reached_s / aimed_s - 1.0) <= tolerance);
}

/* Aims each reliable octave at `factor` times the T20 that it has so far. */
static tr_octave_goal octave_goal(const tr_draft *draft, const tr_reshaped *reshaped,
                                  const double factor[TR_OCTAVE_BANDS], double tolerance)
{
    tr_octave_goal goal = {.tolerance = tolerance};

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const bool is_reliable = draft->model->octave[o].is_reliable;

        goal.t20_s[o] = is_reliable ? reshaped->octave[o].reached_s * factor[o] : (double)NAN;
        goal.nominal[o] = draft->warp.octave_stretch[o];
    }
    return goal;
}

static void judge_octaves(const tr_draft *draft, const double factor[TR_OCTAVE_BANDS],
                          double tolerance, tr_reshaped *reshaped)
{
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        tr_reshaped_octave *const octave = &reshaped->octave[o];
        const double aimed_s = octave->reached_s * factor[o];

        if (!isnan(octave->own_s)) {
            octave->reached_s = isnan(draft->t20_s[o]) ? 0.0 : draft->t20_s[o];
        }
        if (aimed_s > 0.0 &&
            misses(aimed_s, octave->reached_s, fmax(tolerance, fabs(octave->miss)))) {
            octave->miss = octave->reached_s / aimed_s - 1.0;
        }
    }
}

static double edt_error(const tr_draft *draft, const tr_goal *goal)
{
    return fabs(tr_draft_times(draft).edt_s / goal->times.edt_s - 1.0);
}

/*
 * A loud echo makes the broadband T20 jump, so that stretched octaves can leave EDT out of reach.
 * `plain` is the draft as it started, and replaces it if it halves the error, uncorrected.
 */
static tr_status protect_edt(tr_draft *draft, tr_draft plain, const tr_goal *goal, tr_error *error)
{
    tr_octave_goal none = {0};
    const double off = edt_error(draft, goal);

    if (!(off > TR_KEPT_EDT_TOLERANCE)) {
        return TR_OK;
    }
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        none.t20_s[o] = (double)NAN;
        none.nominal[o] = 1.0;
    }

    const tr_status status = tr_draft_refine(&plain, goal, &none, error);
    const bool is_replaced = status != TR_OK || edt_error(&plain, goal) < 0.5 * off;

    tr_audio_free(is_replaced ? draft->audio : plain.audio);
    *draft = is_replaced ? plain : *draft;
    return status;
}

static tr_status set_times(tr_draft *draft, const tr_planner *planner, tr_decay_times asked,
                           tr_reshaped *reshaped, tr_error *error)
{
    const tr_decay_times own = planner->range.own;
    const tr_plan plan = tr_plan_for(planner, asked);
    const double ratio = plan.goal.times.rt_s / own.rt_s;
    double factor[TR_OCTAVE_BANDS];

    /* Another EDT bends fast and slow octaves differently, so they then have no target. */
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        factor[o] = isnan(asked.edt_s) ? ratio : (double)NAN;
    }

    tr_octave_goal octaves = octave_goal(draft, reshaped, factor, MOST_OCTAVE_ERROR);

    octaves.keeps_broadband = true;
    draft->warp.common = plan.warp;

    const tr_draft plain = *draft;

    TR_TRY(tr_draft_refine(draft, &plan.goal, &octaves, error));
    if (isnan(asked.edt_s)) {
        TR_TRY(protect_edt(draft, plain, &plan.goal, error));
    }
    judge_octaves(draft, factor, TR_OCTAVE_TOLERANCE, reshaped);

    reshaped->reached = tr_draft_times(draft);
    reshaped->aimed.rt_s = isnan(asked.rt_s) ? own.rt_s : asked.rt_s;
    reshaped->aimed.edt_s = isnan(asked.edt_s) ? own.edt_s * ratio : asked.edt_s;
    reshaped->missed = misses(reshaped->aimed.rt_s, reshaped->reached.rt_s, TR_RT_TOLERANCE) ||
                       misses(asked.edt_s, reshaped->reached.edt_s, TR_EDT_TOLERANCE);
    return TR_OK;
}

static tr_status set_tilt(tr_draft *draft, tr_decay_tilt tilt, tr_reshaped *reshaped,
                          tr_error *error)
{
    const double factor[TR_OCTAVE_BANDS] = {
        tilt.bass, tilt.bass,         sqrt(tilt.bass), 1.0,
        1.0,       sqrt(tilt.treble), tilt.treble,     tilt.treble,
    };
    tr_octave_goal octaves = octave_goal(draft, reshaped, factor, MOST_TILT_ERROR);

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        octaves.nominal[o] *= factor[o];
    }
    tr_band_grid_interpolate(&draft->model->grid, factor, draft->warp.tilt);
    tr_band_warp_stretch(&draft->warp, &draft->model->grid, octaves.nominal);
    TR_TRY(tr_draft_refine(draft, NULL, &octaves, error));
    judge_octaves(draft, factor, TR_TILT_TOLERANCE, reshaped);
    reshaped->reached = tr_draft_times(draft);
    return TR_OK;
}

static tr_status check_request(tr_decay_times asked, tr_decay_tilt tilt, tr_error *error)
{
    if (asked.rt_s <= 0.0 || asked.edt_s <= 0.0) {
        return tr_fail(error, TR_ERR_VALUE, "a decay time must be longer than 0 s");
    }
    if (!(tilt.bass >= TR_MIN_TILT && tilt.bass <= TR_MAX_TILT && tilt.treble >= TR_MIN_TILT &&
          tilt.treble <= TR_MAX_TILT)) {
        return tr_fail(error, TR_ERR_VALUE, "bass and treble decay must be from %g to %g",
                       TR_MIN_TILT, TR_MAX_TILT);
    }
    return TR_OK;
}

tr_status tr_reshaper_apply(const tr_reshaper *reshaper, tr_decay_times asked, tr_decay_tilt tilt,
                            tr_reshaped *reshaped, tr_error *error)
{
    const tr_decay_times own = reshaper->planner.range.own;
    tr_draft draft = new_draft(reshaper);

    *reshaped = (tr_reshaped){.aimed = own, .reached = own};
    TR_TRY(check_request(asked, tilt, error));

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_room_octave *const octave = &reshaper->model.octave[o];

        reshaped->octave[o] =
            (tr_reshaped_octave){.own_s = octave->t20_s,
                                 .reached_s = octave->t20_s,
                                 .is_noise = !octave->is_reliable && !isnan(octave->t20_s)};
    }

    /* A failed synthesis leaves no audio to free. */
    if (!isnan(asked.rt_s) || !isnan(asked.edt_s)) {
        TR_TRY(set_times(&draft, &reshaper->planner, asked, reshaped, error));
    }
    if (tr_is_tilted(tilt)) {
        TR_TRY(set_tilt(&draft, tilt, reshaped, error));
    }
    reshaped->audio = draft.audio ? draft.audio : tr_audio_share(reshaper->response);
    return TR_OK;
}

void tr_reshaped_describe_misses(const tr_reshaped *reshaped, char text[TR_OCTAVE_MISSES_SIZE])
{
    size_t length = 0;

    text[0] = '\0';
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_reshaped_octave *const octave = &reshaped->octave[o];

        if (octave->miss != 0.0) {
            length += (size_t)snprintf(
                text + length, TR_OCTAVE_MISSES_SIZE - length, "%s%u Hz is %.0f%% too %s%s",
                length > 0 ? ", " : "the decay at ", tr_band_at(TR_BANDS_OCTAVE, o).nominal_hz,
                fmin(100.0 * fabs(octave->miss), MOST_SHOWN_PERCENT),
                octave->miss > 0.0 ? "long" : "short",
                octave->is_noise ? " (probably noise in the original)" : "");
        }
    }
}
