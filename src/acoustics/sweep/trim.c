#include "acoustics/sweep/trim.h"

#include "acoustics/quality/grading.h"
#include "acoustics/signal/fade.h"
#include "acoustics/signal/levels.h"
#include "acoustics/sweep/margins.h"

static const double FADE_IN_S = 0.008;     /* ends before the direct sound rises */
static const double AFTERMATH_S = 0.05;    /* past the end, where the fade-out lies */
static const double AFTERMATH_SHARE = 0.1; /* of the decay: 6 dB more of a usual one */

/*
 * The noise of a swept response lies mostly in the treble, where it buries the whole decay early.
 * These octaves, by their index, can ring on well after that.
 */
static const size_t SLOW_OCTAVES[] = {0, 1, 2, 4};

tr_status tr_refuse_silence(const tr_audio *microphones, tr_error *error)
{
    for (size_t c = 0; c < microphones->channels; ++c) {
        if (!tr_is_silent(microphones->samples[c], microphones->frames)) {
            return TR_OK;
        }
    }
    return tr_fail(error, TR_ERR_SIGNAL,
                   "the recording is silent; check the microphone's cable, power and gain, and "
                   "that the right input was recorded");
}

typedef struct {
    double noise;    /* the power of the quietest block after the loudest */
    size_t echo_end; /* of the last block that is clearly part of the response */
} outline;

static outline outline_of(const float *samples, size_t frames, size_t block)
{
    const size_t blocks = frames / block;
    outline shape = {.noise = INFINITY};
    double loudest = 0.0;

    for (size_t b = 0; b < blocks; ++b) {
        const double power = tr_samples_power(samples + b * block, block);

        if (power > loudest || power < shape.noise) {
            loudest = fmax(loudest, power);
            shape.noise = power;
        }
    }
    for (size_t b = 0; b < blocks; ++b) {
        const double power = tr_samples_power(samples + b * block, block);

        if (power > TR_UNMISTAKABLE * shape.noise && TR_OVERWHELMING * power > loudest) {
            shape.echo_end = (b + 1) * block;
        }
    }
    return shape;
}

/* In frames from the onset. */
static size_t longest_decay(tr_excerpt *excerpt, size_t broadband)
{
    size_t longest = broadband;

    for (size_t i = 0; i < TR_COUNT(SLOW_OCTAVES); ++i) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, SLOW_OCTAVES[i]);
        const tr_band_filter filter = tr_band_filter_for(band, excerpt->energy.rate_hz);

        tr_excerpt_filter(excerpt, &filter);

        const tr_decay decay = tr_decay_of(&excerpt->energy, filter.delay_s);
        const tr_band_figures figures = tr_figures_of(&decay, &excerpt->energy, &band);

        if (figures.figure[TR_FIGURE_EDT].grade == TR_GRADE_GOOD ||
            figures.figure[TR_FIGURE_T20].grade != TR_GRADE_MISSING) {
            longest = tr_max_size(longest, decay.floor.end);
        }
    }
    return longest;
}

static tr_status add_channel(const tr_audio *audio, size_t channel, tr_extent *extent,
                             tr_error *error)
{
    const float *const samples = audio->samples[channel];
    const size_t block = tr_min_size(tr_frames(TR_LONG_BLOCK_S, audio->rate_hz), audio->frames);
    const outline shape = outline_of(samples, audio->frames, block);
    tr_excerpt excerpt;

    extent->heard[channel] =
        tr_square(tr_samples_peak(samples, audio->frames)) > TR_UNMISTAKABLE * shape.noise;
    if (!extent->heard[channel]) {
        return TR_OK;
    }
    TR_TRY(tr_excerpt_open(&excerpt, audio, channel, error));

    const tr_decay decay = tr_decay_broadband(&excerpt);

    /* Some noise is kept, so that an analysis sees what it could hide. */
    if (tr_may_hide_a_tail(&decay, &excerpt.energy)) {
        const size_t shown = excerpt.onset + tr_frames(TR_FLOOR_S, audio->rate_hz);

        extent->end = tr_max_size(extent->end, tr_min_size(shown, audio->frames));
    }

    const double audible = TR_INAUDIBLE_DB / fmin(-decay.range_db, TR_INAUDIBLE_DB);
    const size_t end = excerpt.onset + longest_decay(&excerpt, decay.floor.end);

    extent->onset = tr_min_size(extent->onset, excerpt.onset);
    extent->end = tr_max_size(extent->end, tr_max_size(end, shape.echo_end));
    extent->ringing = tr_max_size(extent->ringing, (size_t)(audible * (double)decay.floor.end));
    extent->meets_noise = extent->meets_noise && (decay.floor.noise > 0.0 || audible < 1.0);
    extent->range_db = fmin(extent->range_db, decay.range_db);
    tr_excerpt_close(&excerpt);
    return TR_OK;
}

tr_status tr_find_extent(const tr_audio *audio, tr_extent *extent, tr_error *error)
{
    *extent = (tr_extent){.onset = audio->frames, .meets_noise = true, .range_db = INFINITY};
    for (size_t c = 0; c < audio->channels && audio->frames > 0; ++c) {
        TR_TRY(add_channel(audio, c, extent, error));
    }
    if (extent->onset == audio->frames) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "nothing stands out from the noise; make the sound louder, or the room "
                       "quieter");
    }
    return TR_OK;
}

void tr_warn_of_extent(const tr_extent *extent, const tr_audio *microphones, const char *louder,
                       const tr_notices *notices)
{
    for (size_t c = 0; c < microphones->channels; ++c) {
        if (!extent->heard[c]) {
            tr_notify(
                notices,
                "channel %zu %s; check its microphone's cable, power and gain, or leave it out",
                c + 1,
                tr_is_silent(microphones->samples[c], microphones->frames) ? "is silent"
                                                                           : "holds only noise");
        }
    }
    if (extent->meets_noise && extent->range_db < tr_wanted_range_db(TR_FIGURE_T30)) {
        tr_notify(notices,
                  "the decay has only %.0f dB of range above the noise, where T20 needs %.0f and "
                  "T30 %.0f; %s",
                  floor(extent->range_db), tr_wanted_range_db(TR_FIGURE_T20),
                  tr_wanted_range_db(TR_FIGURE_T30), louder);
    }
}

tr_status tr_cut_response(const tr_audio *audio, const tr_extent *extent, tr_audio **response,
                          tr_error *error)
{
    const size_t pre_roll = tr_frames(TR_PRE_RINGING_S, audio->rate_hz);
    const size_t decay = extent->end - tr_min_size(extent->onset, extent->end);
    const size_t aftermath =
        tr_frames(AFTERMATH_S, audio->rate_hz) + (size_t)(AFTERMATH_SHARE * (double)decay);
    const size_t kept = tr_min_size(decay + aftermath, audio->frames - extent->onset);
    const size_t frames =
        tr_min_size(pre_roll + kept, tr_frames(TR_MAX_RESPONSE_S, audio->rate_hz));
    const size_t fade_out = tr_min_size(tr_frames(AFTERMATH_S, audio->rate_hz), kept) / 2;

    TR_TRY(tr_audio_slice(audio, (ptrdiff_t)extent->onset - (ptrdiff_t)pre_roll, frames, response,
                          error));
    for (size_t c = 0; c < audio->channels; ++c) {
        tr_fade_ends((*response)->samples[c], frames, tr_frames(FADE_IN_S, audio->rate_hz),
                     fade_out);
    }
    return TR_OK;
}
