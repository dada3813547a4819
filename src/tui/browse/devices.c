#include "tui/modes.h"

#include "base/maths.h"
#include "host/device_scan.h"
#include "tui/browse/browser.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    NOTE_SIZE = TR_HOST_NAME_SIZE + 64,
    FIXED_ROWS = 8,
    MOST_CHANNELS = 128, /* of one side of a device, as listed */
};

typedef struct {
    char label[NOTE_SIZE];
    char note[NOTE_SIZE];
    char command[NOTE_SIZE]; /* empty for a heading */
    const tr_device *device; /* or NULL */
    bool in_use;
} choice;

typedef struct {
    tr_browser browser;
    tr_device_list found;
    choice *choices;
    size_t count;
    bool shows_all; /* ALSA's stock plug-ins too */
} devices;

static const tr_hint hints[] = {
    {"↑↓", "choose", TR_KEY_DOWN},
    {"i", "as input only", 'i'},
    {"o", "as output only", 'o'},
    {"r", "rescan", 'r'},
    {"a", "all", 'a'},
    {"Enter", "use", TR_KEY_ENTER},
    {"Esc", "close", TR_KEY_ESCAPE},
    {0},
};

TR_PRINTF(2, 3) static choice *add(devices *self, const char *format, ...)
{
    choice *const row = &self->choices[self->count++];
    va_list values;

    *row = (choice){0};
    va_start(values, format);
    vsnprintf(row->label, sizeof row->label, format, values);
    va_end(values);
    return row;
}

/* A card's name ends with its address. The rest is spelt anew once PortAudio has opened it. */
static const char *address_in(const char *name)
{
    const char *const address = strstr(name, " (hw:");

    return address ? address : name;
}

/* PipeWire's titles need not differ, so its devices are known by the names in the config. */
static bool serves(const tr_device *device, const tr_snapshot *now, bool input)
{
    const char *const shown = input ? now->host.input_device : now->host.output_device;
    const char *const pinned = input ? now->device->input_device : now->device->output_device;

    if (device->backend != now->host.backend) {
        return false;
    }
    if (device->backend == TR_BACKEND_PIPEWIRE) {
        return strcmp(device->name, pinned) == 0;
    }
    return device->backend == TR_BACKEND_JACK ||
           strcmp(address_in(device->name), address_in(shown)) == 0;
}

static void add_device(devices *self, const tr_device *device, const tr_snapshot *now)
{
    const bool in_use = serves(device, now, true) || serves(device, now, false);
    const bool pipewire = device->backend == TR_BACKEND_PIPEWIRE;

    if (device->obscure && !in_use && !self->shows_all) {
        return;
    }

    choice *const row = add(self, "%s", pipewire ? device->title : device->name);

    row->device = device;
    row->in_use = in_use;
    if (device->inputs + device->outputs == 0 && device->backend == TR_BACKEND_PORTAUDIO) {
        snprintf(row->note, sizeof row->note, "held by another program");
    } else {
        snprintf(row->note, sizeof row->note, "%s%s  %zu in, %zu out",
                 device->backend == TR_BACKEND_PORTAUDIO ? "PortAudio " : "", device->driver,
                 device->inputs, device->outputs);
    }
    if (pipewire && (device->inputs == 0 || device->outputs == 0)) {
        snprintf(row->command, sizeof row->command, "%s-device %s",
                 device->inputs > 0 ? "input" : "output", device->name);
    } else {
        snprintf(row->command, sizeof row->command, "device %s %s",
                 tr_backend_names[device->backend],
                 device->backend == TR_BACKEND_JACK ? "" : device->name);
    }
}

/* A side's list as the flags spell it, with the default filled in. */
typedef struct {
    const char *command;
    tr_port_kind kind;
    const char *in_use;
    size_t channels;
} side;

static void offer_list(choice *row, const side *which, const char *list)
{
    snprintf(row->command, sizeof row->command, "%s %s", which->command, list);
    row->in_use = strcmp(which->in_use, list) == 0;
}

static void add_singles(devices *self, const side *which)
{
    char list[TR_QUANTITY_SIZE];

    for (size_t channel = 1; channel <= which->channels; ++channel) {
        snprintf(list, sizeof list, "%zu", channel);
        offer_list(add(self, "%s %zu", which->command, channel), which, list);
    }
}

static void add_pairs(devices *self, const side *which)
{
    char list[2 * TR_QUANTITY_SIZE];

    for (size_t left = 1; left < which->channels; left += 2) {
        snprintf(list, sizeof list, "%zu,%zu", left, left + 1);
        offer_list(add(self, "%ss %zu and %zu, in stereo", which->command, left, left + 1), which,
                   list);
    }
}

static void add_other_programs(devices *self, const side *which, const tr_host_state *host)
{
    for (size_t i = 0; i < self->found.port_count; ++i) {
        const tr_port *const port = &self->found.ports[i];

        if (port->backend == host->backend && port->kind == which->kind && port->channel == 0) {
            offer_list(add(self, "%s", port->name), which, port->name);
        }
    }
}

