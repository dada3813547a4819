#include "base/bounds.h"
#include "cli/subcommands.h"

#include <stdio.h>

const tr_flag_group tr_device_flags = {
    "Device",
    {
        {"backend", "auto|jack|pipewire|portaudio|clock",
         "auto takes the first of the others that is there; clock uses no device"},
        {"device", "NAME|NUMBER",
         "a device as 'tailroom devices' lists it, or a card such as hw:USB"},
        {"input-device", "NAME|NUMBER", "a device for the input alone"},
        {"output-device", "NAME|NUMBER", "a device for the output alone"},
        {"rate", "HZ",
         "the sample rate (default 48000 if the device takes it, or the server's own)"},
        {"block", "N",
         "frames in a period; fewer give less latency (default 256, 2048 to measure, or JACK's "
         "own)"},
        {"input", "LIST",
         "channel numbers from 1 or ports, separated by commas, or none (default 1)"},
        {"output", "LIST", "the same for the output (default 1,2)"},
        {"midi", "LIST",
         "foot controllers: part of an ALSA MIDI port's name, all, or a JACK or PipeWire port"},
    }};

static tr_status read_text(const tr_call *call, const char *flag, char *text, size_t size,
                           tr_error *error)
{
    const char *given = tr_call_text(call, flag);

    if (given && !*given) {
        return tr_fail(error, TR_ERR_VALUE, "--%s is empty; 'tailroom devices' lists the choices",
                       flag);
    }
    if (given && (size_t)snprintf(text, size, "%s", given) >= size) {
        return tr_fail(error, TR_ERR_VALUE, "--%s is too long; it takes up to %zu bytes", flag,
                       size - 1);
    }
    return TR_OK;
}

tr_status tr_device_flags_read(const tr_call *call, tr_host_config *config, tr_error *error)
{
    const char *const input = tr_call_has(call, "input-device") ? "input-device" : "device";
    const char *const output = tr_call_has(call, "output-device") ? "output-device" : "device";
    size_t backend = config->backend;

    TR_TRY(tr_call_choice(call, "backend", tr_backend_names, &backend, error));
    config->backend = (tr_backend)backend;

    TR_TRY(read_text(call, input, config->input_device, TR_HOST_NAME_SIZE, error));
    TR_TRY(read_text(call, output, config->output_device, TR_HOST_NAME_SIZE, error));
    TR_TRY(tr_call_rate(call, &config->rate_hz, error));
    TR_TRY(tr_call_count(call, "block", 1, TR_MAX_BLOCK, &config->block_frames, error));
    TR_TRY(read_text(call, "input", config->inputs, sizeof config->inputs, error));
    TR_TRY(read_text(call, "output", config->outputs, sizeof config->outputs, error));
    return read_text(call, "midi", config->midi, sizeof config->midi, error);
}
