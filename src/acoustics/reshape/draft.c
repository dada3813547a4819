/* Synthesises, measures and corrects a result until it meets its goal. */
#include "acoustics/reshape/solver.h"
#include "acoustics/signal/fade.h"

#include <stdlib.h>

enum {
    MOST_ATTEMPTS = 4
};

/* A cost that needs no other synthesis, and a saving that is worth one: an octave 8% and 2% off. */
static const double GOOD_COST = 0.15;
static const double WORTHWHILE = 0.02;

static const double FADE_SHARE = 0.1;       /* of its length: the last 8 dB */
static const double MEASURED_DB = 36.0;     /* under 8% of the energy at T20's end comes later */
static const double REFERENCE_FACTOR = 3.0; /* times RT: long enough for most requests */

static size_t longest_frames(const tr_room_model *model)
{
    return model->range.max_frames - model->grid.onset;
}

/* The frames after the onset in which every reliable octave should fall by `fall_db`. */
static size_t octave_fall_frames(const tr_band_detail *detail, const tr_warp *warp, double fall_db)
{
    const tr_room_model *const model = detail->model;
    const tr_predicted_times times = tr_band_detail_times(detail, warp, 0);
    double longest_s = times.t20_s[TR_BANK_BROADBAND];

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        longest_s = fmax(longest_s, model->octave[o].is_reliable ? times.t20_s[o] : 0.0);
    }

    const double frames = warp->hold + longest_s * fall_db / 60.0 * model->grid.audio->rate_hz;

    return (size_t)tr_clamp(frames, 1.0, (double)longest_frames(model));
}

tr_status tr_draft_calibrate(tr_draft *draft, const tr_room_model *model, tr_error *error)
{
    tr_goal goal = {.times.rt_s = REFERENCE_FACTOR * model->range.own.rt_s, .tilt = TR_EVEN_TILT};
    tr_audio *reference;

    *draft = (tr_draft){0};
    tr_band_detail_init(&draft->detail, model);

    const tr_warp warp = tr_warp_for(model, &goal, &draft->solution);
    const size_t frames = octave_fall_frames(&draft->detail, &warp, MEASURED_DB);

    TR_TRY(tr_synthesise(model, &warp, model->grid.onset + frames, &reference, error));
    tr_band_detail_measure(&draft->detail, reference, &warp, frames);
    tr_audio_free(reference);
    return TR_OK;
}

/* Makes the audio of the draft's solution, corrects its broadband times, and measures it. */
static tr_status attempt(tr_draft *draft, const tr_goal *goal, tr_broadband_detail *broadband,
                         tr_error *error)
{
    const tr_room_model *const model = draft->detail.model;
    tr_warp warp = tr_warp_for(model, goal, &draft->solution);
    const size_t frames = tr_max_size(
        tr_room_model_fall_frames(model, &warp, TR_RESULT_DEPTH_DB, longest_frames(model)),
        octave_fall_frames(&draft->detail, &warp, 60.0));
    const size_t fade = (size_t)(FADE_SHARE * (double)frames);

    TR_TRY(tr_synthesise(model, &warp, model->grid.onset + frames, &draft->audio, error));
    for (size_t c = 0; c < draft->audio->channels; ++c) {
        tr_fade_ends(draft->audio->samples[c] + draft->audio->frames - fade, fade, 0, fade);
    }

    /* A gain can move the onset, and the times with it, so that a second one is needed. */
    tr_broadband_detail_measure(broadband, model, draft->audio, &warp);
    for (size_t gains = 0; gains < 2; ++gains) {
        tr_solve_broadband(broadband, goal, &draft->solution);
        warp = tr_warp_for(model, goal, &draft->solution);
        if (tr_broadband_detail_apply(broadband, &warp, draft->audio)) {
            break;
        }
        tr_broadband_detail_measure(broadband, model, draft->audio, &warp);
    }

    const tr_predicted_times exact = tr_broadband_detail_times(broadband, &warp);

    tr_band_detail_measure(&draft->detail, draft->audio, &warp,
                           octave_fall_frames(&draft->detail, &warp, MEASURED_DB));
    draft->times = tr_band_detail_times(&draft->detail, &warp, 0);
    draft->times.t20_s[TR_BANK_BROADBAND] = exact.t20_s[TR_BANK_BROADBAND];
    draft->times.edt_s = exact.edt_s;
    return TR_OK;
}

tr_status tr_draft_refine(tr_draft *draft, const tr_goal *goal, tr_error *error)
{
    tr_broadband_detail *const broadband = malloc(sizeof(tr_broadband_detail));
    tr_status status = broadband ? TR_OK : tr_fail_memory(error);
    tr_draft next = *draft;
    double least = INFINITY;

    /* With RT alone, what is left to gain was not asked for. */
    const double good = goal->is_tilted || goal->is_edt_asked ? 0.0 : GOOD_COST;

    if (!goal->is_tilted) {
        next.solution = tr_solve_start(&next.detail, goal);
    }
    for (size_t i = 0; i < MOST_ATTEMPTS && status == TR_OK && least > good; ++i) {
        if (tr_solve_bands(&next.detail, goal, &next.solution) > least - WORTHWHILE) {
            break;
        }
        status = attempt(&next, goal, broadband, error);

        const double cost = tr_solution_cost(next.detail.model, goal, &next.solution, &next.times);

        /* Where T20 jumps with an echo, a correction can lead away from the goal. */
        if (status == TR_OK && cost < least) {
            tr_audio_free(draft->audio);
            *draft = next;
            least = cost;
        } else {
            tr_audio_free(next.audio);
        }
    }
    free(broadband);
    return status;
}
