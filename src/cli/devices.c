#include "base/printable.h"
#include "cli/subcommands.h"
#include "host/device_scan.h"

#include <stdio.h>

enum {
    SHOWN_SIZE = 4 * TR_HOST_NAME_SIZE
};

static void print_ports(const tr_device_list *list, tr_port_kind kind, const char *heading)
{
    for (size_t i = 0; i < list->port_count; ++i) {
        const tr_port *const port = &list->ports[i];
        char shown[SHOWN_SIZE];

        if (port->kind != kind) {
            continue;
        }
        if (heading) {
            printf("  %s\n", heading);
            heading = NULL;
        }
        /* A precision of 0 prints nothing for a port that has no number. */
        printf("  %4.0zu  %s\n", port->channel, tr_printable(port->name, shown, sizeof shown));
    }
}

static void print_jack(const tr_device_list *list, const tr_device *server)
{
    printf("%s (--backend jack, the default): %g kHz, %zu frames a period\n", server->name,
           server->rate_hz / 1000.0, server->period_frames);
    print_ports(list, TR_PORT_SOURCE, "for --input");
    print_ports(list, TR_PORT_DESTINATION, "for --output");
    print_ports(list, TR_PORT_MIDI_SOURCE, "for --midi");
}

static void print_device(const tr_device *device)
{
    char shown[SHOWN_SIZE];

    printf("  %4zu  %s", device->number, tr_printable(device->name, shown, sizeof shown));
    if (device->default_input && device->default_output) {
        printf("  (default)");
    } else if (device->default_input || device->default_output) {
        printf("  (default %s)", device->default_input ? "input" : "output");
    }
    printf("\n        %s, %zu in, %zu out", device->driver, device->inputs, device->outputs);
    for (size_t i = 0; i < device->rate_count; ++i) {
        printf(", %g", device->rates_hz[i] / 1000.0);
    }
    printf(" kHz\n");
}

static void print_list(const tr_device_list *list)
{
    const bool has_jack = list->device_count > 0 && list->devices[0].backend == TR_BACKEND_JACK;
    const size_t first = has_jack ? 1 : 0;

    if (has_jack) {
        print_jack(list, &list->devices[0]);
    } else {
        printf("JACK: no server is running. Under PipeWire, try 'pw-jack tailroom devices'.\n");
    }

    if (first == list->device_count) {
        printf("\nPortAudio: no device was found. One that another program holds is not listed.\n");
    } else {
        printf("\nPortAudio (--device NAME or NUMBER)\n");
    }
    for (size_t i = first; i < list->device_count; ++i) {
        print_device(&list->devices[i]);
    }
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_device_list list;
    const tr_status status = tr_device_list_read(tr_call_has(call, "verbose"), &list, error);

    if (status == TR_OK) {
        print_list(&list);
    }
    tr_device_list_free(&list);
    return status;
}

const tr_subcommand tr_devices_subcommand = {
    .name = "devices",
    .operands = "",
    .summary = "list the sound devices and JACK ports",
    .description = "Lists the ports of a running JACK or PipeWire server, and PortAudio's devices "
                   "with their channels and sample rates. The numbers and names are those that "
                   "--device, --input, --output and --midi take.",
    .example = "tailroom devices",
    .run = run,
};
