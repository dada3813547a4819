#include "acoustics/sweep/average.h"

#include "acoustics/signal/levels.h"
#include "acoustics/sweep/air.h"
#include "acoustics/sweep/channels.h"
#include "base/maths.h"

enum {
    LOWEST_OCTAVE = 1, /* 125 Hz; rumble comes and goes */
    QUIET_PART = 12    /* of the early frames, at their start, comes before any sound */
};

static const double BLOCK_S = 0.17;   /* about a syllable */
static const double HARMLESS = 1e-10; /* of an octave's loudest block */
static const double NOISY = 6.0;   /* times the others' power: the average is better without it */
static const double UNLIKE = 0.15; /* more than moving air makes; a gain of 3.4 dB does */
static const double NOISE_ALLOWANCE = 1.5;  /* for the error of its estimate */
static const double ALIGNED_FRAMES = 0.001; /* less leaves an error under -50 dB */

typedef struct {
    size_t count;
    tr_take *take[TR_MAX_ARRIVALS];
} kept_takes;

static kept_takes those_kept(tr_takes *takes)
{
    kept_takes kept = {0};

    for (size_t t = 0; t < takes->count; ++t) {
        if (!takes->take[t].left_out) {
            kept.take[kept.count++] = &takes->take[t];
        }
    }
    return kept;
}

static tr_status measure_levels(const tr_audio *window, size_t channel, tr_octave_levels *levels,
                                tr_error *error)
{
    return tr_octave_levels_of(window->samples[channel], window->frames, window->rate_hz, BLOCK_S,
                               levels, error);
}

/* `levels` has an entry for each take, and is cleared by the caller. */
static tr_status measure_takes(const kept_takes *kept, size_t channel, tr_octave_levels *levels,
                               tr_error *error)
{
    for (size_t t = 0; t < kept->count; ++t) {
        TR_TRY(measure_levels(kept->take[t]->window, channel, &levels[t], error));
    }
    return TR_OK;
}

static void clear_levels(tr_octave_levels *levels, size_t count)
{
    for (size_t t = 0; t < count; ++t) {
        tr_octave_levels_clear(&levels[t]);
    }
}

static void judge_octave(const kept_takes *kept, const tr_octave_levels *levels, size_t octave)
{
    const size_t blocks = levels->blocks;
    const double loudest =
        blocks > 0 ? levels->energy[octave][tr_loudest_block(levels, octave)] : 0.0;
    double excess[TR_MAX_ARRIVALS] = {0.0};

    for (size_t b = 0; b < blocks && loudest > 0.0; ++b) {
        double powers[TR_MAX_ARRIVALS];

        for (size_t t = 0; t < kept->count; ++t) {
            powers[t] = levels[t].energy[octave][b];
        }

        const double usual = tr_quantile(powers, kept->count, 0.5) + HARMLESS * loudest;

        for (size_t t = 0; t < kept->count; ++t) {
            excess[t] += levels[t].energy[octave][b] / usual / (double)blocks;
        }
    }
    for (size_t t = 0; t < kept->count; ++t) {
        kept->take[t]->faults.noisy = kept->take[t]->faults.noisy || excess[t] > NOISY;
    }
}

static tr_status mark_noisy(const kept_takes *kept, size_t channel, tr_error *error)
{
    tr_octave_levels levels[TR_MAX_ARRIVALS] = {{0}};
    const tr_status status = measure_takes(kept, channel, levels, error);

    for (size_t octave = LOWEST_OCTAVE; status == TR_OK && octave < TR_OCTAVE_BANDS; ++octave) {
        judge_octave(kept, levels, octave);
    }
    clear_levels(levels, kept->count);
    return status;
}

static tr_status check_cancellation(const kept_takes *kept, const tr_audio *average,
                                    tr_window_layout layout, tr_caveats *caveats, tr_error *error)
{
    tr_octave_levels levels[TR_MAX_ARRIVALS + 1] = {{0}};
    tr_status status = measure_takes(kept, layout.clearest, levels, error);

    if (status == TR_OK) {
        status = measure_levels(average, layout.clearest, &levels[kept->count], error);
    }
    if (status == TR_OK) {
        tr_note_cancellation(levels, kept->count, &levels[kept->count],
                             (double)layout.origin / average->rate_hz, caveats);
    }
    clear_levels(levels, kept->count + 1);
    return status;
}

