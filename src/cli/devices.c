#include "base/printable.h"
#include "cli/subcommands.h"
#include "host/device_scan.h"
#include "host/sequencer.h"

#include <stdio.h>

enum {
    SHOWN_SIZE = 4 * TR_HOST_NAME_SIZE
};

static const tr_flag flags[] = {
    {"all", NULL, "also list ALSA's stock plug-ins, such as dmix and surround41"},
    {NULL, NULL, NULL},
};

static const tr_flag_group own_flags = {"Listing", flags};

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
        char shown[SHOWN_SIZE];

        if (port->backend != backend) {
            continue;
        }
        if (heading != HEADINGS[port->kind]) {
            heading = HEADINGS[port->kind];
            printf("  %s\n", heading);
        }
        /* A precision of 0 prints nothing for a port that has no number. */
        printf("  %4.0zu  %s\n", port->channel, tr_printable(port->name, shown, sizeof shown));
    }
}

static void print_heading_line(const tr_device *device, const char *name)
{
    char shown[SHOWN_SIZE];

    if (device->has_number) {
        printf("  %4zu", device->number);
    }
    printf("%*s%s", device->has_number ? 2 : 8, "", tr_printable(name, shown, sizeof shown));
    if (device->default_input && device->default_output) {
        printf("  (default)");
    } else if (device->default_input || device->default_output) {
        printf("  (default %s)", device->default_input ? "input" : "output");
    }
}

static void print_device(const tr_device *device)
{
    const bool pipewire = device->backend == TR_BACKEND_PIPEWIRE;
    const char *const second_name = pipewire ? device->name : device->title;
    char shown[SHOWN_SIZE];

    print_heading_line(device, pipewire ? device->title : device->name);
    printf("\n        %s, ",
           second_name[0] ? tr_printable(second_name, shown, sizeof shown) : device->driver);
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
        if (list->devices[i].backend != backend) {
            continue;
        }
        if (all || !list->devices[i].obscure) {
            print_device(&list->devices[i]);
        } else {
            ++left_out;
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
    char shown[SHOWN_SIZE];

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
        printf("  %3d:%-2d %s\n", port->client, port->port,
               tr_printable(port->name, shown, sizeof shown));
    }
    tr_sequencer_free(sequencer);
    return TR_OK;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_device_list list;
    const tr_status status = tr_device_list_read(tr_call_has(call, "verbose"), &list, error);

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
    .groups = {&own_flags},
    .run = run,
};
