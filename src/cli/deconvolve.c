#include "cli/console.h"
#include "cli/subcommands.h"
#include "cli/work_memory.h"
#include "files/audio/whole_file.h"
#include "measure/archive.h"
#include "measure/calibration_file.h"
#include "report/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SWEEP,
    RECORDING,
    OUT,
    OPERANDS
};

static const tr_range DRIFT_RANGE = {TR_UNIT_NONE, -5000.0, 5000.0};

static const tr_flag flags[] = {
    {"channels", "LIST", "the recording's channels to use, from 1 and in this order (default all)"},
    {"loopback", NULL, "the last of them came by cable from the player, and is the reference"},
    {"calibration", "FILE", "the microphone's calibration: rows of frequency and dB"},
    {"drift", "PPM", "how fast the recorder's clock ran, in place of what the markers show"},
    {"force", NULL, "replace OUT if it exists"},
    {NULL, NULL, NULL},
};

static const tr_flag_group own_flags = {"Options", flags};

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

static tr_status choose_channels(const char *list, const tr_audio *recording, tr_audio *chosen,
                                 tr_error *error)
{
    *chosen = (tr_audio){.rate_hz = recording->rate_hz, .frames = recording->frames};
    if (!list) {
        chosen->channels = recording->channels;
        memcpy(chosen->samples, recording->samples, sizeof chosen->samples);
        return TR_OK;
    }
    for (const char *at = list; *at || chosen->channels == 0; at += strspn(at, ", ")) {
        char *end = NULL;
        const unsigned long number = strtoul(at, &end, 10);

        if (number < 1 || number > recording->channels || chosen->channels == TR_MAX_CHANNELS) {
            return tr_fail(error, TR_ERR_VALUE,
                           "--channels: '%s' does not fit the recording; give numbers from 1 to "
                           "%zu, separated by commas",
                           list, recording->channels);
        }
        chosen->samples[chosen->channels++] = recording->samples[number - 1];
        at = end;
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
    return choose_channels(tr_call_text(call, "channels"), work->recording, &work->chosen, error);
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

static tr_status run(const tr_call *call, tr_error *error)
{
    job work = {0};

    tr_work_memory_prepare();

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
    .min_operands = OPERANDS,
    .max_operands = OPERANDS,
    .summary = "turn a recording of a sweep into the room's response",
    .description =
        "SWEEP is the file that was played, from 'tailroom sweep' or from any other program. "
        "RECORDING may start at any time, have another sample rate and several channels, and hold "
        "the sweep several times. OUT gets the response at its true gain, and the room's figures "
        "are printed.",
    .example = "tailroom deconvolve sweep.wav phone.wav hall.wav\n"
               "tailroom deconvolve sweep.wav take.wav club.wav --channels 1 --calibration mic.txt",
    .groups = {&own_flags},
    .run = run};