/* Once JACK is open, its lists name the ports. This gives the hardware's their numbers back. */
static const char *by_number(const devices *self, const char *list,
                             char numbered[TR_HOST_LIST_SIZE])
{
    char names[TR_HOST_LIST_SIZE];
    char *rest = names;
    size_t used = 0;

    snprintf(names, sizeof names, "%s", list);
    while (rest && used < TR_HOST_LIST_SIZE) {
        const char *name = strsep(&rest, ",");
        char number[TR_QUANTITY_SIZE];

        for (size_t i = 0; i < self->found.port_count; ++i) {
            if (self->found.ports[i].channel > 0 && strcmp(self->found.ports[i].name, name) == 0) {
                name = tr_quantity_write((double)self->found.ports[i].channel, number);
            }
        }
        used += (size_t)snprintf(numbered + used, TR_HOST_LIST_SIZE - used, "%s%s", name,
                                 rest ? "," : "");
    }
    return numbered;
}

static size_t count_default_inputs(const tr_device_list *found)
{
    for (size_t i = 0; i < found->device_count; ++i) {
        if (found->devices[i].backend == TR_BACKEND_PIPEWIRE && found->devices[i].default_input) {
            return tr_min_size(found->devices[i].inputs, MOST_CHANNELS);
        }
    }
    return 0;
}

static void list_choices(devices *self, const tr_snapshot *now)
{
    const tr_host_config *const config = now->device;
    char lists[2][TR_HOST_LIST_SIZE];
    side inputs = {"input", TR_PORT_SOURCE,
                   by_number(self, config->inputs[0] ? config->inputs : "1", lists[0]), 0};
    side outputs = {"output", TR_PORT_DESTINATION,
                    by_number(self, config->outputs[0] ? config->outputs : "1,2", lists[1]), 0};

    self->count = 0;
    add(self, "%s",
        self->found.device_count ? "Device" : "No device was found. Connect one, then press r.");
    for (size_t i = 0; i < self->found.device_count; ++i) {
        const tr_device *const device = &self->found.devices[i];

        add_device(self, device, now);
        if (serves(device, now, true) ||
            (inputs.channels == 0 && now->source && serves(device, now, false))) {
            inputs.channels = tr_min_size(device->inputs, MOST_CHANNELS);
        }
        if (serves(device, now, false)) {
            outputs.channels = tr_min_size(device->outputs, MOST_CHANNELS);
        }
    }

    /* While a loop plays, PipeWire has no input device yet, and would take its default. */
    if (now->source && now->host.backend == TR_BACKEND_PIPEWIRE && inputs.channels == 0) {
        inputs.channels = count_default_inputs(&self->found);
    }

    add(self, "Play");
    inputs.in_use = now->source ? "" : inputs.in_use;
    add_singles(self, &inputs);
    add_pairs(self, &inputs);
    add_other_programs(self, &inputs, &now->host);
    offer_list(add(self, "the demo phrase"),
               &(const side){.command = "source", .in_use = now->source ? now->source : ""},
               "demo");

    if (outputs.channels > 0) {
        add(self, "Listen on");
        add_pairs(self, &outputs);
        add_singles(self, &outputs);
        add_other_programs(self, &outputs, &now->host);
    }
    tr_browser_show(&self->browser, (int)self->count, self->browser.list.chosen);
}

static void free_choices(tr_browser *browser)
{
    devices *const self = (devices *)browser;

    tr_device_list_free(&self->found);
    free(self->choices);
}

static void scan(devices *self, tr_screen *screen)
{
    tr_error error;

    free_choices(&self->browser);
    if (tr_device_list_read(false, &self->found, &error) != TR_OK) {
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", error.message);
    }
    self->choices = calloc(FIXED_ROWS + self->found.device_count + self->found.port_count +
                               (size_t)2 * TR_SIDES * MOST_CHANNELS,
                           sizeof(choice));
    if (self->choices) {
        list_choices(self, &screen->now);
    } else {
        tr_screen_leave(screen, TR_LAYER_TASK);
        tr_screen_say(screen, TR_SAY_FAILURE, "%s", tr_status_text(TR_ERR_MEMORY));
    }
}

static const char *name_of(const tr_browser *browser, int row)
{
    const choice *const entry = &((const devices *)browser)->choices[row];

    return entry->command[0] ? entry->label : NULL;
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const choice *const entry = &((const devices *)browser)->choices[row];

    (void)screen;
    if (!entry->command[0]) {
        tr_pen_put(&pen, TR_STYLE_STRONG, entry->label);
        return;
    }
    tr_pen_put(&pen, TR_STYLE_ACCENT, entry->in_use ? "▸ " : "  ");
    tr_pen_put(&pen, TR_STYLE_PLAIN, entry->label);
    tr_pen_skip(&pen, 2);
    tr_pen_put_right(&pen, TR_STYLE_FAINT, entry->note);
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    devices *const self = (devices *)browser;

    tr_screen_run(screen, "%s", self->choices[browser->list.chosen].command);
    list_choices(self, &screen->now);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    devices *const self = (devices *)browser;
    const tr_device *const device = self->choices[browser->list.chosen].device;

    if (key == 'r') {
        scan(self, screen);
    } else if (key == 'a') {
        self->shows_all = !self->shows_all;
        list_choices(self, &screen->now);
    } else if (key != 'i' && key != 'o') {
        return false;
    } else if (device && device->backend != TR_BACKEND_JACK) {
        tr_screen_run(screen, "%s-device %s", key == 'i' ? "input" : "output", device->name);
        list_choices(self, &screen->now);
    } else {
        tr_screen_say(screen, TR_SAY_DONE, "i and o are for a device with a name; Enter uses this");
    }
    return true;
}

void tr_device_browser_open(tr_screen *screen)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .take_key = take_key,
        .free = free_choices,
    };
    devices *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (self) {
        self->browser.title = "Devices and inputs";
        scan(self, screen);
    }
}
