#include "measure/position.h"

#include "acoustics/signal/clipping.h"
#include "files/audio/whole_file.h"
#include "measure/archive.h"

#include <string.h>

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

/* Their comments are that of the response, less the findings and the name of the recording. */
static bool is_recording_or_sweep(const char *path, const char *comment)
{
    return (strstr(path, TR_RECORDING_ENDING) || strstr(path, TR_SWEEP_ENDING)) &&
           tr_metadata_find(comment, "date") && !tr_metadata_find(comment, "recording") &&
           !tr_metadata_find(comment, "sweeps_averaged");
}

/* A view of the channels that were chosen, or else of all. */
static tr_status choose_channels(const tr_report_options *options, const tr_audio *whole,
                                 tr_audio *view, tr_error *error)
{
    *view = (tr_audio){.rate_hz = whole->rate_hz, .frames = whole->frames};
    view->channels = options->channels ? options->channels : whole->channels;
    for (size_t c = 0; c < view->channels; ++c) {
        const size_t chosen = options->channels ? options->channel[c] : c;

        if (chosen >= whole->channels) {
            return tr_fail(error, TR_ERR_FILE,
                           "--channels asks for channel %zu, but the file has %zu", chosen + 1,
                           whole->channels);
        }
        view->samples[c] = whole->samples[chosen];
    }
    return TR_OK;
}

static tr_status analyze(const char *path, const tr_audio_file *file,
                         const tr_report_options *options, bool among_others,
                         const tr_notices *notices, tr_position *position, tr_error *error)
{
    const bool is_coded = file->info.coded_bytes > 0; /* perhaps with losses, as a phone's is */
    tr_caveats caveats = tr_metadata_caveats(file->info.comment);
    tr_audio audio;

    TR_TRY(choose_channels(options, file->audio, &audio, error));
    if (among_others && is_recording_or_sweep(path, file->info.comment)) {
        tr_notify(notices, "%s is left out: it is the raw recording or the sweep of a measurement",
                  path);
        return TR_OK;
    }
    if (is_coded && tr_clipped_before_coding(file->audio)) {
        tr_caveats_add_whole(&caveats, TR_CAVEAT_CLIPPING);
    }
    TR_TRY(
        tr_analyze_with_caveats(&audio, &caveats, options->band_set, &position->analysis, error));

    const tr_channel_analysis *const channel = clearest(position->analysis);
    const bool sustained = is_sustained(position->analysis);
    const size_t start = sustained ? 0 : channel->source.start;
    const size_t end = sustained ? audio.frames : channel->source.end;

    if (is_coded && channel->is_raw) {
        tr_notify(notices,
                  "%s may come from a phone, whose automatic gain can spoil even figures that are "
                  "graded good; switch it off, or use 'tailroom sweep' and 'tailroom deconvolve'",
                  path);
    }
    if (sustained) {
        tr_notify(notices,
                  "%s %s no impulse response; if it is the recording of a sweep, 'tailroom "
                  "deconvolve' makes one of it",
                  path, among_others ? "is left out: it is" : "is");
    } else if (channel->source.impulses > 1) {
        tr_notify(notices, "%s holds %zu impulses; the figures are of the clearest, at %.2f s",
                  path, channel->source.impulses, channel->onset_s);
    } else if (channel->source.kind == TR_SOURCE_INTERRUPTED_NOISE) {
        tr_notify(notices, "%s is interrupted noise; the figures are of its decay from %.2f s",
                  path, channel->onset_s);
    }
    if (sustained && among_others) {
        tr_position_clear(position);
        return TR_OK;
    }
    TR_TRY(tr_report_new(path, &audio, position->analysis, options, &position->report, error));
    position->report->distortion = tr_metadata_distortion(file->info.comment);
    return tr_audio_slice(&audio, (ptrdiff_t)start, end - start, &position->audio, error);
}

tr_status tr_position_read(const char *path, const tr_report_options *options, bool among_others,
                           const tr_notices *notices, tr_position *position, tr_error *error)
{
    tr_audio_file file;

    *position = (tr_position){0};
    TR_TRY(tr_audio_file_read(path, HUGE_VAL, notices, &file, error));

    const tr_status status = analyze(path, &file, options, among_others, notices, position, error);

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
