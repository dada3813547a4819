#include "acoustics/decay/analysis.h"

#include "acoustics/decay/grading.h"

#include <stdlib.h>

static tr_band_figures analyze_band(tr_excerpt *excerpt, tr_band band)
{
    if (2.0 * band.high_hz >= excerpt->energy.rate_hz) {
        return tr_figures_missing(band.nominal_hz, "the sample rate is too low for this band");
    }

    const tr_band_filter filter = tr_band_filter_for(band, excerpt->energy.rate_hz);

    tr_excerpt_filter(excerpt, &filter);

    const tr_decay decay = tr_decay_of(&excerpt->energy, filter.delay_s);

    return tr_figures_of(&decay, &excerpt->energy, &band);
}

static tr_status analyze_channel(const tr_audio *audio, size_t channel, tr_band_set band_set,
                                 tr_channel_analysis *result, tr_error *error)
{
    tr_excerpt excerpt;

    TR_TRY(tr_excerpt_open(&excerpt, audio, channel, error));

    const tr_decay decay = tr_decay_broadband(&excerpt);

    result->onset_s = (double)excerpt.onset / audio->rate_hz;
    result->broadband = tr_figures_of(&decay, &excerpt.energy, NULL);
    result->bands = tr_band_count(band_set);
    for (size_t b = 0; b < result->bands; ++b) {
        result->band[b] = analyze_band(&excerpt, tr_band_at(band_set, b));
    }
    tr_excerpt_close(&excerpt);
    return TR_OK;
}

static void mark_silent(tr_channel_analysis *result, tr_band_set band_set)
{
    static const char reason[] = "the channel is silent";

    result->broadband = tr_figures_missing(0, reason);
    result->bands = tr_band_count(band_set);
    for (size_t b = 0; b < result->bands; ++b) {
        result->band[b] = tr_figures_missing(tr_band_at(band_set, b).nominal_hz, reason);
    }
}

tr_status tr_analyze(const tr_audio *audio, tr_band_set band_set, tr_analysis **analysis,
                     tr_error *error)
{
    tr_analysis *const made =
        calloc(1, sizeof(tr_analysis) + audio->channels * sizeof(tr_channel_analysis));
    size_t silent = 0;

    *analysis = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->rate_hz = audio->rate_hz;
    made->band_set = band_set;
    made->channels = audio->channels;

    for (size_t c = 0; c < audio->channels; ++c) {
        const tr_status status = analyze_channel(audio, c, band_set, &made->channel[c], error);

        if (status == TR_ERR_SIGNAL && ++silent < audio->channels) {
            mark_silent(&made->channel[c], band_set);
        } else if (status != TR_OK) {
            free(made);
            return status;
        }
    }
    *analysis = made;
    return TR_OK;
}

void tr_analysis_free(tr_analysis *analysis)
{
    free(analysis);
}

tr_status tr_analyze_together(const tr_audio *audio, tr_channel_analysis *together, tr_error *error)
{
    return analyze_channel(audio, TR_ALL_CHANNELS, TR_BANDS_OCTAVE, together, error);
}
