#include "host/request.h"

#include "host/backend.h"
#include "host/device_scan.h"

#include <string.h>

static tr_status read_list(const char *flag, const char *text, tr_channel_list *list,
                           tr_error *error)
{
    const tr_status status = tr_channel_list_parse(text, list, error);

    if (status != TR_OK) {
        tr_error_prefix(error, "%s", flag);
    }
    return status;
}

/* The first flag that only JACK and PipeWire can serve, or NULL. */
static tr_status find_port_flag(const tr_host_config *config, const char **flag, tr_error *error)
{
    tr_channel_list inputs;
    tr_channel_list outputs;
    tr_channel_list midi;

    TR_TRY(read_list("--input", config->inputs, &inputs, error));
    TR_TRY(read_list("--output", config->outputs, &outputs, error));
    TR_TRY(read_list("--midi", config->midi, &midi, error));

    *flag = tr_channel_list_first_port(&inputs)    ? "--input"
            : tr_channel_list_first_port(&outputs) ? "--output"
            : midi.count > 0                       ? "--midi"
                                                   : NULL;
    return TR_OK;
}

static tr_backend_range range_for(const tr_host_config *config, bool names_port)
{
    const char *const device =
        config->output_device[0] ? config->output_device : config->input_device;
    const tr_backend first = tr_jack_is_redundant() ? TR_BACKEND_PIPEWIRE : TR_BACKEND_JACK;

    if (config->backend != TR_BACKEND_AUTO) {
        return (tr_backend_range){config->backend, config->backend};
    }
    if (device[0]) {
        const tr_backend backend = tr_device_backend(device);

        return (tr_backend_range){backend, backend};
    }
    if (names_port) {
        return (tr_backend_range){first, TR_BACKEND_PIPEWIRE};
    }
    return (tr_backend_range){first,
                              config->needs_device ? TR_BACKEND_PORTAUDIO : TR_BACKEND_CLOCK};
}

tr_status tr_request_backends(const tr_host_config *config, tr_backend_range *range,
                              tr_error *error)
{
    const bool names_device = config->input_device[0] || config->output_device[0];
    const char *port_flag = NULL;

    TR_TRY(find_port_flag(config, &port_flag, error));
    *range = range_for(config, port_flag != NULL);

    const tr_backend backend = range->first;

    if (names_device && backend != TR_BACKEND_PORTAUDIO && backend != TR_BACKEND_PIPEWIRE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--device is for PortAudio and PipeWire, not for the %s backend; leave out "
                       "--backend, or choose channels with --input and --output",
                       tr_backend_names[backend]);
    }
    if (port_flag && backend != TR_BACKEND_JACK && backend != TR_BACKEND_PIPEWIRE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "%s names a JACK port, which the %s backend does not have; use --backend "
                       "jack or pipewire%s",
                       port_flag, tr_backend_names[backend],
                       strcmp(port_flag, "--midi") == 0 ? "" : ", or give channel numbers");
    }
    return TR_OK;
}

static bool has_repeat(const tr_channel_list *list)
{
    for (size_t i = 0; i < list->count; ++i) {
        for (size_t j = 0; j < i; ++j) {
            if (list->channels[i].number == list->channels[j].number &&
                strcmp(list->channels[i].port, list->channels[j].port) == 0) {
                return true;
            }
        }
    }
    return false;
}

tr_status tr_request_lists(tr_host_stream *stream, tr_error *error)
{
    const tr_host_config *const config = &stream->config;

    TR_TRY(
        read_list("--input", config->no_input ? "none" : config->inputs, &stream->inputs, error));
    TR_TRY(read_list("--output", config->no_output ? "none" : config->outputs, &stream->outputs,
                     error));
    if (has_repeat(&stream->outputs)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--output names a channel twice; name it once to play in mono");
    }
    return read_list("--midi", config->midi, &stream->midi, error);
}
