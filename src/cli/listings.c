/* `presets`, `plugins` and `devices`: what there is to choose from. */
#include "base/printable.h"
#include "cli/subcommands.h"
#include "files/preset/catalogue.h"
#include "host/device_scan.h"
#include "host/sequencer.h"
#include "lv2host/lv2host.h"

#include <stdio.h>
#include <string.h>

enum {
    PRESET_COLUMNS = 16,
    PLUGIN_COLUMNS = 32,
};

typedef struct {
    char text[TR_MESSAGE_SIZE];
} shown_text;

static shown_text shown(const char *text)
{
    shown_text result;

    tr_printable(text, result.text, sizeof result.text);
    return result;
}

static tr_status list_presets(const tr_call *call, tr_error *error)
{
    tr_catalogue catalogue;
    const tr_status status = tr_catalogue_read(&catalogue, false, error);

    (void)call;
    for (size_t i = 0; status == TR_OK && i < catalogue.count; ++i) {
        const tr_preset_entry *const entry = &catalogue.entries[i];
        const char *const owner = entry->shipped ? "" : "(yours) ";

        printf("%-*s  %s%s\n", PRESET_COLUMNS, shown(entry->name).text,
               entry->broken ? "(cannot be read) " : owner, entry->description);
    }
    tr_catalogue_free(&catalogue);
    return status;
}

const tr_subcommand tr_presets_subcommand = {
    .name = "presets",
    .operands = "",
    .summary = "list the presets",
    .description =
        "Lists the shipped presets and your own, with their descriptions. Yours are in "
        "~/.config/tailroom/presets, or under XDG_CONFIG_HOME if that is set, and hide a "
        "shipped one of the same name.",
    .example = "tailroom presets",
    .run = list_presets,
};

typedef struct {
    const char *word;
    size_t found;
} search;

static void print_plugin(void *context, const char *name, const char *uri)
{
    search *const own = context;

    if (strcasestr(name, own->word) || strcasestr(uri, own->word)) {
        printf("%-*s  %s\n", PLUGIN_COLUMNS, name, shown(uri).text);
        ++own->found;
    }
}

static tr_status list_plugins(const tr_call *call, tr_error *error)
{
    search own = {call->operand_count > 0 ? call->operands[0] : "", 0};

    TR_TRY(tr_lv2_list(print_plugin, &own, error));
    if (own.found == 0) {
        tr_console_say("no such LV2 effect is installed; guitarix-lv2 is a package of amplifiers "
                       "and pedals, and LV2_PATH sets the folders that are searched");
    }
    return TR_OK;
}

const tr_subcommand tr_plugins_subcommand = {
    .name = "plugins",
    .operands = "[WORD]",
    .summary = "list the installed LV2 effects",
    .description = "Lists the name and URI of each installed LV2 effect that can be played, or of "
                   "those that have WORD in either. --amp, 'add' and an lv2 node take both.",
    .example = "tailroom plugins overdrive",
    .run = list_plugins,
};

static const tr_flag_group DEVICE_FLAGS = {
    "Listing",
    {
        {"all", NULL, "also list ALSA's stock plug-ins, such as dmix and surround41"},
    }};

static void print_ports(const tr_device_list *list, tr_backend backend)
{
    static const char *const HEADINGS[] = {
        [TR_PORT_SOURCE] = "for --input",
        [TR_PORT_DESTINATION] = "for --output",
        [TR_PORT_MIDI_SOURCE] = "for --midi",
    };
    const char *heading = NULL;

    for (size_t i = 0; i < list->port_count; ++i) {
        const tr_port *const port = &list->ports[i];

        if (port->backend != backend) {
            continue;
        }
        if (heading != HEADINGS[port->kind]) {
            heading = HEADINGS[port->kind];
            printf("  %s\n", heading);
        }
        /* A precision of 0 prints nothing for a port that has no number. */
        printf("  %4.0zu  %s\n", port->channel, shown(port->name).text);
    }
}

