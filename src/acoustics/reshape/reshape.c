#include "acoustics/reshape/reshape.h"

#include "acoustics/reshape/solver.h"
#include "base/maths.h"

#include <stdio.h>
#include <stdlib.h>

struct tr_reshaper {
    tr_audio *response;
    tr_room_model model;
    tr_draft blank;
};

tr_status tr_reshaper_new(tr_audio *response, tr_reshaper **reshaper, tr_error *error)
{
    tr_reshaper *const made = calloc(1, sizeof(tr_reshaper));

    *reshaper = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->response = tr_audio_share(response);

    tr_status status = tr_room_model_open(&made->model, response, error);

    if (status == TR_OK) {
        status = tr_draft_calibrate(&made->blank, &made->model, error);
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
        free(reshaper->model.mixes);
        tr_audio_free(reshaper->response);
        free(reshaper);
    }
}

const tr_reshape_range *tr_reshaper_range(const tr_reshaper *reshaper)
{
    return &reshaper->model.range;
}

static bool misses(double aimed_s, double reached_s, double tolerance)
{
    return !isnan(aimed_s) && !(fabs(reached_s / aimed_s - 1.0) <= tolerance);
}

/* Aims each octave at `factor` times the T20 that it has so far, and notes those that miss it. */
static tr_status reach(tr_draft *draft, tr_goal *goal, const double factor[TR_OCTAVE_BANDS],
                       double tolerance, tr_reshaped *reshaped, tr_error *error)
{
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_reshaped_octave *const octave = &reshaped->octave[o];

        goal->t20_s[o] = octave->is_noise ? (double)NAN : octave->reached_s * factor[o];
    }
    TR_TRY(tr_draft_refine(draft, goal, error));

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        tr_reshaped_octave *const octave = &reshaped->octave[o];
        const double aimed_s = octave->reached_s * factor[o];

        if (!isnan(octave->own_s)) {
            octave->reached_s = draft->times.t20_s[o];
        }
        if (aimed_s > 0.0 &&
            misses(aimed_s, octave->reached_s, fmax(tolerance, fabs(octave->miss)))) {
            octave->miss = octave->reached_s / aimed_s - 1.0;
        }
    }
    reshaped->reached = (tr_decay_times){draft->times.t20_s[TR_BANK_BROADBAND], draft->times.edt_s};
    return TR_OK;
}

static tr_status set_times(tr_draft *draft, tr_goal *goal, tr_decay_times asked,
                           tr_reshaped *reshaped, tr_error *error)
{
    const tr_reshape_range *const range = &draft->detail.model->range;
    const double aimed_s = isnan(asked.rt_s) ? range->own.rt_s : asked.rt_s;
    const double rt_s = tr_clamp(aimed_s, range->min_rt_s, range->max_rt_s);
    const double ratio = rt_s / range->own.rt_s;
    double factor[TR_OCTAVE_BANDS];

    goal->is_edt_asked = !isnan(asked.edt_s);
    goal->times = (tr_decay_times){rt_s, ratio * range->own.edt_s};
    reshaped->aimed = (tr_decay_times){aimed_s, goal->times.edt_s};
    if (goal->is_edt_asked) {
        const double most = tr_square(TR_MOST_FACTOR); /* each time at its opposite limit */

        goal->times.edt_s = tr_clamp(asked.edt_s, rt_s / most, rt_s * most);
        reshaped->aimed.edt_s = asked.edt_s;
    }

    /* Another EDT bends fast and slow octaves differently, so they then have no target. */
    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        factor[o] = goal->is_edt_asked ? (double)NAN : ratio;
    }
    TR_TRY(reach(draft, goal, factor, TR_OCTAVE_TOLERANCE, reshaped, error));
    reshaped->missed = misses(aimed_s, reshaped->reached.rt_s, TR_RT_TOLERANCE) ||
                       misses(asked.edt_s, reshaped->reached.edt_s, TR_EDT_TOLERANCE);
    return TR_OK;
}

static tr_status set_tilt(tr_draft *draft, tr_goal *goal, tr_decay_tilt tilt, tr_reshaped *reshaped,
                          tr_error *error)
{
    goal->is_tilted = true;
    goal->tilt[0] = goal->tilt[1] = tilt.bass;
    goal->tilt[2] = sqrt(tilt.bass);
    goal->tilt[5] = sqrt(tilt.treble);
    goal->tilt[6] = goal->tilt[7] = tilt.treble;
    return reach(draft, goal, goal->tilt, TR_TILT_TOLERANCE, reshaped, error);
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
    const tr_decay_times own = reshaper->model.range.own;
    tr_goal goal = {.times = own, .tilt = TR_EVEN_TILT};
    tr_draft draft = reshaper->blank;
    tr_status status = TR_OK;

    *reshaped = (tr_reshaped){.aimed = own, .reached = own};
    TR_TRY(check_request(asked, tilt, error));

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_room_octave *const octave = &reshaper->model.octave[o];

        reshaped->octave[o] =
            (tr_reshaped_octave){.own_s = octave->t20_s,
                                 .reached_s = octave->t20_s,
                                 .is_noise = !octave->is_reliable && !isnan(octave->t20_s)};
    }

    if (!isnan(asked.rt_s) || !isnan(asked.edt_s)) {
        status = set_times(&draft, &goal, asked, reshaped, error);
    }
    if (status == TR_OK && tr_is_tilted(tilt)) {
        status = set_tilt(&draft, &goal, tilt, reshaped, error);
    }
    if (status != TR_OK) {
        tr_audio_free(draft.audio);
        return status;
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

        if (octave->miss != 0.0 && length < TR_OCTAVE_MISSES_SIZE) {
            length += (size_t)snprintf(
                text + length, TR_OCTAVE_MISSES_SIZE - length, "%s%u Hz is %.0f%% too %s%s",
                length > 0 ? ", " : "the decay at ", tr_band_at(TR_BANDS_OCTAVE, o).nominal_hz,
                100.0 * fabs(octave->miss), octave->miss > 0.0 ? "long" : "short",
                octave->is_noise ? " (probably noise in the original)" : "");
        }
    }
}
