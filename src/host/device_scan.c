#include "host/device_scan.h"

#include "host/alsa_names.h"
#include "host/backend.h"

#include <string.h>

static void take_found(const tr_device_list *found, tr_device_list *list)
{
    static const char OURS[] = "tailroom:";

    list->is_short |= found->is_short;
    for (size_t i = 0; i < found->device_count; ++i) {
        tr_device_list_add(list, &found->devices[i]);
    }
    for (const tr_port *port = found->ports; port != found->ports + found->port_count; ++port) {
        if (port->device == 0 && strncmp(port->name, OURS, strlen(OURS)) != 0) {
            tr_device_list_add_port(list, port);
        }
    }
}

static tr_status add_backend(tr_backend backend, tr_device_list *list, tr_error *error)
{
    tr_host_stream *stream = NULL;

    if (backend == TR_BACKEND_PIPEWIRE && !tr_pipewire_is_built()) {
        return TR_OK;
    }
    TR_TRY(tr_backend_new_stream(backend, &stream, error));

    tr_status status = tr_backend_call(stream, stream->type->scan, TR_LONG_PATIENCE_S, error);

    if (status == TR_OK || atomic_load(&stream->found_nothing)) {
        take_found(&stream->found, list);
        status = list->is_short ? tr_fail_memory(error) : TR_OK;
    }
    tr_backend_close_stream(stream);
    return status;
}

tr_status tr_device_list_read(tr_device_list *list, tr_error *error)
{
    *list = (tr_device_list){0};
    if (!tr_jack_is_redundant()) {
        TR_TRY(add_backend(TR_BACKEND_JACK, list, error));
    }
    TR_TRY(add_backend(TR_BACKEND_PIPEWIRE, list, error));
    return add_backend(TR_BACKEND_PORTAUDIO, list, error);
}

bool tr_pipewire_is_built(void)
{
    return tr_pipewire_backend.scan != NULL;
}

tr_backend tr_device_backend(const char *name)
{
    tr_backend backend = TR_BACKEND_PORTAUDIO;
    tr_device_list list = {0};

    if (name[strspn(name, "0123456789")] == '\0' ||
        tr_alsa_address_parse(name, &(tr_alsa_address){0}) || tr_alsa_is_stock_plug_in(name) ||
        tr_alsa_may_be_server(name)) {
        return backend;
    }
    add_backend(TR_BACKEND_PIPEWIRE, &list, NULL);
    for (size_t i = 0; i < list.device_count; ++i) {
        if (tr_device_fit(&list.devices[i], name, false) != TR_FIT_NONE) {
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
        tr_error_set(error, error->status, "%s. PipeWire has %s", error->message, choices);
    }
}
