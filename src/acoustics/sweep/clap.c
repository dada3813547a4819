#include "acoustics/sweep/clap.h"

#include "acoustics/iso3382/analysis.h"
#include "acoustics/signal/clipping.h"
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/margins.h"
#include "acoustics/sweep/passage.h"
#include "acoustics/sweep/trim.h"
#include "base/maths.h"

static const double FAINTEST = 0.01;       /* -40 dBFS: a fainter clap has too little range */
static const double HIGHEST_TRIGGER = 0.5; /* so that it can be reached in any noise */
static const double SETTLED_S = 1.5;       /* even a 30 s decay halves in this */
static const double NEXT_SOUND = 30.0; /* in power, over the lowest that the decay has reached */

typedef struct {
    double power;
    double peak; /* about the mean */
} loudness;

static loudness loudness_of(const tr_audio *audio, size_t start, size_t frames)
{
    loudness all = {0.0, 0.0};

    for (size_t c = 0; c < audio->channels; ++c) {
        const float *const samples = audio->samples[c] + start;

        all.power += tr_samples_power(samples, frames);
        all.peak = fmax(all.peak,
                        tr_samples_peak(samples, frames) - fabs(tr_samples_mean(samples, frames)));
    }
    return all;
}

tr_clap_watch tr_clap_watch_new(const tr_audio *noise)
{
    const double trigger = sqrt(TR_UNMISTAKABLE) * loudness_of(noise, 0, noise->frames).peak;

    return (tr_clap_watch){.trigger = tr_clamp(trigger, FAINTEST, HIGHEST_TRIGGER)};
}

static void follow_decay(tr_clap_watch *watch, double rate_hz)
{
    double power = 0.0;

    for (size_t i = 0; i < TR_COUNT(watch->recent); ++i) {
        power += watch->recent[i];
    }
    if (TR_OVER_STEADY * power < watch->quietest) {
        watch->quietest = power;
        watch->last_fall = watch->watched;
    }
    watch->over = watch->watched - watch->last_fall >= tr_frames(SETTLED_S, rate_hz) ||
                  watch->watched - watch->start >= tr_frames(TR_LONGEST_CLAP_S, rate_hz);
}

void tr_clap_watch_on(tr_clap_watch *watch, const tr_audio *recording, size_t frames)
{
    const size_t block = tr_frames(TR_BLOCK_S, recording->rate_hz);

    while (!watch->over && watch->watched + block <= frames) {
        const loudness now = loudness_of(recording, watch->watched, block);

        if (now.peak > watch->trigger && now.power > TR_OVER_CHANCE * watch->loudest) {
            watch->heard = true;
            watch->start = watch->watched;
            watch->loudest = now.power;
            watch->quietest = INFINITY;
            for (size_t i = 0; i < TR_COUNT(watch->recent); ++i) {
                watch->recent[i] = now.power;
            }
        }
        watch->recent[watch->watched / block % TR_COUNT(watch->recent)] = now.power;
        watch->watched += block;
        if (watch->heard) {
            follow_decay(watch, recording->rate_hz);
        }
    }
}

/* The loudest sound with enough noise before it to show a moving gain, up to any later sound. */
static tr_status isolate(const tr_audio *recording, tr_audio **alone, tr_error *error)
{
    const size_t block = tr_frames(TR_BLOCK_S, recording->rate_hz);
    size_t loudest = 0;
    size_t end = recording->frames;
    double highest = 0.0;
    double lowest = INFINITY;

    for (size_t at = 0; at + block <= recording->frames; at += block) {
        const double power = loudness_of(recording, at, block).power;

        if (power > highest) {
            highest = power;
            lowest = power;
            loudest = at;
            end = recording->frames;
        } else if (power > NEXT_SOUND * lowest) {
            end = tr_min_size(end, tr_max_size(at - block, loudest + block));
        }
        lowest = fmin(lowest, power);
    }

    const size_t start =
        loudest - tr_min_size(loudest, tr_frames(TR_SETTLED_S, recording->rate_hz));

    return tr_audio_slice(recording, (ptrdiff_t)start, end - start, alone, error);
}

/* Some faults show only while there is still noise before and after the decay. */
static tr_status note_raw_faults(const tr_audio *clap, tr_caveats *caveats, tr_error *error)
{
    tr_analysis *analysis = NULL;

    TR_TRY(tr_analyze(clap, TR_BANDS_OCTAVE, &analysis, error));
    for (size_t c = 0; c < analysis->channels; ++c) {
        const tr_caveats *const found = &analysis->channel[c].caveats;

        for (const tr_caveat *one = found->list; one < found->list + found->count; ++one) {
            if (one->cause == TR_CAVEAT_HELD || one->cause == TR_CAVEAT_STEEPENING) {
                tr_caveats_add(caveats, *one);
            }
        }
    }
    tr_analysis_free(analysis);
    return TR_OK;
}

static tr_status trim(tr_audio *clap, const tr_calibration *calibration, const tr_notices *warnings,
                      tr_audio **response, tr_caveats *caveats, tr_error *error)
{
    size_t clipped = 0;
    tr_extent extent;

    for (size_t c = 0; c < clap->channels; ++c) {
        clipped += tr_find_clipped(clap->samples[c], clap->frames).count;

        /* The clap's own push of air does not disturb the quiet end. */
        tr_remove_end_offset(clap->samples[c], clap->frames, clap->frames / 2);
    }
    if (clipped) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_CLIPPING);
        tr_notify(warnings,
                  "the input clipped, on %zu samples; lower the input gain or stand further from "
                  "the microphone, and measure again",
                  clipped);
    }

    if (calibration) {
        TR_TRY(tr_calibration_apply(calibration, clap, error));
    }
    TR_TRY(tr_find_extent(clap, &extent, error));
    TR_TRY(note_raw_faults(clap, caveats, error));
    tr_warn_of_extent(&extent, clap, "burst a balloon, quieten the room, or measure with a sweep",
                      warnings);
    if (!extent.meets_noise) {
        tr_notify(warnings,
                  "the tail is cut short after %.1f s, while it still decays; make one sound only, "
                  "and keep still until the room is quiet again",
                  (double)extent.ringing / clap->rate_hz);
    }
    return tr_cut_response(clap, &extent, response, error);
}

tr_status tr_clap_response(const tr_audio *recording, const tr_calibration *calibration,
                           const tr_notices *warnings, tr_audio **response, tr_caveats *caveats,
                           tr_error *error)
{
    tr_audio *clap = NULL;

    *response = NULL;
    *caveats = (tr_caveats){0};
    TR_TRY(tr_refuse_silence(recording, error));
    TR_TRY(isolate(recording, &clap, error));

    const tr_status status = trim(clap, calibration, warnings, response, caveats, error);

    tr_audio_free(clap);
    return status;
}
