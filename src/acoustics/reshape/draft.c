#include "acoustics/reshape/draft.h"

#include "acoustics/reshape/plan.h"
#include "acoustics/reshape/synthesis.h"
#include "base/maths.h"
#include "dsp/effects/vector.h"

#include <string.h>

enum {
    MOST_ATTEMPTS = 4
};

/* A result is synthesised again if its warp rates need a larger correction than this. */
static const double MOST_CORRECTION = 0.08;

/* An octave that is still off after one correction has most often overshot. */
static const double LATER_STEP_SHARE = 0.5;

/* In comparing attempts, the broadband times come before the octaves. */
static const double MOST_RT_ERROR = 0.005;
static const double RT_WEIGHT = 10.0;
static const double LOST_EDT_COST = 1.0;

static const double END_DB = 80.0;  /* a result ends where it has fallen this far */
static const double PEAK_DB = 20.0; /* and has had its highest sample by this fall */
static const double FADE_SHARE = 0.1;
static const double MEASURED_DB = 36.0;     /* an octave is measured until it has fallen this far */
static const double REFERENCE_FACTOR = 3.0; /* times RT: for the octaves' fine structure */

/* The frames after the onset in which every reliable octave falls by `fall_db`. */
static size_t octave_fall_frames(const tr_room_model *model, const tr_band_warp *warp,
                                 const double t20_s[TR_OCTAVE_BANDS], double fall_db)
{
    double longest_s = 0.0;

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        longest_s = fmax(longest_s, model->octave[o].is_reliable ? t20_s[o] : 0.0);
    }
    return (size_t)warp->common.hold +
           tr_frames(longest_s * fall_db / 60.0, model->grid.audio->rate_hz);
}

tr_status tr_draft_calibrate(tr_draft *draft, tr_error *error)
{
    const tr_room_model *const model = draft->model;
    tr_band_warp warp = draft->warp;
    double t20_s[TR_OCTAVE_BANDS];
    tr_audio *reference;

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        t20_s[o] = REFERENCE_FACTOR * model->octave[o].t20_s;
    }
    warp.common.early_rate = 1.0 / REFERENCE_FACTOR;
    warp.common.late_rate = 1.0 / REFERENCE_FACTOR;
    warp.common.deep_rate = 1.0 / REFERENCE_FACTOR;

    const size_t frames =
        tr_min_size(octave_fall_frames(model, &warp, t20_s, MEASURED_DB) + 1, draft->longest);

    TR_TRY(tr_synthesise(model, &warp, model->grid.onset + frames, &reference, error));
    tr_octave_predictor_init(&draft->predictor, model, draft->longest);
    tr_octave_predictor_measure(&draft->predictor, reference, &warp, frames);
    tr_audio_free(reference);
    return TR_OK;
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
        tr_lanes sums = {0};
        size_t i = from;

        for (; i + TR_LANES <= to; i += TR_LANES) {
            const tr_lanes x = tr_lanes_load(&audio->samples[c][i]);

            sums += x * x;
        }
        for (; i < to; ++i) {
            energy += tr_square((double)audio->samples[c][i]);
        }
        for (size_t lane = 0; lane < TR_LANES; ++lane) {
            energy += (double)sums[lane];
        }
    }
    return energy;
}

/* Searches only the start for the peak, as searching it all would slow every call by a sixth. */
static size_t result_onset(const tr_draft *draft)
{
    const tr_room_model *const model = draft->model;
    const size_t onset = model->grid.onset;
    const double frames = (double)(draft->audio->frames - onset);
    tr_audio start = {
        .channels = draft->audio->channels,
        .frames =
            onset + (size_t)ceil(tr_room_model_fall_time(model, &draft->warp, PEAK_DB, frames)),
    };

    memcpy(start.samples, draft->audio->samples, sizeof(start.samples));
    return tr_onset_from(&start, onset);
}

/* A result has no noise floor, so its energy is used as it is. */
static void measure_broadband(const tr_draft *draft, tr_fine_structure *fine)
{
    const tr_room_model *const model = draft->model;
    const tr_audio *const result = draft->audio;
    const size_t onset = model->grid.onset;
    const size_t first = result_onset(draft) - onset;

    tr_fine_structure_flat(fine, &model->envelope, result->rate_hz, first, result->frames - onset);
    for (size_t i = 0; i < fine->pieces; ++i) {
        const double energy =
            energy_between(result, onset + fine->edge[i], onset + fine->edge[i + 1]);

        tr_fine_structure_set(fine, i, energy, &draft->warp.common);
    }
}

