#include "acoustics/iso3382/analysis.h"

#include "acoustics/quality/doubts.h"
#include "acoustics/quality/events.h"
#include "acoustics/quality/grading.h"
#include "acoustics/signal/clipping.h"
#include "base/maths.h"

#include <stdlib.h>

static const double CONTENT_DEPTH_DB = -30.0; /* the stretch that carries EDT, T20 and clarity */
static const double RAW_LEAD_S = 0.1;         /* an edited response starts sooner */

/* Its decay is over first, so its noise shows a moving gain best. */
static const tr_band TREBLE = {.low_hz = 11200.0, .high_hz = 20000.0};

/* What is known of a channel besides its decays. */
typedef struct {
    tr_source_kind kind;
    tr_caveats caveats;
    double clipped_s;
    tr_decay_content content;
    tr_decay_grid grid;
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

static bool fits_rate(tr_band band, const tr_excerpt *excerpt)
{
    return 2.0 * band.high_hz < excerpt->energy.rate_hz;
}

/* Leaves the excerpt filtered. `cells` may be NULL. */
static tr_decay decay_in(tr_excerpt *excerpt, tr_band band, tr_grid_band *cells)
{
    const tr_band_filter filter = tr_band_filter_for(band, excerpt->energy.rate_hz);

    tr_excerpt_filter(excerpt, &filter);

    const tr_decay decay = tr_decay_of(&excerpt->energy, filter.delay_s);

    if (cells) {
        tr_grid_band_of(excerpt, &filter, &decay.floor, cells);
    }
    return decay;
}

/* `known` may be NULL. With it, the octaves also give the grid and the modulation. */
static void analyze_bands(tr_excerpt *excerpt, tr_band_set band_set, evidence *known,
                          tr_channel_analysis *result)
{
    const bool fills_grid = known && band_set == TR_BANDS_OCTAVE;

    result->bands = tr_band_count(band_set);
    for (size_t b = 0; b < result->bands; ++b) {
        const tr_band band = tr_band_at(band_set, b);

        if (!fits_rate(band, excerpt)) {
            result->band[b] =
                tr_figures_missing(band.nominal_hz, "the sample rate is too low for this band");
            continue;
        }

        const tr_decay decay = decay_in(excerpt, band, fills_grid ? &known->grid.band[b] : NULL);

        result->band[b] = tr_figures_of(&decay, &excerpt->energy, &band);
        if (known) {
            apply_evidence(&result->band[b], &decay, &band, known);
            tr_doubt_content(&result->band[b], known->content.band[b]);
        }
        if (fills_grid) {
            result->modulation[b] = tr_modulation_of(&decay.floor, &excerpt->energy);
        }
    }
}

/* For a response whose making is not known. */
static void judge_recording(tr_excerpt *excerpt, evidence *known, tr_channel_analysis *result)
{
    const size_t per_octave = result->bands / TR_OCTAVE_BANDS;
    tr_decay_grid *const grid = &known->grid;
    const size_t loudest = tr_loudest_octave(grid); /* it stands for the broadband decay */

    tr_doubt_faded_noise(grid, loudest, &result->broadband);

    for (size_t b = 0; b < result->bands; ++b) {
        tr_doubt_faded_noise(grid, b / per_octave, &result->band[b]);
    }
    if (grid->band[loudest].lead > 0.0 && fits_rate(TREBLE, excerpt)) {
        decay_in(excerpt, TREBLE, &grid->band[TR_OCTAVE_BANDS]);
    }

    const tr_decay_event event = tr_find_event(grid);

    for (size_t b = 0; b < result->bands; ++b) {
        tr_doubt_event(grid, event, b / per_octave, &result->band[b]);
    }
    if (tr_doubt_event(grid, event, loudest, &result->broadband)) {
        tr_caveats_add_whole(&known->caveats, tr_event_cause(event));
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

    TR_TRY(tr_decay_content_of(samples, tr_min_size(depth, frames), rate_hz, band_set,
                               &known->content, error));
    if (known->caveats.is_swept) {
        return TR_OK;
    }
    known->clipped_s = (double)tr_clipping_end(samples, frames, rate_hz) / rate_hz;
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
        analyze_bands(&excerpt, TR_BANDS_OCTAVE, &known, result);
        if (band_set != TR_BANDS_OCTAVE) {
            analyze_bands(&excerpt, band_set, &known, result);
        }
        if (!caveats->is_swept && known.kind == TR_SOURCE_IMPULSE) {
            judge_recording(&excerpt, &known, result);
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

tr_status tr_middle_decay_time(const tr_audio *audio, double *time_s, tr_error *error)
{
    static const size_t octaves[] = {3, 4};
    const size_t count = TR_COUNT(octaves);
    tr_excerpt excerpt;

    TR_TRY(tr_excerpt_open(&excerpt, audio, TR_ALL_CHANNELS, error));
    *time_s = 0.0;
    for (size_t i = 0; i < count; ++i) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octaves[i]);
        const tr_decay decay = decay_in(&excerpt, band, NULL);
        const tr_band_figures figures = tr_figures_of(&decay, &excerpt.energy, &band);

        *time_s += tr_reverberation_time(&figures)->value / (double)count;
    }
    tr_excerpt_close(&excerpt);
    return TR_OK;
}
