#include "app/control/json.h"
#include "app/device/device.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    TEXT_SIZE = TR_HOST_NAME_SIZE + 64,
    MOST_CHANNELS = 128, /* of one side of a device, as listed */
};

TR_PRINTF(3, 4) static void put(json_t *row, const char *key, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    json_object_set_new(row, key, tr_json_text(text));
}

static json_t *add(json_t *rows, const char *label, bool in_use)
{
    json_array_append_new(
        rows, TR_JSON_OBJECT({"label", tr_json_text(label)}, {"in_use", json_boolean(in_use)}));
    return json_array_get(rows, json_array_size(rows) - 1);
}

/* A card's name ends with its address. The rest is spelt anew once PortAudio has opened it. */
static const char *address_in(const char *name)
{
    const char *const address = strstr(name, " (hw:");

    return address ? address : name;
}

/* PipeWire's titles need not differ, so its devices are known by the names in the config. */
static bool serves(const tr_device *device, const tr_link *link, bool input)
{
    const tr_host_config *const config = &link->route.device;
    const char *const shown = input ? link->state.input_device : link->state.output_device;

    if (device->backend != link->state.backend) {
        return false;
    }
    if (device->backend == TR_BACKEND_PIPEWIRE) {
        return strcmp(device->name, input ? config->input_device : config->output_device) == 0;
    }
    return device->backend == TR_BACKEND_JACK ||
           strcmp(address_in(device->name), address_in(shown)) == 0;
}

static void add_device(json_t *rows, const tr_device *device, bool in_use)
{
    const bool pipewire = device->backend == TR_BACKEND_PIPEWIRE;
    const char *const name = device->backend == TR_BACKEND_JACK ? "" : device->name;
    json_t *const row = add(rows, pipewire ? device->title : device->name, in_use);

    put(row, "name", "%s", name);
    if (device->inputs + device->outputs == 0 && device->backend == TR_BACKEND_PORTAUDIO) {
        put(row, "note", "held by another program");
    } else {
        put(row, "note", "%s%s  %zu in, %zu out",
            device->backend == TR_BACKEND_PORTAUDIO ? "PortAudio " : "", device->driver,
            device->inputs, device->outputs);
    }
    if (pipewire && (device->inputs == 0 || device->outputs == 0)) {
        put(row, "command", "%s-device %s", device->inputs > 0 ? "input" : "output", name);
    } else {
        put(row, "command", "device %s %s", tr_backend_names[device->backend], name);
    }
}

/* A side's list as the flags spell it, with the default filled in. */
typedef struct {
    const char *command;
    tr_port_kind kind;
    size_t channels;
    char in_use[TR_HOST_LIST_SIZE];
} side;

static json_t *offer(json_t *rows, const side *which, const char *list)
{
    json_t *const row = add(rows, list, strcmp(which->in_use, list) == 0);

    put(row, "command", "%s %s", which->command, list);
    return row;
}

static void add_singles(json_t *rows, const side *which)
{
    char list[TR_QUANTITY_SIZE];

    for (size_t channel = 1; channel <= which->channels; ++channel) {
        snprintf(list, sizeof list, "%zu", channel);
        put(offer(rows, which, list), "label", "%s %zu", which->command, channel);
    }
}

static void add_pairs(json_t *rows, const side *which)
{
    char list[2 * TR_QUANTITY_SIZE];

    for (size_t left = 1; left < which->channels; left += 2) {
        snprintf(list, sizeof list, "%zu,%zu", left, left + 1);
        put(offer(rows, which, list), "label", "%ss %zu and %zu, in stereo", which->command, left,
            left + 1);
    }
}

static void add_other_programs(json_t *rows, const side *which, const tr_device_list *found,
                               tr_backend backend)
{
    for (const tr_port *port = found->ports; port != found->ports + found->port_count; ++port) {
        if (port->backend == backend && port->kind == which->kind && port->channel == 0) {
            offer(rows, which, port->name);
        }
    }
}

/* Once JACK is open, its lists name the ports. This gives the hardware's their numbers back. */
static void number_ports(const tr_device_list *found, const char *list,
                         char numbered[TR_HOST_LIST_SIZE])
{
    char names[TR_HOST_LIST_SIZE];
    char *rest = names;

    snprintf(names, sizeof names, "%s", list);
    for (size_t used = 0; rest && used < TR_HOST_LIST_SIZE;) {
        const char *name = strsep(&rest, ",");
        char number[TR_QUANTITY_SIZE];

        for (size_t i = 0; i < found->port_count; ++i) {
            if (found->ports[i].channel > 0 && strcmp(found->ports[i].name, name) == 0) {
                name = tr_quantity_write((double)found->ports[i].channel, number);
            }
        }
        used += (size_t)snprintf(numbered + used, TR_HOST_LIST_SIZE - used, "%s%s", name,
                                 rest ? "," : "");
    }
}

/* While a loop plays there is no input device. It would be the output's, or PipeWire's default. */
static bool would_serve_input(const tr_device *device, const tr_link *link)
{
    return tr_route_source(&link->route) &&
           (serves(device, link, false) ||
            (link->state.backend == TR_BACKEND_PIPEWIRE && device->backend == TR_BACKEND_PIPEWIRE &&
             device->default_input));
}

json_t *tr_device_choices(const tr_device_list *found, const tr_link *link, bool shows_all)
{
    const tr_host_config *const config = &link->route.device;
    json_t *const rows = json_array();
    side inputs = {"input", .kind = TR_PORT_SOURCE};
    side outputs = {"output", .kind = TR_PORT_DESTINATION};

    if (!tr_route_source(&link->route)) {
        number_ports(found, *config->inputs ? config->inputs : "1", inputs.in_use);
    }
    number_ports(found, *config->outputs ? config->outputs : "1,2", outputs.in_use);
    add(rows, found->device_count ? "Device" : "No device was found. Connect one, then press r.",
        false);
    for (size_t i = 0; i < found->device_count; ++i) {
        const tr_device *const device = &found->devices[i];
        const bool in_use = serves(device, link, true) || serves(device, link, false);

        if (in_use || shows_all || !device->obscure) {
            add_device(rows, device, in_use);
        }
        if (serves(device, link, true) ||
            (inputs.channels == 0 && would_serve_input(device, link))) {
            inputs.channels = tr_min_size(device->inputs, MOST_CHANNELS);
        }
        if (serves(device, link, false)) {
            outputs.channels = tr_min_size(device->outputs, MOST_CHANNELS);
        }
    }
    add(rows, "Play", false);
    add_singles(rows, &inputs);
    add_pairs(rows, &inputs);
    add_other_programs(rows, &inputs, found, link->state.backend);
    put(add(rows, "the demo phrase", link->route.demo), "command", "source demo");
    if (outputs.channels > 0) {
        add(rows, "Listen on", false);
        add_pairs(rows, &outputs);
        add_singles(rows, &outputs);
        add_other_programs(rows, &outputs, found, link->state.backend);
    }
    return rows;
}