static void print_device(const tr_device *device)
{
    static const char *const DEFAULTS[2][2] = {{"", "  (default output)"},
                                               {"  (default input)", "  (default)"}};
    const bool pipewire = device->backend == TR_BACKEND_PIPEWIRE;
    const char *const second_name = pipewire ? device->name : device->title;

    if (device->has_number) {
        printf("  %4zu", device->number);
    }
    printf("%*s%s%s", device->has_number ? 2 : 8, "",
           shown(pipewire ? device->title : device->name).text,
           DEFAULTS[device->default_input][device->default_output]);
    printf("\n        %s, ", second_name[0] ? shown(second_name).text : device->driver);
    if (device->inputs + device->outputs == 0) {
        printf("held by another program\n");
        return;
    }
    printf("%zu in, %zu out", device->inputs, device->outputs);
    for (size_t i = 0; i < device->rate_count; ++i) {
        printf(", %g", device->rates_hz[i] / 1000.0);
    }
    puts(device->rate_count > 0 ? " kHz" : "");
}

static const tr_device *first_of(const tr_device_list *list, tr_backend backend)
{
    for (size_t i = 0; i < list->device_count; ++i) {
        if (list->devices[i].backend == backend) {
            return &list->devices[i];
        }
    }
    return NULL;
}

static void print_devices(const tr_device_list *list, tr_backend backend, bool all)
{
    size_t left_out = 0;

    for (size_t i = 0; i < list->device_count; ++i) {
        if (list->devices[i].backend == backend && (all || !list->devices[i].obscure)) {
            print_device(&list->devices[i]);
        } else {
            left_out += list->devices[i].backend == backend;
        }
    }
    if (left_out > 0) {
        printf("        and %zu of ALSA's plug-ins, which --all lists\n", left_out);
    }
}

static void print_list(const tr_device_list *list, bool all)
{
    const tr_device *const jack = first_of(list, TR_BACKEND_JACK);

    if (jack) {
        printf("%s (--backend jack, the default): %g kHz, %zu frames a period\n", jack->name,
               jack->rate_hz / 1000.0, jack->period_frames);
        print_ports(list, TR_BACKEND_JACK);
    } else {
        printf("JACK: no server is running.\n");
    }

    if (first_of(list, TR_BACKEND_PIPEWIRE)) {
        printf("\nPipeWire (--backend pipewire%s)\n  for --device\n", jack ? "" : ", the default");
        print_devices(list, TR_BACKEND_PIPEWIRE, all);
    } else {
        printf("\nPipeWire: %s.\n", tr_pipewire_is_built() ? "it is not running, or has no device"
                                                           : "this tailroom was built without it");
    }
    print_ports(list, TR_BACKEND_PIPEWIRE);

    if (first_of(list, TR_BACKEND_PORTAUDIO)) {
        printf("\nPortAudio (--device NAME or NUMBER)\n");
        print_devices(list, TR_BACKEND_PORTAUDIO, all);
    } else {
        printf("\nPortAudio: no device was found.\n");
    }
}

static tr_status print_sequencer(tr_error *error)
{
    tr_sequencer *const sequencer = tr_sequencer_new("tailroom devices", NULL);

    if (!sequencer) {
        return tr_fail_memory(error);
    }

    const tr_sequencer_state *const state = tr_sequencer_get_state(sequencer);

    if (state->port_count > 0) {
        printf("\nALSA MIDI (--midi NAME, on any backend)\n");
    } else {
        printf("\nALSA MIDI: %s.\n",
               state->available ? "no port was found" : "there is no sequencer");
    }
    for (const tr_sequencer_port *port = state->ports; port < state->ports + state->port_count;
         ++port) {
        printf("  %3d:%-2d %s\n", port->client, port->port, shown(port->name).text);
    }
    tr_sequencer_free(sequencer);
    return TR_OK;
}

static tr_status list_devices(const tr_call *call, tr_error *error)
{
    tr_device_list list;
    const tr_status status = tr_device_list_read(&list, error);

    if (status == TR_OK) {
        print_list(&list, tr_call_has(call, "all"));
    }
    tr_device_list_free(&list);
    return status == TR_OK ? print_sequencer(error) : status;
}

const tr_subcommand tr_devices_subcommand = {
    .name = "devices",
    .operands = "",
    .summary = "list the sound devices and ports",
    .description =
        "Lists the ports of a running JACK server, PipeWire's devices and ports, and the "
        "sound cards with their channels and sample rates. The numbers and names are "
        "those that --device, --input, --output and --midi take.",
    .example = "tailroom devices",
    .groups = {&DEVICE_FLAGS},
    .run = list_devices,
};
