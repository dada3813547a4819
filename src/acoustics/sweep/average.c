/*
 * Making one response out of the takes' windows. Air that warms between repeats carries sound
 * faster, by 0.17% for each kelvin, so their tails would drift out of phase and cancel.
 */
#include "acoustics/signal/levels.h"
#include "acoustics/signal/regression.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/job.h"
#include "dsp/resample.h"

#include <string.h>

enum {
    PASSAGES = 8, /* in which the pace is followed: half a second */
    FEWEST_PASSAGES = 3,
    QUIET_PART = 12 /* of the early frames, at their start, comes before any sound */
};

static const double PACE_TOP_HZ[] = {2500.0, 8000.0}; /* the first copes with several kelvin */
static const double SAME_PASSAGE = 0.6;               /* a likeness that noise does not reach */
static const double SYLLABLE_S = 0.17;                /* the block in which takes are compared */
static const double NOISY = 6.0;    /* times the others' power: the average is better without it */
static const double UNLIKE = 0.15;  /* more than moving air makes; a gain of 3.4 dB does */
static const double LOSS_DB = -1.5; /* would move T30 noticeably */

/* They reach as far past the strongest path as before it. */
static size_t early_frames(const tr_sweep_job *job)
{
    return tr_min_size(tr_job_frames(job, 2.0 * TR_WINDOW_LEAD_S), job->window_frames);
}

/* Stretches all of `window` until the delay of its clearest channel no longer grows with time. */
static tr_status match_pace(const tr_sweep_job *job, tr_passage reference, tr_audio *window,
                            double top_hz, tr_error *error)
{
    const size_t frames = tr_job_frames(job, TR_BLOCK_S);
    tr_regression fit = {0};
    tr_audio *matched = NULL;

    for (size_t p = 1; p <= PASSAGES; ++p) {
        tr_delay delay;

        reference.start = (ptrdiff_t)(tr_job_frames(job, TR_WINDOW_LEAD_S) + p * frames);
        TR_TRY(tr_delay_between(reference, (tr_passage){window, job->clearest, reference.start},
                                frames, top_hz, &delay, error));
        if (delay.likeness > SAME_PASSAGE) {
            tr_regression_add(&fit, (double)p / PASSAGES, delay.frames);
        }
    }

    const double gained = tr_regression_slope(&fit); /* over all the passages */

    if (fit.count < FEWEST_PASSAGES ||
        !tr_shift_matters(gained, sqrt(tr_regression_residue(&fit) / (fit.count - 2.0) / fit.xx))) {
        return TR_OK;
    }
    TR_TRY(tr_resample(window, window->rate_hz / (1.0 + gained / (double)(PASSAGES * frames)),
                       &matched, error));
    for (size_t c = 0; c < window->channels; ++c) {
        memcpy(window->samples[c], matched->samples[c],
               tr_min_size(window->frames, matched->frames) * sizeof(float));
    }
    tr_audio_free(matched);
    return TR_OK;
}

/* Brings one loudspeaker's channels, from `first` on, into step with those of the first take. */
static tr_status align(const tr_sweep_job *job, const tr_take *take, size_t first, tr_error *error)
{
    const tr_passage reference = {job->used[0]->window, first + job->clearest, 0};
    tr_audio window;
    tr_delay delay;

    tr_view_channels(take->window, first, job->microphones, &window);
    for (size_t pass = 0; pass < TR_COUNT(PACE_TOP_HZ); ++pass) {
        TR_TRY(match_pace(job, reference, &window, PACE_TOP_HZ[pass], error));
    }
    TR_TRY(tr_delay_between(reference, (tr_passage){&window, job->clearest, 0}, early_frames(job),
                            INFINITY, &delay, error));
    return tr_advance(&window, delay.frames, error);
}

/* `levels` has an entry for each take in use, and then one for the average once there is one. */
typedef void (*octave_check)(tr_sweep_job *job, const tr_octave_levels *levels, size_t octave);

static tr_status check_octaves(tr_sweep_job *job, size_t channel, octave_check check,
                               tr_error *error)
{
    const size_t count = job->uses + (job->average != NULL);
    tr_octave_levels levels[TR_MAX_ARRIVALS + 1] = {0};
    tr_status status = TR_OK;

    for (size_t t = 0; t < count && status == TR_OK; ++t) {
        const tr_audio *const window = t < job->uses ? job->used[t]->window : job->average;

        status = tr_octave_levels_of(window->samples[channel], window->frames, window->rate_hz,
                                     SYLLABLE_S, &levels[t], error);
    }
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS && status == TR_OK; ++octave) {
        check(job, levels, octave);
    }
    for (size_t t = 0; t < count; ++t) {
        tr_octave_levels_clear(&levels[t]);
    }
    return status;
}

