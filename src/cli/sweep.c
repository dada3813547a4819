#include "acoustics/sweep/excitation.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "cli/subcommands.h"
#include "files/audio/writer.h"
#include "measure/description.h"

static const double DEFAULT_RATE_HZ = 48000.0;

static const tr_flag flags[] = {
    {"rate", "HZ", "the sample rate (default 48000)"},
    {"loudspeakers", "N", "channels that play in turn; 2 for a true-stereo response (default 1)"},
    {"bits", "16|24|32|float", "the sample format (default 24, which most players take)"},
    {"force", NULL, "replace OUT if it exists"},
    {NULL, NULL, NULL},
};

static const tr_flag_group file_flags = {"File", flags};

static tr_status write_rounds(const char *path, const tr_audio *round, size_t repeats,
                              const tr_write_options *options, tr_error *error)
{
    tr_audio_writer *writer = NULL;
    tr_status status = TR_OK;

    TR_TRY(tr_audio_writer_open(path, round->rate_hz, round->channels, options, &writer, error));
    for (size_t i = 0; i < repeats && status == TR_OK; ++i) {
        status = tr_audio_writer_write(writer, (const float *const *)round->samples, round->frames,
                                       error);
    }
    if (status != TR_OK) {
        tr_audio_writer_abort(writer);
        return status;
    }
    return tr_audio_writer_finish(writer, error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_measure_settings settings = tr_measure_defaults();
    double rate_hz = DEFAULT_RATE_HZ;
    size_t format = TR_SAMPLES_24;
    tr_metadata metadata = {0};
    tr_audio *round = NULL;

    TR_TRY(tr_sweep_flags_read(call, &settings, error));
    TR_TRY(tr_call_rate(call, &rate_hz, error));
    TR_TRY(
        tr_call_count(call, "loudspeakers", 1, TR_MAX_LOUDSPEAKERS, &settings.loudspeakers, error));
    TR_TRY(tr_call_choice(call, "bits", tr_sample_format_names, &format, error));
    TR_TRY(tr_sweep_round(&settings.sweep, settings.loudspeakers, rate_hz, &round, error));

    tr_metadata_add_program(&metadata);
    tr_metadata_add_sweep(&metadata, &settings.sweep, rate_hz);
    tr_metadata_add(&metadata, "repeats", "%zu", settings.repeats);

    const tr_write_options options = {.format = (tr_sample_format)format,
                                      .exact_format = tr_call_has(call, "bits"),
                                      .force = tr_call_has(call, "force"),
                                      .most_frames = settings.repeats * round->frames,
                                      .comment = metadata.text,
                                      .notices = &tr_console_notices};
    const tr_status status =
        write_rounds(call->operands[0], round, settings.repeats, &options, error);

    tr_audio_free(round);
    return status;
}

const tr_subcommand tr_sweep_subcommand = {
    .name = "sweep",
    .operands = "OUT",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "write a sweep, to measure a room with a phone or a hand recorder",
    .description =
        "Writes an exponential sine sweep between two marker chirps. Start a recorder, play the "
        "whole file through a loudspeaker, stop the recorder after the last chirp, and give both "
        "files to 'tailroom deconvolve'. The chirps show how far the two clocks drift apart.",
    .example = "tailroom sweep sweep.wav\n"
               "tailroom sweep cathedral-sweep.wav --seconds 20 --wait 12 --repeats 3",
    .groups = {&tr_sweep_flags, &file_flags},
    .run = run};
