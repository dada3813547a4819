#include "host/device_scan.h"

#include "host/alsa_names.h"
#include "host/backend.h"
#include "host/backend_call.h"
#include "host/library_noise.h"

#include <stdlib.h>
#include <string.h>

/* On the heap, because a backend that hangs goes on using it. */
typedef struct {
    tr_status (*add_devices)(tr_device_list *list, tr_error *error);
    tr_device_list list;
    tr_status status;
    tr_error error;
    tr_backend_call listing;
    tr_backend_call discarding;
} scan_job;

static void run_scan(void *context)
{
    scan_job *const job = context;

    job->status = job->add_devices(&job->list, &job->error);
}

static void discard_scan(void *context)
{
    scan_job *const job = context;

    tr_device_list_free(&job->list);
    free(job);
}

static tr_status add_backend(tr_backend backend, tr_device_list *list, tr_error *error)
{
    const tr_backend_type *const type = tr_backend_types[backend];

    if (!type->list) {
        return TR_OK;
    }
    if (!tr_backend_ready(backend, TR_BRIEF_PATIENCE_S) || tr_jack_has_orphan()) {
        return tr_fail_silent(error, type);
    }

    scan_job *const job = malloc(sizeof *job);

    if (!job) {
        return tr_fail_memory(error);
    }
    *job = (scan_job){
        .add_devices = type->list,
        .list = *list,
        .listing = {.work = run_scan, .job = job},
        .discarding = {.work = discard_scan, .job = job},
    };
    *list = (tr_device_list){0};

    if (!tr_backend_call_run(backend, &job->listing, TR_LONG_PATIENCE_S)) {
        tr_backend_call_run(backend, &job->discarding, 0.0);
        return tr_fail_silent(error, type);
    }

    const tr_status status = job->status;

    if (status != TR_OK) {
        tr_error_set(error, status, "%s", job->error.message);
    }
    *list = job->list;
    free(job);
    return status;
}

tr_status tr_device_list_read(bool verbose, tr_device_list *list, tr_error *error)
{
    *list = (tr_device_list){0};
    tr_library_noise_show(verbose);
    if (!tr_jack_is_redundant()) {
        TR_TRY(add_backend(TR_BACKEND_JACK, list, error));
    }
    TR_TRY(add_backend(TR_BACKEND_PIPEWIRE, list, error));
    return add_backend(TR_BACKEND_PORTAUDIO, list, error);
}

bool tr_pipewire_is_built(void)
{
    return tr_pipewire_backend.list != NULL;
}

tr_backend tr_device_backend(const char *name)
{
    tr_backend backend = TR_BACKEND_PORTAUDIO;
    tr_device_list list = {0};

    if (name[strspn(name, "0123456789")] == '\0' || tr_alsa_is_usual_name(name)) {
        return backend;
    }
    add_backend(TR_BACKEND_PIPEWIRE, &list, NULL);
    for (size_t i = 0; i < list.device_count; ++i) {
        if (strcasestr(list.devices[i].name, name) || strcasestr(list.devices[i].title, name)) {
            backend = TR_BACKEND_PIPEWIRE;
        }
    }
    tr_device_list_free(&list);
    return backend;
}

void tr_device_offer_pipewire(tr_error *error)
{
    char choices[TR_MESSAGE_SIZE / 3] = "";
    tr_device_list list = {0};

    add_backend(TR_BACKEND_PIPEWIRE, &list, NULL);
    for (size_t i = 0; i < list.device_count; ++i) {
        tr_choices_add(choices, sizeof choices, list.devices[i].title);
    }
    tr_device_list_free(&list);
    if (error && choices[0]) {
        const tr_error before = *error;

        tr_error_set(error, before.status, "%s. PipeWire has %s", before.message, choices);
    }
}
