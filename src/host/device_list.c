#include "host/device_list.h"

#include "base/names.h"

#include <stdlib.h>
#include <string.h>

const char *const tr_port_flags[] = {"--input", "--output", "--midi"};

void tr_device_list_add(tr_device_list *list, const tr_device *device)
{
    tr_device *const devices = reallocarray(list->devices, list->device_count + 1, sizeof *devices);

    list->is_short |= !devices;
    if (devices) {
        list->devices = devices;
        devices[list->device_count++] = *device;
    }
}

void tr_device_list_add_port(tr_device_list *list, const tr_port *port)
{
    tr_port *const ports = reallocarray(list->ports, list->port_count + 1, sizeof *ports);

    list->is_short |= !ports;
    if (ports) {
        list->ports = ports;
        ports[list->port_count++] = *port;
    }
}

void tr_device_list_free(tr_device_list *list)
{
    free(list->devices);
    free(list->ports);
    *list = (tr_device_list){0};
}

size_t tr_device_list_count_channels(const tr_device_list *list, uint32_t device, tr_port_kind kind)
{
    size_t count = 0;

    for (const tr_port *port = list->ports; port != list->ports + list->port_count; ++port) {
        count += port->kind == kind && port->device == device && port->channel > 0;
    }
    return count;
}

tr_fit tr_device_fit(const tr_device *device, const char *typed, bool whole)
{
    const bool is_exact = strcmp(typed, device->name) == 0;

    if (is_exact || whole) {
        return is_exact ? TR_FIT_EXACT : TR_FIT_NONE;
    }
    if (tr_names_match(typed, device->name) || tr_names_match(typed, device->title)) {
        return TR_FIT_CLOSE;
    }
    return strcasestr(device->name, typed) || strcasestr(device->title, typed) ? TR_FIT_PART
                                                                               : TR_FIT_NONE;
}