static void mark_noisy(tr_sweep_job *job, const tr_octave_levels *levels, size_t octave)
{
    const double loudest = levels->energy[octave][tr_loudest_block(levels, octave)];
    double excess[TR_MAX_ARRIVALS] = {0.0};

    for (size_t b = 0; b < levels->blocks && loudest > 0.0; ++b) {
        double powers[TR_MAX_ARRIVALS];

        for (size_t t = 0; t < job->uses; ++t) {
            powers[t] = levels[t].energy[octave][b];
        }

        const double usual = tr_quantile(powers, job->uses, 0.5) + loudest / TR_PRECISION;

        for (size_t t = 0; t < job->uses; ++t) {
            excess[t] += levels[t].energy[octave][b] / usual / (double)levels->blocks;
        }
    }
    for (size_t t = 0; t < job->uses && octave >= TR_FIRST_STEADY_OCTAVE; ++t) {
        if (excess[t] > NOISY) {
            tr_spoil_take(job->used[t], TR_FAULT_NOISE,
                          "there was a noise, such as a voice or a door");
        }
    }
}

static double mean_energy(const tr_octave_levels *takes, size_t count, size_t octave, size_t block)
{
    double sum = 0.0;

    for (size_t t = 0; t < count; ++t) {
        sum += takes[t].energy[octave][block];
    }
    return sum / (double)count;
}

/* Averaging takes the noise off too, so the decay is followed only while it is well above that. */
static void note_cancellation(tr_sweep_job *job, const tr_octave_levels *levels, size_t octave)
{
    const tr_octave_levels *const average = &levels[job->uses];
    const double noise = mean_energy(levels, job->uses, octave, 0);

    for (size_t b = tr_loudest_block(average, octave); b < average->blocks; ++b) {
        const double each = mean_energy(levels, job->uses, octave, b);

        if (each <= TR_DOMINANT * noise) {
            return;
        }
        if (average->energy[octave][b] < tr_db_to_power(LOSS_DB) * (each - noise)) {
            tr_caveats_add_octave(&job->caveats, TR_CAVEAT_AIR, octave,
                                  (double)b * average->block_s - TR_WINDOW_LEAD_S);
            return;
        }
    }
}

/* By the share of their early energy in which two takes differ, leaving their noise aside. */
static bool are_alike(const tr_sweep_job *job, size_t one, size_t other, size_t channel)
{
    const float *const a = job->used[one]->window->samples[channel];
    const float *const b = job->used[other]->window->samples[channel];
    const size_t frames = early_frames(job);
    double apart = 0.0;
    double energy = 0.0;
    double noise = 0.0;

    for (size_t i = 0; i < frames; ++i) {
        apart += tr_square((double)(a[i] - b[i]));
        energy += 0.5 * (tr_square((double)a[i]) + tr_square((double)b[i]));
        noise = i < frames / QUIET_PART ? apart * QUIET_PART : noise;
    }
    return apart - TR_OVER_ERROR * noise <= UNLIKE * energy;
}

/* The take that most others agree with sets the standard; among equals, the strongest. */
static void mark_unlike(const tr_sweep_job *job, size_t channel)
{
    size_t standard = 0;
    size_t most_votes = 0;
    double strongest = 0.0;

    for (size_t t = 0; t < job->uses; ++t) {
        const double peak =
            tr_samples_peak(job->used[t]->window->samples[channel], early_frames(job));
        size_t votes = 0;

        for (size_t other = 0; other < job->uses; ++other) {
            votes += are_alike(job, t, other, channel);
        }
        if (votes > most_votes || (votes == most_votes && peak > strongest)) {
            standard = t;
            most_votes = votes;
            strongest = peak;
        }
    }
    for (size_t t = 0; t < job->uses; ++t) {
        if (!are_alike(job, standard, t, channel)) {
            tr_spoil_take(
                job->used[t], TR_FAULT_UNLIKE,
                "it is unlike the rest, as if a microphone, loudspeaker or gain had changed");
        }
    }
}

tr_status tr_average_takes(tr_sweep_job *job, tr_error *error)
{
    const size_t channels = job->used[0]->window->channels;

    for (size_t first = 0; first < channels && job->uses > 1; first += job->microphones) {
        for (size_t t = 1; t < job->uses; ++t) {
            TR_TRY(align(job, job->used[t], first, error));
        }
        TR_TRY(check_octaves(job, first + job->clearest, mark_noisy, error));
    }
    tr_leave_out_spoiled(job);
    for (size_t first = 0; first < channels; first += job->microphones) {
        mark_unlike(job, first + job->clearest);
    }
    tr_leave_out_spoiled(job);

    TR_TRY(
        tr_audio_new(job->recording->rate_hz, channels, job->window_frames, &job->average, error));
    for (size_t t = 0; t < job->uses; ++t) {
        for (size_t c = 0; c < channels; ++c) {
            for (size_t i = 0; i < job->window_frames; ++i) {
                job->average->samples[c][i] +=
                    job->used[t]->window->samples[c][i] / (float)job->uses;
            }
        }
    }
    return job->uses > 1 ? check_octaves(job, job->clearest, note_cancellation, error) : TR_OK;
}