static void measure_octaves(tr_draft *draft)
{
    const tr_room_model *const model = draft->model;

    tr_octave_predictor_times(&draft->predictor, &draft->warp, draft->t20_s);
    tr_octave_predictor_measure(&draft->predictor, draft->audio, &draft->warp,
                                octave_fall_frames(model, &draft->warp, draft->t20_s, MEASURED_DB));
    tr_octave_predictor_times(&draft->predictor, &draft->warp, draft->t20_s);
}

/* Replaces the audio. It lasts until the whole has fallen by END_DB and each octave by 60 dB. */
static tr_status synthesise(tr_draft *draft, tr_error *error)
{
    const tr_room_model *const model = draft->model;
    const size_t longest = draft->longest;
    double t20_s[TR_BANK_OUTPUTS];

    tr_octave_predictor_times(&draft->predictor, &draft->warp, t20_s);

    const size_t frames = tr_max_size(
        (size_t)ceil(tr_room_model_fall_time(model, &draft->warp, END_DB, (double)longest)),
        tr_min_size(octave_fall_frames(model, &draft->warp, t20_s, 60.0), longest));

    tr_audio_free(draft->audio);
    TR_TRY(tr_synthesise(model, &draft->warp, model->grid.onset + frames, &draft->audio, error));
    fade_out(draft->audio, model->grid.onset);
    return TR_OK;
}

static bool is_near(const tr_warp *a, const tr_warp *b)
{
    return fabs(log(a->late_rate / b->late_rate)) < MOST_CORRECTION &&
           fabs(a->early_rate - b->early_rate) <
               MOST_CORRECTION * fmax(a->early_rate, a->late_rate);
}

/* Solves the warp rates on the samples, and applies the change as a gain. */
static tr_misses correct_broadband(tr_draft *draft, const tr_goal *goal)
{
    const tr_warp made = draft->warp.common;
    tr_fine_structure fine;

    measure_broadband(draft, &fine);

    const tr_misses misses = tr_solve_warp_rates(&fine, *goal, &draft->warp.common);

    tr_rewarp(draft->model, &made, &draft->warp.common, draft->audio);
    return (tr_misses){misses.rt, isnan(goal->times.edt_s) ? 0.0 : misses.edt};
}

static double excess(double error, double tolerance)
{
    return fmax(fabs(error) - tolerance, 0.0);
}

/* How far an attempt is outside what RT alone promises. 0 for any other request. */
static double shortfall(const tr_draft *draft, const tr_octave_goal *octaves, tr_misses misses)
{
    const bool loses_edt = fabs(expm1(misses.edt)) > TR_KEPT_EDT_TOLERANCE;
    double worst = NAN;

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        if (draft->model->octave[o].is_good) {
            worst = fmax(worst, fabs(fmax(draft->t20_s[o], 0.0) / octaves->t20_s[o] - 1.0));
        }
    }
    if (!octaves->keeps_broadband || isnan(worst)) {
        return 0.0;
    }
    return RT_WEIGHT * excess(misses.rt, MOST_RT_ERROR) + (loses_edt ? LOST_EDT_COST : 0.0) +
           excess(worst, TR_OCTAVE_TOLERANCE);
}

tr_status tr_draft_refine(tr_draft *draft, const tr_goal *broadband, const tr_octave_goal *octaves,
                          tr_error *error)
{
    tr_draft best = {0};
    double least = INFINITY;

    tr_solve_stretches(&draft->predictor, octaves, 1.0, &draft->warp);
    for (size_t attempt = 1;; ++attempt) {
        const tr_warp made = draft->warp.common;
        const tr_status status = synthesise(draft, error);

        if (status != TR_OK) {
            tr_audio_free(best.audio);
            return status;
        }

        const tr_misses misses = broadband ? correct_broadband(draft, broadband) : (tr_misses){0};
        const bool is_settled = is_near(&made, &draft->warp.common);

        measure_octaves(draft);

        const double off = shortfall(draft, octaves, misses);
        const double share = attempt == 1 ? 1.0 : LATER_STEP_SHARE;
        tr_band_warp next = draft->warp;
        const bool can_improve = tr_solve_stretches(&draft->predictor, octaves, share, &next);

        /* Where T20 jumps with an echo, a correction can lead away from the goal. */
        if (!(off > least)) {
            tr_audio_free(best.audio);
            best = *draft;
            least = off;
            draft->audio = NULL;
        }
        if (attempt == MOST_ATTEMPTS || (is_settled && !can_improve)) {
            tr_audio_free(draft->audio);
            *draft = best;
            return TR_OK;
        }
        draft->warp = next;
    }
}

tr_decay_times tr_draft_times(const tr_draft *draft)
{
    tr_fine_structure fine;

    measure_broadband(draft, &fine);
    return tr_fine_structure_times(&fine, &draft->warp.common);
}
