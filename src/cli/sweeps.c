/* `sweep` and `deconvolve`: measuring with a player and a recorder that are not connected. */
#include "acoustics/sweep/excitation.h"
#include "cli/subcommands.h"
#include "files/audio/whole_file.h"
#include "files/audio/writer.h"
#include "measure/archive.h"
#include "measure/calibration_file.h"
#include "measure/description.h"
#include "report/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double DEFAULT_RATE_HZ = 48000.0;
static const tr_range DRIFT_RANGE = {TR_UNIT_NONE, -5000.0, 5000.0};

const tr_flag_group tr_sweep_flags = {
    "Sweep",
    {
        {"seconds", "S", "the sweep's length; twice as long gives 3 dB more range (default 10)"},
        {"from", "HZ", "where it starts (default 20)"},
        {"to", "HZ", "where it ends (default 22k, or as high as the rate allows)"},
        {"level", "DB", "its peaks, in dBFS (default -12)"},
        {"wait", "S", "the silence after it, for the room to die away in (default 5)"},
        {"repeats", "N", "how many sweeps to play and average (default 1)"},
    }};

tr_status tr_sweep_flags_read(const tr_call *call, tr_measure_settings *settings, tr_error *error)
{
    tr_sweep_spec *const spec = &settings->sweep;

    TR_TRY(tr_call_number(call, "seconds", tr_sweep_seconds_range, &spec->seconds, error));
    TR_TRY(tr_call_number(call, "from", tr_sweep_hz_range, &spec->from_hz, error));
    TR_TRY(tr_call_number(call, "to", tr_sweep_hz_range, &spec->to_hz, error));
    TR_TRY(tr_call_number(call, "level", tr_sweep_level_range, &spec->level_db, error));
    TR_TRY(tr_call_number(call, "wait", tr_sweep_wait_range, &spec->wait_s, error));
    TR_TRY(tr_call_count(call, "repeats", 1, TR_MAX_REPEATS, &settings->repeats, error));
    return tr_sweep_check(spec, TR_MAX_RATE_HZ, error);
}

static const tr_flag_group FILE_FLAGS = {
    "File",
    {
        {"rate", "HZ", "the sample rate (default 48000)"},
        {"loudspeakers", "N",
         "channels that play in turn; 2 for a true-stereo response (default 1)"},
        {"bits", "16|24|32|float", "the sample format (default 24, which most players take)"},
        {"force", NULL, "replace OUT if it exists"},
    }};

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

static tr_status run_sweep(const tr_call *call, tr_error *error)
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
    .summary = "write a sweep, to measure a room with a phone or a hand recorder",
    .description =
        "Writes an exponential sine sweep between two marker chirps. Start a recorder, play the "
        "whole file through a loudspeaker, stop the recorder after the last chirp, and give both "
        "files to 'tailroom deconvolve'. The chirps show how far the two clocks drift apart.",
    .example = "tailroom sweep sweep.wav\n"
               "tailroom sweep cathedral-sweep.wav --seconds 20 --wait 12 --repeats 3",
    .groups = {&tr_sweep_flags, &FILE_FLAGS},
    .run = run_sweep,
};

enum {
    SWEEP,
    RECORDING,
    OUT,
};

static const tr_flag_group DECONVOLVE_FLAGS = {
    "Options",
    {
        {"channels", "LIST",
         "the recording's channels to use, from 1 and in this order (default all)"},
        {"loopback", NULL, "the last of them came by cable from the player, and is the reference"},
        {"calibration", "FILE", "the microphone's calibration: rows of frequency and dB"},
        {"drift", "PPM", "how fast the recorder's clock ran, in place of what the markers show"},
        {"force", NULL, "replace OUT if it exists"},
    }};

typedef struct {
    tr_deconvolve_options options;
    tr_calibration *calibration;
    tr_audio *played;
    tr_audio *recording;
    tr_audio chosen; /* a view of the recording */
    tr_audio *response;
    tr_sweep_findings findings;
    tr_analysis *analysis;
} job;

/* A recording that `measure` kept says itself whether it has a loopback. */
static tr_status read_recording(const tr_call *call, job *work, tr_error *error)
{
    tr_audio_reader *reader = NULL;

    TR_TRY(tr_audio_reader_open(call->operands[RECORDING], &tr_console_notices, &reader, error));
    work->options.loopback = tr_call_has(call, "loopback") ||
                             (!tr_call_has(call, "channels") &&
                              strstr(tr_audio_reader_comment(reader), "\nloopback=yes\n"));

    const tr_status status = tr_audio_read_all(reader, INFINITY, &work->recording, error);

    if (status == TR_OK) {
        work->options.lossy_bit_rate =
            CHAR_BIT * (double)tr_audio_reader_info(reader)->coded_bytes /
            tr_audio_seconds(work->recording) / (double)work->recording->channels;
    }
    tr_audio_reader_free(reader);
    return status;
}

