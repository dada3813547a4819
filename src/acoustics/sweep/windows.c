/* Deconvolving each take into a window that holds its linear response. */
#include "acoustics/iso3382/onset.h"
#include "acoustics/signal/fade.h"
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/job.h"

#include <string.h>

static const double CROSSOVER_SHARE = 0.05; /* of the bass's top: it rings for under 0.1 s */

/*
 * Low notes are played early, so more of their tails is recorded than the wait alone allows. A
 * window goes on for this share of the sweep's length, in which only the treble is missing.
 */
static const double BEYOND_THE_WAIT = 0.25;

tr_status tr_prepare_division(tr_sweep_job *job, double tail_s, double bass_tail_s, tr_error *error)
{
    const tr_audio *const sweep = job->excitation.sweep;
    const double beyond_s = BEYOND_THE_WAIT * (job->excitation.end_s - job->excitation.start_s);
    const size_t frames = tr_job_frames(job, TR_WINDOW_LEAD_S + fmax(bass_tail_s, 0.0) + beyond_s);

    job->tail_s = tail_s;
    job->bass_tail_s = bass_tail_s;
    if (frames == job->window_frames) {
        return TR_OK;
    }
    job->window_frames = frames;

    /* The size keeps all that comes before time zero from wrapping round into the window. */
    tr_divider_close(&job->divider);
    TR_TRY(tr_divider_open(&job->divider,
                           frames + sweep->frames + tr_job_frames(job, TR_WINDOW_LEAD_S),
                           sweep->rate_hz, error));
    tr_divider_load(&job->divider, sweep->samples[0], sweep->frames);
    job->law = job->divider.law;
    return TR_OK;
}

/* A window is the end of the quotient, and the harmonics come before it. */
static size_t window_start(const tr_sweep_job *job)
{
    return job->divider.quotient->frames - job->window_frames;
}

/* The frames of a turn that ends `tail_s` after its sweep. */
static size_t turn_frames(const tr_sweep_job *job, double tail_s)
{
    return tr_job_frames(job, TR_WINDOW_LEAD_S + job->excitation.end_s + fmax(tail_s, 0.0));
}

/* One loudspeaker's turn, less the offset at its quiet end, and faded where it is cut off. */
static tr_status cut_turn(const tr_sweep_job *job, const tr_audio *recording, double arrival_s,
                          tr_audio **heard, tr_error *error)
{
    const size_t lead = tr_job_frames(job, TR_WINDOW_LEAD_S);
    const size_t fade = tr_job_frames(job, TR_FADE_S);
    const size_t whole = turn_frames(job, job->bass_tail_s);
    const ptrdiff_t start = lround(arrival_s * recording->rate_hz) - (ptrdiff_t)lead;
    const size_t missing = start < 0 ? tr_min_size((size_t)-start, whole) : 0;
    const size_t first = tr_min_size(start > 0 ? (size_t)start : 0, recording->frames);
    const size_t frames = tr_min_size(whole - missing, recording->frames - first);
    const bool is_late = arrival_s + job->excitation.start_s < -TR_EDGE_S;

    TR_TRY(tr_audio_slice(recording, start, whole, heard, error));
    for (size_t c = 0; c < recording->channels; ++c) {
        tr_remove_end_offset((*heard)->samples[c] + missing, frames, tr_min_size(lead, frames));
        tr_fade_ends((*heard)->samples[c] + missing, frames, is_late ? fade : 0, fade);
    }
    return TR_OK;
}

tr_status tr_divide_channel(tr_sweep_job *job, const tr_audio *recording, size_t channel,
                            double arrival_s, const float **window, tr_error *error)
{
    const tr_audio *const sweep = job->excitation.sweep;
    const tr_audio alone = tr_part_of(recording, channel, 0, recording->frames);
    tr_audio *heard = NULL;

    TR_TRY(cut_turn(job, &alone, arrival_s, &heard, error));
    if (job->options->loopback) {
        tr_divider_load(&job->divider, sweep->samples[0], sweep->frames);
    }
    tr_divider_run(&job->divider, heard->samples[0], heard->frames, window_start(job));
    *window = job->divider.quotient->samples[0] + window_start(job);
    tr_audio_free(heard);
    return TR_OK;
}

static void design_low_pass(const void *top_hz, double rate_hz, tr_fft *fft)
{
    const size_t top = (size_t)(*(const double *)top_hz / rate_hz * (double)fft->size);

    for (size_t k = 0; k < fft->bins; ++k) {
        fft->spectrum[k] =
            k < top ? tr_fade_gain(k, top, 0, (size_t)(CROSSOVER_SHARE * (double)top)) : 0.0;
    }
}

