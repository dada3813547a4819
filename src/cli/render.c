/* `render` and `impulse`: an effect played into a file. */
#include "app/session/offline.h"
#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/worker.h"
#include "cli/subcommands.h"
#include "engine/tempo.h"
#include "files/audio/container.h"
#include "files/text/output_file.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    MOST_THREADS = 256,
    IMPULSE_RATE_HZ = 48000,
};

static const tr_flag_group OUTPUT_FLAGS = {
    "Output",
    {
        {"bits", "16|24|32|float", "the sample format (default: that of IN); 16 is dithered"},
        {"block", "N", "run the engine N frames at a time, as a device would (1 to 8192)"},
        {"jobs", "N", "render at most N files at once (default: one for each core)"},
        {"force", NULL, "replace OUT if it exists"},
    }};

/* Many files become files of the same names in one folder, on all cores. */
typedef struct {
    tr_offline_job job; /* what they share; its output is the folder */
    char *const *inputs;
    size_t count;
    size_t threads; /* 0 for one on each core */
    char (*outputs)[PATH_MAX];
    atomic_size_t next;
    atomic_size_t tried;
    atomic_size_t written;
} batch_run;

/* `job` holds all that the files share. */
static tr_status render_file(tr_offline_job job, const char *input_path, tr_error *error)
{
    TR_TRY(tr_audio_reader_open(input_path, job.output.notices, &job.input, error));

    const tr_audio_info *const info = tr_audio_reader_info(job.input);

    job.rate_hz = info->rate_hz;
    job.output.format = job.output.exact_format ? job.output.format : info->format;

    /* Until here a signal ends the program, which may be waiting for a pipe to open. */
    tr_stop_signals_catch();

    const tr_status status = tr_offline_run(&job, error);

    tr_audio_reader_free(job.input);
    return status;
}

