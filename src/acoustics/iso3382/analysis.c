#include "acoustics/iso3382/analysis.h"

#include "acoustics/iso3382/slopes.h"
#include "acoustics/quality/doubts.h"
#include "acoustics/quality/grading.h"
#include "acoustics/signal/clipping.h"
#include "base/maths.h"

#include <stdlib.h>

static const double CONTENT_DEPTH_DB = -30.0;
static const double RAW_LEAD_S = 0.1;

/* What is known of a channel besides its decays. */
typedef struct {
    tr_source_kind kind;
    tr_caveats caveats;
    double clipped_s;
    tr_decay_content content;
} evidence;

static void apply_evidence(tr_band_figures *figures, const tr_decay *decay, const tr_band *band,
                           const evidence *known)
{
    if (known->kind == TR_SOURCE_INTERRUPTED_NOISE) {
        tr_doubt_interrupted_noise(figures);
    }
    tr_doubt_clipped(figures, known->clipped_s);
    tr_doubt_caveats(figures, decay, band, &known->caveats);
}

static void doubt_channel(tr_channel_analysis *result, tr_caveat_cause cause, evidence *known)
{
    tr_caveats_add_whole(&known->caveats, cause);
    tr_doubt_all(&result->broadband, TR_GRADE_UNCERTAIN, tr_caveat_reason(cause));
    for (size_t b = 0; b < result->bands; ++b) {
        tr_doubt_all(&result->band[b], TR_GRADE_UNCERTAIN, tr_caveat_reason(cause));
    }
}

static void judge_slopes(const tr_slopes *slopes, evidence *known, tr_channel_analysis *result)
{
    tr_doubt_faded_noise(slopes, result->bands, result->band);
    if (result->is_raw && tr_slopes_start_late(slopes, result->bands)) {
        doubt_channel(result, TR_CAVEAT_HELD, known);
    }
    if (tr_slopes_steepen(slopes, result->bands, result->is_raw)) {
        doubt_channel(result, TR_CAVEAT_STEEPENING, known);
    }
}

/* `known` may be NULL. */
static void analyze_bands(tr_excerpt *excerpt, tr_band_set band_set, evidence *known,
                          tr_channel_analysis *result)
{
    tr_slopes slopes[TR_MAX_BANDS] = {{0}};

    result->bands = tr_band_count(band_set);
    for (size_t b = 0; b < result->bands; ++b) {
        const tr_band band = tr_band_at(band_set, b);

        if (2.0 * band.high_hz >= excerpt->energy.rate_hz) {
            result->band[b] =
                tr_figures_missing(band.nominal_hz, "the sample rate is too low for this band");
            continue;
        }

        const tr_band_filter filter = tr_band_filter_for(band, excerpt->energy.rate_hz);

        tr_excerpt_filter(excerpt, &filter);

        const tr_decay decay = tr_decay_of(&excerpt->energy, filter.delay_s);

        result->band[b] = tr_figures_of(&decay, &excerpt->energy, &band);
        if (known) {
            const tr_slopes own = tr_slopes_of(&decay, &excerpt->energy, &result->band[b]);

            apply_evidence(&result->band[b], &decay, &band, known);
            if (tr_doubt_content(&result->band[b], known->content.band[b]) &&
                tr_band_is_covered(&decay, &band, &known->caveats)) {
                slopes[b] = own;
            }
        }
        if (known && band_set == TR_BANDS_OCTAVE) {
            result->modulation[b] = tr_modulation_of(&decay.floor, &excerpt->energy);
        }
    }
    if (known) {
        judge_slopes(slopes, known, result);
    }
}

/* An analysis by octave finds this on its way. */
static void measure_modulation(tr_excerpt *excerpt, tr_channel_analysis *result)
{
    for (size_t b = 0; b < TR_OCTAVE_BANDS; ++b) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, b);

        if (2.0 * band.high_hz < excerpt->energy.rate_hz) {
            const tr_band_filter filter = tr_band_filter_for(band, excerpt->energy.rate_hz);

            tr_excerpt_filter(excerpt, &filter);

            const tr_noise_floor floor = tr_noise_floor_of(&excerpt->energy);

            result->modulation[b] = tr_modulation_of(&floor, &excerpt->energy);
        }
    }
}