/* From the closing marker on, only the frequencies under it are kept. */
static tr_status mask_marker(const tr_sweep_job *job, tr_audio *heard, tr_error *error)
{
    const size_t fade = tr_job_frames(job, TR_FADE_S);
    const size_t end = turn_frames(job, job->tail_s);
    tr_audio *bass = NULL;

    TR_TRY(tr_audio_slice(heard, 0, heard->frames, &bass, error));

    const tr_status status = tr_filter_audio(bass, tr_job_frames(job, TR_RINGING_S),
                                             design_low_pass, &job->excitation.bass_hz, error);

    for (size_t c = 0; status == TR_OK && c < heard->channels; ++c) {
        for (size_t i = end - fade; i < heard->frames; ++i) {
            const float treble = i < end ? (float)tr_fade_gain(i, end, 0, fade) : 0.0F;

            heard->samples[c][i] =
                treble * heard->samples[c][i] + (1.0F - treble) * bass->samples[c][i];
        }
    }
    tr_audio_free(bass);
    return status;
}

/* Reads the harmonics, which lie ahead of the window in the quotient of the clearest channel. */
static tr_status look_ahead(const tr_sweep_job *job, tr_take *take, size_t loudspeaker,
                            tr_error *error)
{
    const tr_audio *const quotient = job->divider.quotient;
    const size_t start = window_start(job);
    const size_t peak = start + tr_peak_index(quotient->samples[0] + start, job->window_frames);
    tr_distortion distortion;

    TR_TRY(tr_measure_distortion(quotient, &job->law, peak, tr_job_frames(job, job->tail_s),
                                 &distortion, error));
    if (loudspeaker == 0 || distortion.total > take->distortion.total) {
        take->distortion = distortion;
    }

    /* A codec spreads its own noise to both sides of the response. */
    if (loudspeaker > 0 || isnan(job->law.stretch_s) || job->options->lossy_bit_rate > 0.0) {
        return TR_OK;
    }

    const size_t frames = tr_job_frames(job, job->law.stretch_s * M_LN2);
    const size_t end =
        start + tr_onset(take->window, job->clearest) - tr_job_frames(job, TR_ONSET_LEAD_S);

    return tr_audio_slice(quotient, (ptrdiff_t)end - (ptrdiff_t)frames, frames, &take->prelude,
                          error);
}

static tr_status divide_turn(tr_sweep_job *job, tr_take *take, size_t loudspeaker, tr_audio *heard,
                             tr_error *error)
{
    size_t zero = window_start(job);

    if (job->bass_tail_s > job->tail_s) {
        TR_TRY(mask_marker(job, heard, error));
    }

    /* The loopback has the converters' delay and colour in it, so dividing by it takes them out. */
    if (job->options->loopback) {
        const size_t frames = tr_min_size(turn_frames(job, TR_RINGING_S), heard->frames);

        tr_fade_ends(heard->samples[job->microphones], frames, 0, tr_job_frames(job, TR_FADE_S));
        tr_divider_load(&job->divider, heard->samples[job->microphones], frames);
        zero += tr_job_frames(job, TR_WINDOW_LEAD_S);
    }
    for (size_t c = 0; c < job->microphones; ++c) {
        tr_divider_run(&job->divider, heard->samples[c], heard->frames, zero);
        memcpy(take->window->samples[loudspeaker * job->microphones + c],
               job->divider.quotient->samples[0] + window_start(job),
               job->window_frames * sizeof(float));
        if (c == job->clearest) {
            TR_TRY(look_ahead(job, take, loudspeaker, error));
        }
    }
    return TR_OK;
}

tr_status tr_divide_take(tr_sweep_job *job, tr_take *take, tr_error *error)
{
    const tr_excitation *const excitation = &job->excitation;

    tr_audio_free(take->window);
    tr_audio_free(take->prelude);
    take->prelude = NULL;

    tr_status status =
        tr_audio_new(job->recording->rate_hz, excitation->loudspeakers * job->microphones,
                     job->window_frames, &take->window, error);

    for (size_t s = 0; status == TR_OK && s < excitation->loudspeakers; ++s) {
        tr_audio *heard = NULL;

        TR_TRY(
            cut_turn(job, job->recording, take->arrival_s + excitation->turn_s[s], &heard, error));
        status = divide_turn(job, take, s, heard, error);
        tr_audio_free(heard);
    }
    return status;
}