static bool is_folder(const char *path)
{
    struct stat info;

    return strcmp(path, "-") != 0 && stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

static bool is_same_file(const char *one, const char *other)
{
    struct stat a;
    struct stat b;

    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* A kind of file that is not written, such as .m4a, becomes .wav. */
static bool name_output(const char *input, const char *folder, char path[PATH_MAX])
{
    const char *const name = basename(input);
    const bool kept = tr_container_is_writable(name);
    const size_t extension = strlen(tr_path_extension(name));
    const size_t length = strlen(name) - (kept || extension == 0 ? 0 : extension + 1);

    return snprintf(path, PATH_MAX, "%s%s%.*s%s", folder,
                    folder[strlen(folder) - 1] == '/' ? "" : "/", (int)length, name,
                    kept ? "" : ".wav") < PATH_MAX;
}

static tr_status name_outputs(batch_run *run, tr_error *error)
{
    for (size_t i = 0; i < run->count; ++i) {
        const char *const input = run->inputs[i];

        if (strcmp(input, "-") == 0) {
            return tr_fail(error, TR_ERR_VALUE,
                           "standard input has no name to keep in a folder; name the output file");
        }
        if (!name_output(input, run->job.output_path, run->outputs[i])) {
            return tr_fail(error, TR_ERR_FILE, "the result of %s would have too long a path",
                           input);
        }
        if (is_same_file(input, run->outputs[i])) {
            return tr_fail(error, TR_ERR_VALUE,
                           "%s would be replaced by its own result; choose another folder", input);
        }
        for (size_t k = 0; k < i; ++k) {
            if (strcmp(run->outputs[k], run->outputs[i]) == 0) {
                return tr_fail(error, TR_ERR_VALUE,
                               "%s and %s would both become %s; give them different folders",
                               run->inputs[k], input, run->outputs[i]);
            }
        }
    }
    return TR_OK;
}

static void render_files(void *context)
{
    batch_run *const run = context;
    tr_offline_job job = run->job;
    tr_error error;

    job.progress = NULL;
    for (size_t i = run->next++; i < run->count && !tr_stop_requested(); i = run->next++) {
        job.output_path = run->outputs[i];
        if (render_file(job, run->inputs[i], &error) == TR_OK) {
            ++run->written;
        } else {
            tr_console_say("%s", error.message);
        }
        tr_console_rendering((double)++run->tried / (double)run->count);
    }
}

static size_t usable_cores(void)
{
    cpu_set_t cores;

    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

/* The calling thread works too, so a thread that cannot be started only costs time. */
static tr_status share_out(batch_run *run, tr_error *error)
{
    const size_t wanted = tr_min_size(run->threads ? run->threads : usable_cores(),
                                      tr_min_size(run->count, MOST_THREADS));
    tr_worker workers[MOST_THREADS] = {0};
    size_t started = 0;

    while (started + 1 < wanted && tr_worker_try_start(&workers[started], render_files, run)) {
        ++started;
    }
    render_files(run);
    while (started > 0) {
        tr_worker_collect(&workers[--started], true);
    }

    if (run->written < run->count) {
        return tr_fail(error, tr_stop_requested() ? TR_ERR_INTERRUPTED : TR_ERR_FILE,
                       "%zu of %zu files were written to %s", atomic_load(&run->written),
                       run->count, run->job.output_path);
    }
    return TR_OK;
}

static tr_status write_outputs(batch_run *run, tr_error *error)
{
    const char *const out = run->job.output_path;
    const bool names_folder = (*out && out[strlen(out) - 1] == '/') || is_folder(out);

    if (!names_folder && run->count == 1) {
        return render_file(run->job, run->inputs[0], error);
    }

    /* A pattern such as *.wav with no folder after it ends in an audio file. */
    if (!names_folder && (!*out || strcmp(out, "-") == 0 || tr_container_is_writable(out))) {
        return tr_fail(error, TR_ERR_VALUE,
                       "with several inputs the last name is a folder, such as wet/, and not '%s'",
                       out);
    }
    run->outputs = calloc(run->count, sizeof *run->outputs);
    TR_TRY(run->outputs ? name_outputs(run, error) : tr_fail_memory(error));
    if (mkdir(out, ACCESSPERMS) != 0 && !(errno == EEXIST && is_folder(out))) {
        return tr_fail(error, TR_ERR_FILE, "cannot make the folder %s: %s", out, strerror(errno));
    }
    return share_out(run, error);
}

static void follow_tempo(tr_patch *patch, const tr_rig *rig, bool is_given)
{
    const double bpm = rig->values[TR_RIG_TEMPO];
    tr_patch *const amp = rig->patches[TR_SLOT_AMP];

    tr_patch_follow_tempo(patch, bpm);
    if (amp) {
        tr_patch_follow_tempo(amp, bpm);
    } else if (is_given && bpm > 0.0 && isnan(tr_patch_own_tempo(patch))) {
        tr_console_say("--tempo changes nothing, as '%s' has no delay with 'beats'", patch->name);
    }
}

static tr_offline_job job_for(const tr_call *call, const tr_chosen_sound *sound)
{
    return (tr_offline_job){
        .patch = sound->patch,
        .rate_hz = IMPULSE_RATE_HZ,
        .output_path = call->operands[call->operand_count - 1],
        .output = {.force = tr_call_has(call, "force"), .notices = &tr_console_notices},
        .progress = tr_console_rendering,
    };
}

static tr_status render(const tr_call *call, const tr_chosen_sound *sound, tr_error *error)
{
    batch_run batch = {job_for(call, sound), call->operands, .count = call->operand_count - 1};
    size_t format = TR_SAMPLES_FLOAT;

    TR_TRY(tr_call_count(call, "block", 1, TR_MAX_BLOCK, &batch.job.block_frames, error));
    TR_TRY(tr_call_count(call, "jobs", 1, MOST_THREADS, &batch.threads, error));
    TR_TRY(tr_call_choice(call, "bits", tr_sample_format_names, &format, error));
    follow_tempo(sound->patch, &sound->rig, tr_call_has(call, "tempo"));
    tr_sound_flags_notify_mix(sound, &tr_console_notices);
    batch.job.rig = sound->rig;
    batch.job.output.format = (tr_sample_format)format;
    batch.job.output.exact_format = tr_call_has(call, "bits");
    batch.job.output.level_flag = "--volume";

    const tr_status status = write_outputs(&batch, error);

    free(batch.outputs);
    return status;
}

/* A song's rig is no part of its response. */
static tr_status write_impulse(const tr_call *call, const tr_chosen_sound *sound, tr_error *error)
{
    tr_offline_job job = job_for(call, sound);

    TR_TRY(tr_call_rate(call, &job.rate_hz, error));
    if (!sound->mix_given) {
        tr_patch_set_number(sound->patch, (tr_param_id){TR_PRESET, TR_PRESET_MIX}, 1.0);
    }
    tr_stop_signals_catch();
    return tr_offline_run(&job, error);
}

/* `impulse` is the one that names no input. */
static tr_status run(const tr_call *call, tr_error *error)
{
    tr_chosen_sound sound;
    tr_status status = tr_sound_flags_read(call, &tr_console_notices, &sound, error);

    if (status == TR_OK) {
        status = (call->operand_count > 1 ? render : write_impulse)(call, &sound, error);
    }
    tr_chosen_sound_clear(&sound);
    return status;
}

const tr_subcommand tr_render_subcommand = {
    .name = "render",
    .operands = "IN... OUT",
    .summary = "play a file through an effect into another file",
    .description =
        "Plays IN through an effect and writes the stereo result, with its whole tail, "
        "to OUT at the same rate. OUT's extension picks the file type. '-' is standard "
        "input or output. There is no limiter. With several files, OUT is a folder, in which "
        "each keeps its name.",
    .example = "tailroom render dry.wav wet.wav --preset plate --rt 2.5 --mix 30%\n"
               "tailroom render dry.wav wet.flac --ir church.wav --rt 4 --edt 3\n"
               "tailroom render dry-1.wav dry-2.wav wet/ --preset hall",
    .groups = {&tr_sound_flags, &tr_rig_flags, &OUTPUT_FLAGS},
    .run = run,
};

static const tr_flag_group IMPULSE_FLAGS = {"Output",
                                            {
                                                {"rate", "HZ", "the sample rate (default: 48000)"},
                                                {"force", NULL, "replace OUT if it exists"},
                                            }};

const tr_subcommand tr_impulse_subcommand = {
    .name = "impulse",
    .operands = "OUT",
    .summary = "write an effect's impulse response",
    .description = "Writes the stereo response of an effect to a single pulse, as float samples. "
                   "It is the wet signal alone, unless --mix asks for another blend.",
    .example = "tailroom impulse hall.wav --preset hall --rt 3\n"
               "tailroom analyze hall.wav --plot hall.png",
    .groups = {&tr_sound_flags, &IMPULSE_FLAGS},
    .run = run,
};
