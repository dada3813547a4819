#include "cli/batch.h"

#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "base/worker.h"
#include "cli/console.h"
#include "files/audio/container.h"
#include "files/text/output_file.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    const tr_batch *batch;
    char **outputs;
    atomic_size_t next;
    pthread_mutex_t console; /* also guards the counts */
    size_t tried;
    size_t written;
} batch_run;

bool tr_names_a_folder(const char *path)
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

static tr_status name_outputs(const tr_batch *batch, char **outputs, tr_error *error)
{
    for (size_t i = 0; i < batch->count; ++i) {
        const char *const input = batch->inputs[i];

        if (strcmp(input, "-") == 0) {
            return tr_fail(error, TR_ERR_VALUE,
                           "standard input has no name to keep in a folder; name the output file");
        }
        outputs[i] = output_for(input, batch->folder);
        if (!outputs[i]) {
            return tr_fail_memory(error);
        }
        if (is_same_file(input, outputs[i])) {
            return tr_fail(error, TR_ERR_VALUE,
                           "%s would be replaced by its own result; choose another folder", input);
        }
        for (size_t k = 0; k < i; ++k) {
            if (strcmp(outputs[k], outputs[i]) == 0) {
                return tr_fail(error, TR_ERR_VALUE,
                               "%s and %s would both become %s; give them different folders",
                               batch->inputs[k], input, outputs[i]);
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

static void take_files(void *context)
{
    batch_run *const run = context;
    const tr_batch *const batch = run->batch;
    const tr_notices notices = {say, run};

    while (!tr_stop_requested()) {
        const size_t i = atomic_fetch_add(&run->next, 1);
        tr_error error;

        if (i >= batch->count) {
            break;
        }

        const tr_status status =
            batch->work(batch->shared, batch->inputs[i], run->outputs[i], &notices, &error);

        if (status != TR_OK) {
            say(run, error.message);
        }
        pthread_mutex_lock(&run->console);
        run->written += status == TR_OK;
        tr_console_progress("rendering", (double)++run->tried / (double)batch->count);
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
    const tr_batch *const batch = run->batch;
    const size_t wanted = tr_min_size(batch->threads ? batch->threads : usable_cores(),
                                      tr_min_size(batch->count, TR_MAX_BATCH_THREADS));
    tr_worker workers[TR_MAX_BATCH_THREADS] = {0};
    size_t started = 0;

    while (started + 1 < wanted && tr_worker_try_start(&workers[started], take_files, run)) {
        ++started;
    }
    take_files(run);
    while (started > 0) {
        tr_worker_collect(&workers[--started], true);
    }

    if (run->written < batch->count) {
        return tr_fail(error, tr_stop_requested() ? TR_ERR_INTERRUPTED : TR_ERR_FILE,
                       "%zu of %zu files were written to %s", run->written, batch->count,
                       batch->folder);
    }
    return TR_OK;
}

static tr_status run_batch(batch_run *run, tr_error *error)
{
    const char *const folder = run->batch->folder;

    /* A pattern such as *.wav with no folder after it ends in an audio file. */
    if (!tr_names_a_folder(folder) &&
        (!*folder || strcmp(folder, "-") == 0 || tr_container_is_writable(folder))) {
        return tr_fail(error, TR_ERR_VALUE,
                       "with several inputs the last name is a folder, such as wet/, and not '%s'",
                       folder);
    }
    TR_TRY(name_outputs(run->batch, run->outputs, error));
    TR_TRY(make_folder(folder, error));
    return share_out(run, error);
}

tr_status tr_batch_run(const tr_batch *batch, tr_error *error)
{
    batch_run run = {batch, calloc(batch->count, sizeof(char *)),
                     .console = PTHREAD_MUTEX_INITIALIZER};

    if (!run.outputs) {
        return tr_fail_memory(error);
    }

    const tr_status status = run_batch(&run, error);

    for (size_t i = 0; i < batch->count; ++i) {
        free(run.outputs[i]);
    }
    free(run.outputs);
    return status;
}
