#include "app/session/offline.h"
#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/worker.h"
#include "cli/console.h"
#include "cli/flags.h"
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
    MOST_THREADS = 256
};

static const tr_flag_group OUTPUT_FLAGS = {
    "Output",
    (const tr_flag[]){
        {"bits", "16|24|32|float", "the sample format (default: that of IN); 16 is dithered"},
        {"block", "N", "run the engine N frames at a time, as a device would (1 to 8192)"},
        {"jobs", "N", "render at most N files at once (default: one for each core)"},
        {"force", NULL, "replace OUT if it exists"},
        {NULL, NULL, NULL},
    },
};

/* Many files become files of the same names in one folder, on all cores. */
typedef struct {
    tr_offline_job job; /* what they share; its output is the folder */
    char *const *inputs;
    size_t count;
    size_t threads; /* 0 for one on each core */
    char **outputs;
    atomic_size_t next;
    pthread_mutex_t console; /* also guards the counts */
    size_t tried;
    size_t written;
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

static bool names_a_folder(const char *path)
{
    struct stat info;

    return (*path && path[strlen(path) - 1] == '/') ||
           (strcmp(path, "-") != 0 && stat(path, &info) == 0 && S_ISDIR(info.st_mode));
}

static bool is_same_file(const char *one, const char *other)
{
    struct stat a;
    struct stat b;

    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* A kind of file that is not written, such as .m4a, becomes .wav. NULL if memory is short. */
static char *output_for(const char *input, const char *folder)
{
    const char *const slash = strrchr(input, '/');
    const char *const name = slash ? slash + 1 : input;
    const bool kept = tr_container_is_writable(name);
    const size_t extension = strlen(tr_path_extension(name));
    const size_t length = strlen(name) - (kept || extension == 0 ? 0 : extension + 1);
    char *path = NULL;

    return asprintf(&path, "%s%s%.*s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                    (int)length, name, kept ? "" : ".wav") < 0
               ? NULL
               : path;
}

static tr_status name_outputs(batch_run *run, tr_error *error)
{
    for (size_t i = 0; i < run->count; ++i) {
        const char *const input = run->inputs[i];

        if (strcmp(input, "-") == 0) {
            return tr_fail(error, TR_ERR_VALUE,
                           "standard input has no name to keep in a folder; name the output file");
        }
        run->outputs[i] = output_for(input, run->job.output_path);
        if (!run->outputs[i]) {
            return tr_fail_memory(error);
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

static tr_status make_folder(const char *folder, tr_error *error)
{
    struct stat info;

    if (mkdir(folder, ACCESSPERMS) == 0 ||
        (errno == EEXIST && stat(folder, &info) == 0 && S_ISDIR(info.st_mode))) {
        return TR_OK;
    }
    return tr_fail(error, TR_ERR_FILE, "cannot make the folder %s: %s", folder, strerror(errno));
}

static void say(void *context, const char *message)
{
    batch_run *const run = context;

    pthread_mutex_lock(&run->console);
    tr_console_say("%s", message);
    pthread_mutex_unlock(&run->console);
}

static void render_files(void *context)
{
    batch_run *const run = context;
    const tr_notices notices = {say, run};
    tr_offline_job job = run->job;

    job.output.notices = &notices;
    job.progress = NULL;
    while (!tr_stop_requested()) {
        const size_t i = atomic_fetch_add(&run->next, 1);
        tr_error error;

        if (i >= run->count) {
            break;
        }

        job.output_path = run->outputs[i];

        const tr_status status = render_file(job, run->inputs[i], &error);

        if (status != TR_OK) {
            say(run, error.message);
        }
        pthread_mutex_lock(&run->console);
        run->written += status == TR_OK;
        tr_console_rendering((double)++run->tried / (double)run->count);
        pthread_mutex_unlock(&run->console);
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
                       "%zu of %zu files were written to %s", run->written, run->count,
                       run->job.output_path);
    }
    return TR_OK;
}

static tr_status run_batch(batch_run *run, tr_error *error)
{
    const char *const folder = run->job.output_path;

    /* A pattern such as *.wav with no folder after it ends in an audio file. */
    if (!names_a_folder(folder) &&
        (!*folder || strcmp(folder, "-") == 0 || tr_container_is_writable(folder))) {
        return tr_fail(error, TR_ERR_VALUE,
                       "with several inputs the last name is a folder, such as wet/, and not '%s'",
                       folder);
    }
    run->outputs = calloc(run->count, sizeof(char *));
    if (!run->outputs) {
        return tr_fail_memory(error);
    }
    TR_TRY(name_outputs(run, error));
    TR_TRY(make_folder(folder, error));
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

static tr_status render(const tr_call *call, tr_chosen_sound *sound, batch_run *batch,
                        tr_error *error)
{
    tr_offline_job *const job = &batch->job;
    size_t format = TR_SAMPLES_FLOAT;

    TR_TRY(tr_call_count(call, "block", 1, TR_MAX_BLOCK, &job->block_frames, error));
    TR_TRY(tr_call_count(call, "jobs", 1, MOST_THREADS, &batch->threads, error));
    TR_TRY(tr_call_choice(call, "bits", tr_sample_format_names, &format, error));
    TR_TRY(tr_rig_flags_read(call, &tr_console_notices, &job->rig, error));
    TR_TRY(tr_sound_flags_read(call, &tr_console_notices, &job->rig, sound, error));
    follow_tempo(sound->patch, &job->rig, tr_call_has(call, "tempo"));
    tr_sound_flags_notify_mix(sound, &tr_console_notices);
    job->patch = sound->patch;
    job->output.format = (tr_sample_format)format;

    return batch->count > 1 || names_a_folder(job->output_path)
               ? run_batch(batch, error)
               : render_file(*job, call->operands[0], error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_chosen_sound sound = {0};
    batch_run batch = {
        .job = {.output_path = call->operands[call->operand_count - 1],
                .output = {.exact_format = tr_call_has(call, "bits"),
                           .force = tr_call_has(call, "force"),
                           .level_flag = "--volume",
                           .notices = &tr_console_notices},
                .progress = tr_console_rendering},
        .inputs = call->operands,
        .count = call->operand_count - 1,
        .console = PTHREAD_MUTEX_INITIALIZER,
    };
    const tr_status status = render(call, &sound, &batch, error);

    for (size_t i = 0; batch.outputs && i < batch.count; ++i) {
        free(batch.outputs[i]);
    }
    free(batch.outputs);
    tr_rig_clear(&batch.job.rig);
    tr_patch_free(sound.patch);
    return status;
}

const tr_subcommand tr_render_subcommand = {
    .name = "render",
    .operands = "IN... OUT",
    .min_operands = 2,
    .max_operands = SIZE_MAX,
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