static tr_status choose_channels(const tr_call *call, const tr_audio *recording, tr_audio *chosen,
                                 tr_error *error)
{
    size_t channels[TR_MAX_CHANNELS];

    *chosen = (tr_audio){.rate_hz = recording->rate_hz,
                         .frames = recording->frames,
                         .channels = recording->channels};
    TR_TRY(tr_call_channels(call, recording->channels, channels, &chosen->channels, error));
    for (size_t i = 0; i < chosen->channels; ++i) {
        chosen->samples[i] = recording->samples[tr_call_has(call, "channels") ? channels[i] : i];
    }
    return TR_OK;
}

static tr_status read_inputs(const tr_call *call, job *work, tr_error *error)
{
    const char *const calibration_path = tr_call_text(call, "calibration");
    const tr_write_options target = {.force = tr_call_has(call, "force")};

    work->options.warnings = &tr_console_notices;
    work->options.drift_given = tr_call_has(call, "drift");
    TR_TRY(tr_call_number(call, "drift", DRIFT_RANGE, &work->options.drift_ppm, error));
    TR_TRY(tr_audio_writer_check(call->operands[OUT], &target, error));
    if (calibration_path) {
        TR_TRY(tr_calibration_read(calibration_path, &work->calibration, error));
        work->options.calibration = work->calibration;
    }
    TR_TRY(tr_audio_read(call->operands[SWEEP], &tr_console_notices, &work->played, error));
    TR_TRY(read_recording(call, work, error));
    return choose_channels(call, work->recording, &work->chosen, error);
}

static tr_status save(const tr_call *call, const job *work, tr_error *error)
{
    tr_metadata metadata = {0};

    tr_metadata_add_program(&metadata);
    tr_metadata_add(&metadata, "method", "sweep");
    tr_metadata_add_file(&metadata, "sweep", call->operands[SWEEP]);
    tr_metadata_add_file(&metadata, "recording", call->operands[RECORDING]);
    tr_metadata_add_file(&metadata, "calibration", tr_call_text(call, "calibration"));
    if (tr_call_has(call, "channels")) {
        tr_metadata_add(&metadata, "channels", "%s", tr_call_text(call, "channels"));
    }
    tr_metadata_add(&metadata, "loopback", "%s", work->options.loopback ? "yes" : "no");
    tr_metadata_add_findings(&metadata, &work->findings);
    tr_metadata_add_caveats(&metadata, &work->findings.caveats);
    tr_metadata_add_distortion(&metadata, &work->findings.distortion.curve);
    return tr_archive_write(call->operands[OUT], work->response, &metadata,
                            tr_call_has(call, "force"), &tr_console_notices, error);
}

static void print_line(void *out, const char *text)
{
    fprintf(out, "%s\n", text);
}

static tr_status deconvolve(const tr_call *call, job *work, tr_error *error)
{
    /* Standard output may be taken by the audio. */
    FILE *const out = strcmp(call->operands[OUT], "-") == 0 ? stderr : stdout;

    TR_TRY(read_inputs(call, work, error));

    const tr_status status = tr_deconvolve(work->played, &work->chosen, &work->options,
                                           &work->response, &work->findings, error);

    if (status != TR_OK) {
        tr_error_prefix(error, "%s and %s", call->operands[SWEEP], call->operands[RECORDING]);
        return status;
    }
    TR_TRY(save(call, work, error));
    tr_tell_findings(&work->findings, &(tr_notices){print_line, out});
    fputc('\n', out);
    TR_TRY(tr_analyze_with_caveats(work->response, &work->findings.caveats, TR_BANDS_OCTAVE,
                                   &work->analysis, error));
    return tr_table_print_audio(out, call->operands[OUT], work->response, work->analysis, error);
}

static tr_status run_deconvolve(const tr_call *call, tr_error *error)
{
    job work = {0};
    const tr_status status = deconvolve(call, &work, error);

    tr_analysis_free(work.analysis);
    tr_audio_free(work.response);
    tr_audio_free(work.recording);
    tr_audio_free(work.played);
    free(work.calibration);
    return status;
}

const tr_subcommand tr_deconvolve_subcommand = {
    .name = "deconvolve",
    .operands = "SWEEP RECORDING OUT",
    .churns_memory = true,
    .summary = "turn a recording of a sweep into the room's response",
    .description =
        "SWEEP is the file that was played, from 'tailroom sweep' or from any other program. "
        "RECORDING may start at any time, have another sample rate and several channels, and hold "
        "the sweep several times. OUT gets the response at its true gain, and the room's figures "
        "are printed.",
    .example = "tailroom deconvolve sweep.wav phone.wav hall.wav\n"
               "tailroom deconvolve sweep.wav take.wav club.wav --channels 1 --calibration mic.txt",
    .groups = {&DECONVOLVE_FLAGS},
    .run = run_deconvolve,
};
