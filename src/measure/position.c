#include "measure/position.h"

#include "measure/archive.h"

static bool is_sustained(const tr_analysis *analysis)
{
    bool sustained = false;

    for (size_t c = 0; c < analysis->channels; ++c) {
        const tr_channel_analysis *const channel = &analysis->channel[c];

        if (channel->broadband.figure[TR_FIGURE_RANGE].grade != TR_GRADE_MISSING) {
            return false;
        }
        sustained = sustained || channel->source.kind == TR_SOURCE_SUSTAINED;
    }
    return sustained;
}

/* The channel with the most range. */
static const tr_channel_analysis *clearest(const tr_analysis *analysis)
{
    const tr_channel_analysis *best = analysis->channel;

    for (size_t c = 1; c < analysis->channels; ++c) {
        const tr_figure *const range = &analysis->channel[c].broadband.figure[TR_FIGURE_RANGE];

        if (range->grade != TR_GRADE_MISSING &&
            !(range->value <= best->broadband.figure[TR_FIGURE_RANGE].value)) {
            best = &analysis->channel[c];
        }
    }
    return best;
}

static tr_status keep_stretch(const char *path, tr_audio *whole, const tr_notices *notices,
                              tr_position *position, tr_error *error)
{
    const tr_channel_analysis *const channel = clearest(position->analysis);
    const tr_source *const source = &channel->source;

    if (source->impulses > 1) {
        tr_notify(notices, "%s holds %zu impulses; the figures are of the clearest, at %.2f s",
                  path, source->impulses, channel->onset_s);
    } else if (source->kind == TR_SOURCE_INTERRUPTED_NOISE) {
        tr_notify(notices, "%s is interrupted noise; the figures are of its decay from %.2f s",
                  path, channel->onset_s);
    }
    if (source->end - source->start == whole->frames) {
        position->audio = tr_audio_share(whole);
        return TR_OK;
    }
    return tr_audio_slice(whole, (ptrdiff_t)source->start, source->end - source->start,
                          &position->audio, error);
}

static tr_status analyze(const char *path, const tr_archived *file, tr_band_set band_set,
                         bool among_others, const tr_notices *notices, tr_position *position,
                         tr_error *error)
{
    if (among_others && file->is_companion) {
        tr_notify(notices, "%s is left out: it is the raw recording or the sweep of a measurement",
                  path);
        return TR_OK;
    }
    TR_TRY(
        tr_analyze_with_caveats(file->audio, &file->caveats, band_set, &position->analysis, error));
    if (file->is_coded && clearest(position->analysis)->is_raw) {
        tr_notify(notices,
                  "%s may come from a phone, whose automatic gain can spoil even figures that are "
                  "graded good; switch it off, or use 'tailroom sweep' and 'tailroom deconvolve'",
                  path);
    }
    if (!is_sustained(position->analysis)) {
        return keep_stretch(path, file->audio, notices, position, error);
    }
    tr_notify(notices,
              "%s %s no impulse response; if it is the recording of a sweep, 'tailroom "
              "deconvolve' makes one of it",
              path, among_others ? "is left out: it is" : "is");
    if (among_others) {
        tr_position_clear(position);
    } else {
        position->audio = tr_audio_share(file->audio);
    }
    return TR_OK;
}

/* Replaces the audio by the channels that were chosen, if any were. */
static tr_status choose_channels(const tr_report_options *options, tr_audio **audio,
                                 tr_error *error)
{
    tr_audio *const whole = *audio;
    tr_audio view = {
        .rate_hz = whole->rate_hz, .channels = options->channels, .frames = whole->frames};
    tr_audio *chosen = NULL;

    if (options->channels == 0) {
        return TR_OK;
    }
    for (size_t c = 0; c < options->channels; ++c) {
        if (options->channel[c] >= whole->channels) {
            return tr_fail(error, TR_ERR_FILE,
                           "--channels asks for channel %zu, but the file has %zu",
                           options->channel[c] + 1, whole->channels);
        }
        view.samples[c] = whole->samples[options->channel[c]];
    }
    TR_TRY(tr_audio_slice(&view, 0, view.frames, &chosen, error));
    tr_audio_free(whole);
    *audio = chosen;
    return TR_OK;
}

tr_status tr_position_read(const char *path, const tr_report_options *options, bool among_others,
                           const tr_notices *notices, tr_position *position, tr_error *error)
{
    tr_archived file;

    *position = (tr_position){0};
    TR_TRY(tr_archive_read(path, notices, &file, error));

    tr_status status = choose_channels(options, &file.audio, error);

    if (status == TR_OK) {
        status = analyze(path, &file, options->band_set, among_others, notices, position, error);
    }
    if (status == TR_OK && position->analysis) {
        status =
            tr_report_new(path, file.audio, position->analysis, options, &position->report, error);
    }
    if (position->report) {
        position->report->distortion = file.distortion;
    }
    if (status != TR_OK) {
        tr_error_prefix(error, "%s", path);
        tr_position_clear(position);
    }
    tr_audio_free(file.audio);
    return status;
}

void tr_position_clear(tr_position *position)
{
    tr_report_free(position->report);
    tr_analysis_free(position->analysis);
    tr_audio_free(position->audio);
    *position = (tr_position){0};
}
