#include "acoustics/iso3382/analysis.h"

#include "acoustics/quality/content.h"
#include "acoustics/quality/events.h"
#include "acoustics/quality/grading.h"
#include "acoustics/signal/clipping.h"
#include "base/maths.h"

#include <stdlib.h>

static const double RAW_LEAD_S = 0.1; /* an edited response starts sooner */

/* What is known of a channel besides its decays. */
typedef struct {
    double clipped_s;
    tr_decay_content content;
    tr_decay_grid grid;
} evidence;

static tr_late_sound late_sound_of(const tr_decay *decay, const tr_energy *energy)
{
    const size_t first = tr_frames(TR_EARLY_MUSIC_S, energy->rate_hz);
    const double late = tr_decay_share_after(decay, energy, first);
    const size_t end = tr_max_size(
        tr_decay_frame_at(decay, energy, late * tr_db_to_power(TR_BODY_DB)), decay->delay + first);

    return (tr_late_sound){.end_s = (double)end / energy->rate_hz,
                           .lost = tr_decay_share_after(decay, energy, end - decay->delay) / late,
                           .noise = decay->floor.noise,
                           .is_filtered = decay->is_filtered};
}

/* `band` is NULL for broadband. */
static void apply_evidence(tr_band_figures *figures, const tr_decay *decay, const tr_band *band,
                           const evidence *known, const tr_channel_analysis *result)
{
    if (result->source.kind == TR_SOURCE_INTERRUPTED_NOISE) {
        tr_doubt(figures, TR_LATE_TIMES, TR_GRADE_UNCERTAIN,
                 "from a single decay of interrupted noise, which varies from one to the next");
        tr_doubt(figures, TR_EARLY_FIGURES, TR_GRADE_MISSING,
                 "this is interrupted noise, which gives only T20 and T30");
    }
    if (known->clipped_s > 0.0) {
        /* The lines of T20 and T30 start together, and may do so after the clipping. */
        const bool spares_lines = decay->fit[TR_FIGURE_T20].line.from_s >= known->clipped_s;

        tr_doubt(figures, spares_lines ? TR_EARLY_FIGURES : TR_ALL_BUT_RANGE, TR_GRADE_UNCERTAIN,
                 tr_caveat_reason(TR_CAVEAT_CLIPPING));
    }
    tr_doubt_caveats(figures, decay, band, &result->caveats);
}

/* `known` may be NULL. With it, the octaves also give the grid, the modulation and the late sound.
 */
static void analyze_band(tr_excerpt *excerpt, tr_band_set set, size_t b, evidence *known,
                         tr_channel_analysis *result)
{
    const tr_band band = tr_band_at(set, b);

    if (!tr_band_fits(band, excerpt->part.rate_hz)) {
        result->band[b] =
            tr_figures_missing(band.nominal_hz, "the sample rate is too low for this band");
        return;
    }

    const tr_band_filter filter = tr_band_filter_for(band, excerpt->part.rate_hz);
    const tr_energy energy = tr_excerpt_band(excerpt, set, b);
    const tr_decay decay = tr_decay_of(&energy, filter.delay_s);

    result->band[b] = tr_figures_of(&decay, &energy, &band);
    if (known) {
        apply_evidence(&result->band[b], &decay, &band, known, result);
        tr_doubt(&result->band[b], TR_ALL_BUT_RANGE, known->content.band[b].grade,
                 known->content.band[b].reason);
    }
    if (known && set == TR_BANDS_OCTAVE) {
        tr_grid_band_of(excerpt, &filter, &energy, &decay.floor.model, &known->grid.band[b]);
        result->modulation[b] = tr_modulation_of(&decay, &energy);
        result->late[b] = late_sound_of(&decay, &energy);
    }
}

static void analyze_bands(tr_excerpt *excerpt, tr_band_set set, evidence *known,
                          tr_channel_analysis *result)
{
    result->bands = tr_band_count(set);
    for (size_t turn = 0; turn < result->bands; ++turn) {
        analyze_band(excerpt, set, tr_band_in_turn(set, turn), known, result);
    }
}

/* For a response whose making is not known. */
static void judge_recording(tr_excerpt *excerpt, tr_decay_grid *grid, tr_channel_analysis *result)
{
    const size_t per_octave = result->bands / TR_OCTAVE_BANDS;
    const size_t loudest = tr_loudest_octave(grid); /* it stands for the broadband decay */

    tr_doubt_faded_noise(grid, loudest, &result->broadband);
    for (size_t b = 0; b < result->bands; ++b) {
        tr_doubt_faded_noise(grid, b / per_octave, &result->band[b]);
    }
    tr_grid_add_treble(grid, excerpt);

    const tr_decay_event event = tr_find_event(grid);

    for (size_t b = 0; b < result->bands; ++b) {
        tr_doubt_event(grid, event, b / per_octave, &result->band[b]);
    }
    if (tr_doubt_event(grid, event, loudest, &result->broadband)) {
        tr_caveats_add_whole(&result->caveats, tr_event_cause(event));
    }
}