static tr_status align(const kept_takes *kept, tr_window_layout layout, size_t first_channel,
                       tr_error *error)
{
    const tr_passage reference = {kept->take[0]->window, first_channel + layout.clearest, 0};
    tr_audio first;

    tr_view_channels(reference.audio, first_channel, layout.microphones, &first);
    for (size_t t = 1; t < kept->count; ++t) {
        const tr_passage other = {kept->take[t]->window, reference.channel, 0};
        tr_delay delay;
        tr_audio microphones;

        tr_view_channels(other.audio, first_channel, layout.microphones, &microphones);
        TR_TRY(tr_match_pace(&first, &microphones, layout.clearest, layout.origin, error));
        TR_TRY(tr_delay_between(reference, other, layout.early_frames, INFINITY, &delay, error));
        if (fabs(delay.frames) > ALIGNED_FRAMES) {
            TR_TRY(tr_advance(&microphones, delay.frames, error));
        }
    }
    return TR_OK;
}

/* The share of two windows' early energy in which they differ, leaving their noise aside. */
static double distance(const float *a, const float *b, size_t frames)
{
    const size_t quiet = frames / QUIET_PART;
    double apart = 0.0;
    double energy = 0.0;
    double noise = 0.0;

    for (size_t i = 0; i < frames; ++i) {
        apart += tr_square((double)(a[i] - b[i]));
        energy += 0.5 * (tr_square((double)a[i]) + tr_square((double)b[i]));
        noise = i < quiet ? apart * QUIET_PART : noise;
    }
    return energy > 0.0 ? fmax(apart - NOISE_ALLOWANCE * noise, 0.0) / energy : 0.0;
}

/*
 * The microphone was moved, a gain was turned, or another loudspeaker played. The take that most
 * others agree with sets the standard; among equals, the strongest.
 */
static void mark_unlike(const kept_takes *kept, size_t channel, size_t frames)
{
    double apart[TR_MAX_ARRIVALS][TR_MAX_ARRIVALS];
    size_t standard = 0;
    size_t most_votes = 0;
    double strongest = 0.0;

    for (size_t t = 0; t < kept->count; ++t) {
        const float *const samples = kept->take[t]->window->samples[channel];
        const double peak = tr_samples_peak(samples, frames);
        size_t votes = 0;

        for (size_t other = 0; other < kept->count; ++other) {
            apart[t][other] =
                distance(samples, kept->take[other]->window->samples[channel], frames);
            votes += apart[t][other] <= UNLIKE;
        }
        if (votes > most_votes || (votes == most_votes && peak > strongest)) {
            standard = t;
            most_votes = votes;
            strongest = peak;
        }
    }
    for (size_t t = 0; t < kept->count; ++t) {
        kept->take[t]->faults.unlike = kept->take[t]->faults.unlike || apart[standard][t] > UNLIKE;
    }
}

static tr_status sift(tr_takes *takes, tr_window_layout layout, size_t channels, tr_error *error)
{
    kept_takes kept = those_kept(takes);

    for (size_t first = 0; first < channels; first += layout.microphones) {
        TR_TRY(align(&kept, layout, first, error));
        TR_TRY(mark_noisy(&kept, first + layout.clearest, error));
    }
    tr_leave_out_spoiled(takes);

    kept = those_kept(takes);
    for (size_t first = 0; first < channels; first += layout.microphones) {
        mark_unlike(&kept, first + layout.clearest, layout.early_frames);
    }
    tr_leave_out_spoiled(takes);
    return TR_OK;
}

tr_status tr_average_takes(tr_takes *takes, tr_window_layout layout, tr_audio **average,
                           tr_caveats *caveats, tr_error *error)
{
    kept_takes kept = those_kept(takes);

    if (kept.count == 0) {
        return tr_fail(error, TR_ERR_SIGNAL, "there is no take to average");
    }

    const tr_audio *const shape = kept.take[0]->window;

    layout.early_frames = tr_min_size(layout.early_frames, shape->frames);
    if (kept.count > 1) {
        TR_TRY(sift(takes, layout, shape->channels, error));
        kept = those_kept(takes);
    }

    TR_TRY(tr_audio_new(shape->rate_hz, shape->channels, shape->frames, average, error));
    for (size_t t = 0; t < kept.count; ++t) {
        for (size_t c = 0; c < shape->channels; ++c) {
            for (size_t i = 0; i < shape->frames; ++i) {
                (*average)->samples[c][i] +=
                    kept.take[t]->window->samples[c][i] / (float)kept.count;
            }
        }
    }
    return kept.count > 1 ? check_cancellation(&kept, *average, layout, caveats, error) : TR_OK;
}
