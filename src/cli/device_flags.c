#include "cli/flags.h"

#include "base/bounds.h"

#include <string.h>

static const tr_flag flags[] = {
    {"backend", "auto|jack|pipewire|portaudio|clock",
     "auto takes the first of the others that is there; clock uses no device"},
    {"device", "NAME|NUMBER", "a device as 'tailroom devices' lists it, or a card such as hw:USB"},
    {"input-device", "NAME|NUMBER", "a device for the input alone"},
    {"output-device", "NAME|NUMBER", "a device for the output alone"},
    {"rate", "HZ", "the sample rate (default 48000 if the device takes it, or the server's own)"},
    {"block", "N",
     "frames in a period; fewer give less latency (default 256, 2048 to measure, or JACK's own)"},
    {"input", "LIST", "channel numbers from 1 or ports, separated by commas, or none (default 1)"},
    {"output", "LIST", "the same for the output (default 1,2)"},
    {"midi", "LIST",
     "foot controllers: part of an ALSA MIDI port's name, all, or a JACK or PipeWire port"},
    {NULL, NULL, NULL},
};

const tr_flag_group tr_device_flags = {"Device", flags};

static tr_status read_text(const tr_call *call, const char *flag, char *text, size_t size,
                           tr_error *error)
{
    const char *given = tr_call_text(call, flag);

    if (!given) {
        return TR_OK;
    }
    if (given[0] == '\0') {
        return tr_fail(error, TR_ERR_VALUE, "--%s is empty; 'tailroom devices' lists the choices",
                       flag);
    }
    if (strlen(given) >= size) {
        return tr_fail(error, TR_ERR_VALUE, "--%s is too long; it takes up to %zu bytes", flag,
                       size - 1);
    }
    memcpy(text, given, strlen(given) + 1);
    return TR_OK;
}

static tr_status read_device(const tr_call *call, const char *side_flag, char *name,
                             tr_error *error)
{
    return read_text(call, tr_call_has(call, side_flag) ? side_flag : "device", name,
                     TR_HOST_NAME_SIZE, error);
}

tr_status tr_device_flags_read(const tr_call *call, tr_host_config *config, tr_error *error)
{
    size_t backend = config->backend;

    TR_TRY(tr_call_choice(call, "backend", tr_backend_names, &backend, error));
    config->backend = (tr_backend)backend;
    config->verbose = tr_call_has(call, "verbose");

    TR_TRY(read_device(call, "input-device", config->input_device, error));
    TR_TRY(read_device(call, "output-device", config->output_device, error));
    TR_TRY(tr_call_rate(call, &config->rate_hz, error));
    TR_TRY(tr_call_count(call, "block", 1, TR_MAX_BLOCK, &config->block_frames, error));
    TR_TRY(read_text(call, "input", config->inputs, sizeof config->inputs, error));
    TR_TRY(read_text(call, "output", config->outputs, sizeof config->outputs, error));
    return read_text(call, "midi", config->midi, sizeof config->midi, error);
}