static void mark_missing(tr_channel_analysis *result, tr_band_set band_set, const char *reason)
{
    result->broadband = tr_figures_missing(0, reason);
    result->bands = tr_band_count(band_set);
    for (size_t b = 0; b < result->bands; ++b) {
        result->band[b] = tr_figures_missing(tr_band_at(band_set, b).nominal_hz, reason);
    }
}

static tr_status analyze_excerpt(tr_excerpt *excerpt, tr_band_set set, tr_channel_analysis *result,
                                 tr_error *error)
{
    const tr_audio sound = tr_part_of(&excerpt->part, 0, excerpt->onset, excerpt->end);
    const tr_energy *const energy = &excerpt->energy;
    const tr_decay decay = tr_decay_broadband(excerpt);
    const bool is_impulse = result->source.kind == TR_SOURCE_IMPULSE;
    evidence known = {.clipped_s = 0.0};

    /* A computed response has nothing between its echoes to take a spectrum of. */
    const size_t body =
        energy->is_whole ? 0 : tr_decay_frame_at(&decay, energy, tr_db_to_power(TR_BODY_DB));

    TR_TRY(tr_decay_content_of(sound.samples[0], body, sound.rate_hz, set, &known.content, error));
    if (!result->caveats.is_swept) {
        known.clipped_s =
            (double)tr_clipping_end(sound.samples[0], sound.frames, sound.rate_hz) / sound.rate_hz;
        if (known.content.tonal) {
            tr_caveats_add_whole(&result->caveats, TR_CAVEAT_TONES);
        }
    }
    result->onset_s = (double)(result->source.start + excerpt->onset) / sound.rate_hz;
    result->is_raw = is_impulse && result->onset_s >= RAW_LEAD_S && decay.floor.noise > 0.0;

    /* Several sounds that ring as tones are a tune. */
    if (result->source.kind == TR_SOURCE_SUSTAINED ||
        (known.content.tonal && result->source.impulses > 1)) {
        result->source.kind = TR_SOURCE_SUSTAINED;
        mark_missing(
            result, set,
            "this is no impulse response: the sound goes on, as a sweep, music or speech does");
        return TR_OK;
    }
    result->broadband = tr_figures_of(&decay, energy, NULL);
    result->late[TR_OCTAVE_BANDS] = late_sound_of(&decay, energy);
    apply_evidence(&result->broadband, &decay, NULL, &known, result);
    if (known.content.is_narrow) {
        tr_doubt(&result->broadband, TR_ALL_BUT_RANGE, TR_GRADE_UNCERTAIN,
                 "the response covers only part of the spectrum");
    }
    analyze_bands(excerpt, TR_BANDS_OCTAVE, &known, result);
    if (set != TR_BANDS_OCTAVE) {
        analyze_bands(excerpt, set, &known, result);
    }
    if (!result->caveats.is_swept && is_impulse) {
        judge_recording(excerpt, &known.grid, result);
    }
    return TR_OK;
}

static tr_status analyze_channel(const tr_audio *audio, size_t channel, const tr_caveats *caveats,
                                 tr_band_set set, tr_channel_analysis *result, tr_error *error)
{
    tr_excerpt excerpt;

    result->caveats = *caveats;
    TR_TRY(tr_source_of(audio, channel, &result->source, &result->caveats, error));

    const tr_audio stretch = tr_source_view(&result->source, audio, channel);

    TR_TRY(tr_excerpt_open(&excerpt, &stretch, 0, error));

    const tr_status status = analyze_excerpt(&excerpt, set, result, error);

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
    *made = (tr_analysis){audio->rate_hz, band_set, audio->channels};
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
    tr_channel_analysis *const together = malloc(sizeof *together);
    const tr_status status =
        together ? tr_analyze_together(audio, together, error) : tr_fail_memory(error);

    if (status == TR_OK) {
        *time_s = 0.5 * (tr_reverberation_time(tr_band_named(together, 500))->value +
                         tr_reverberation_time(tr_band_named(together, 1000))->value);
    }
    free(together);
    return status;
}

const tr_band_figures *tr_band_named(const tr_channel_analysis *channel, unsigned nominal_hz)
{
    const tr_band_figures *band = channel->band;

    while (band->nominal_hz != nominal_hz) {
        ++band;
    }
    return band;
}