static tr_status examine_samples(const tr_excerpt *excerpt, const tr_decay *decay,
                                 tr_band_set band_set, evidence *known, tr_error *error)
{
    const float *const samples = excerpt->audio->samples[0] + excerpt->onset;
    const size_t frames = excerpt->end - excerpt->onset;
    const double rate_hz = excerpt->energy.rate_hz;
    size_t depth = 0;

    while (depth < decay->floor.end && tr_decay_share_after(decay, &excerpt->energy, depth) >
                                           tr_db_to_power(CONTENT_DEPTH_DB)) {
        depth = tr_schroeder_next_frame(depth);
    }

    /* A computed response has nothing between its echoes to take a spectrum of. */
    depth = excerpt->energy.is_whole ? 0 : depth;
    known->clipped_s = (double)tr_clipping_end(samples, frames, rate_hz) / rate_hz;
    TR_TRY(tr_decay_content_of(samples, tr_min_size(depth, frames), rate_hz, band_set,
                               &known->content, error));
    if (known->content.tonal) {
        tr_caveats_add_whole(&known->caveats, TR_CAVEAT_TONES);
    }
    return TR_OK;
}

static void mark_missing(tr_channel_analysis *result, tr_band_set band_set, const char *reason)
{
    result->broadband = tr_figures_missing(0, reason);
    result->bands = tr_band_count(band_set);
    for (size_t b = 0; b < result->bands; ++b) {
        result->band[b] = tr_figures_missing(tr_band_at(band_set, b).nominal_hz, reason);
    }
}

static tr_status analyze_channel(const tr_audio *audio, size_t channel, const tr_caveats *caveats,
                                 tr_band_set band_set, tr_channel_analysis *result, tr_error *error)
{
    evidence known = {.caveats = *caveats};
    tr_excerpt excerpt;

    TR_TRY(tr_source_of(audio, channel, &result->source, &known.caveats, error));
    known.kind = result->source.kind;

    const tr_audio stretch = tr_source_view(&result->source, audio, channel);

    TR_TRY(tr_excerpt_open(&excerpt, &stretch, 0, error));
    result->onset_s = (double)(result->source.start + excerpt.onset) / audio->rate_hz;

    const tr_decay decay = tr_decay_broadband(&excerpt);
    const tr_status status = examine_samples(&excerpt, &decay, band_set, &known, error);

    result->is_raw =
        known.kind == TR_SOURCE_IMPULSE && result->onset_s >= RAW_LEAD_S && decay.floor.noise > 0.0;

    /* Several sounds that ring as tones are a tune. */
    if (known.content.tonal && result->source.impulses > 1) {
        result->source.kind = TR_SOURCE_SUSTAINED;
    }
    if (result->source.kind == TR_SOURCE_SUSTAINED) {
        mark_missing(
            result, band_set,
            "this is no impulse response: the sound goes on, as a sweep, music or speech does");
    } else if (status == TR_OK) {
        result->broadband = tr_figures_of(&decay, &excerpt.energy, NULL);
        apply_evidence(&result->broadband, &decay, NULL, &known);
        tr_doubt_bandwidth(&result->broadband, &known.content, band_set);
        analyze_bands(&excerpt, band_set, &known, result);
        if (band_set != TR_BANDS_OCTAVE) {
            measure_modulation(&excerpt, result);
        }
    }
    result->caveats = known.caveats;
    tr_excerpt_close(&excerpt);
    return status;
}

tr_status tr_analyze(const tr_audio *audio, tr_band_set band_set, tr_analysis **analysis,
                     tr_error *error)
{
    return tr_analyze_with_caveats(audio, &(tr_caveats){0}, band_set, analysis, error);
}

tr_status tr_analyze_with_caveats(const tr_audio *audio, const tr_caveats *caveats,
                                  tr_band_set band_set, tr_analysis **analysis, tr_error *error)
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
        const tr_status status =
            analyze_channel(audio, c, caveats, band_set, &made->channel[c], error);

        if (status == TR_ERR_SIGNAL && ++silent < audio->channels) {
            mark_missing(&made->channel[c], band_set, "the channel is silent");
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
    tr_excerpt excerpt;

    TR_TRY(tr_excerpt_open(&excerpt, audio, TR_ALL_CHANNELS, error));

    const tr_decay decay = tr_decay_broadband(&excerpt);

    together->source = (tr_source){.kind = TR_SOURCE_IMPULSE, .impulses = 1, .end = audio->frames};
    together->onset_s = (double)excerpt.onset / audio->rate_hz;
    together->broadband = tr_figures_of(&decay, &excerpt.energy, NULL);
    analyze_bands(&excerpt, TR_BANDS_OCTAVE, NULL, together);
    tr_excerpt_close(&excerpt);
    return TR_OK;
}
