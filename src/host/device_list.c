#include "host/device_list.h"

#include "host/backend.h"
#include "host/errand.h"
#include "host/jack_ports.h"
#include "host/library_noise.h"
#include "host/portaudio_devices.h"

#include <stdlib.h>
#include <string.h>

/* On the heap, because a backend that hangs goes on using it. */
typedef struct {
    tr_status (*add_devices)(tr_device_list *list, tr_error *error);
    tr_device_list list;
    tr_status status;
    tr_error error;
    tr_errand listing;
    tr_errand discarding;
} survey;

tr_device *tr_device_list_add(tr_device_list *list)
{
    tr_device *const devices = reallocarray(list->devices, list->device_count + 1, sizeof *devices);

    list->devices = devices ? devices : list->devices;
    return devices ? &devices[list->device_count++] : NULL;
}

tr_port *tr_device_list_add_port(tr_device_list *list)
{
    tr_port *const ports = reallocarray(list->ports, list->port_count + 1, sizeof *ports);

    list->ports = ports ? ports : list->ports;
    return ports ? &ports[list->port_count++] : NULL;
}

static void take_survey(void *context)
{
    survey *const job = context;

    job->status = job->add_devices(&job->list, &job->error);
}

static void discard_survey(void *context)
{
    survey *const job = context;

    tr_device_list_free(&job->list);
    free(job);
}

static tr_status add_backend(tr_backend backend, tr_device_list *list, tr_error *error)
{
    const bool jack = backend == TR_BACKEND_JACK;
    const tr_backend_type *const type = jack ? &tr_jack_backend : &tr_portaudio_backend;

    if (!tr_errands_ready(backend, TR_BRIEF_PATIENCE_S) || tr_jack_has_orphan()) {
        return tr_fail_silent(error, type);
    }

    survey *const job = malloc(sizeof *job);

    if (!job) {
        return tr_fail_memory(error);
    }
    *job = (survey){
        .add_devices = jack ? tr_jack_list : tr_portaudio_list,
        .list = *list,
        .listing = {.work = take_survey, .job = job},
        .discarding = {.work = discard_survey, .job = job},
    };
    *list = (tr_device_list){0};

    if (!tr_errand_run(backend, &job->listing, TR_LONG_PATIENCE_S)) {
        tr_errand_run(backend, &job->discarding, 0.0);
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
    TR_TRY(add_backend(TR_BACKEND_JACK, list, error));
    return add_backend(TR_BACKEND_PORTAUDIO, list, error);
}

void tr_device_list_free(tr_device_list *list)
{
    free(list->devices);
    free(list->ports);
    *list = (tr_device_list){0};
}

void tr_device_choose(const tr_device *device, tr_host_config *config)
{
    const bool jack = device->backend == TR_BACKEND_JACK;

    if (config->backend != device->backend) {
        *config = (tr_host_config){
            .backend = device->backend,
            .no_input = config->no_input,
            .no_output = config->no_output,
            .needs_device = config->needs_device,
            .verbose = config->verbose,
        };
    }
    config->pinned = false;
    if (jack || device->inputs > 0) {
        memcpy(config->input_device, jack ? "" : device->name, jack ? 1 : sizeof device->name);
        config->inputs[0] = '\0';
    }
    if (jack || device->outputs > 0) {
        memcpy(config->output_device, jack ? "" : device->name, jack ? 1 : sizeof device->name);
        config->outputs[0] = '\0';
    }
}
