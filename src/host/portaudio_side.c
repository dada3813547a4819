#include "host/portaudio_side.h"

#include "base/maths.h"
#include "host/portaudio_devices.h"

#include <stdio.h>
#include <string.h>

static tr_status lack_device(tr_host_stream *stream, bool input, tr_error *error)
{
    const bool has_output = tr_portaudio_default(false) != paNoDevice;

    if (input && has_output && stream->outputs.kind != TR_LIST_NONE &&
        stream->inputs.kind == TR_LIST_DEFAULT && !stream->config.needs_device) {
        tr_host_stream_remark(
            stream,
            "no input device was found, so the input is silent; plug one in, or try --demo");
        return TR_OK;
    }
    stream->found_nothing = !has_output;
    return tr_fail(error, TR_ERR_DEVICE,
                   "no sound device with an %s was found; plug one in, or stop the program that "
                   "holds it, and look at 'tailroom devices'",
                   input ? "input" : "output");
}

/* A card is pinned by its id, which its twin does not share. What was typed may ask for plughw. */
static void pin(tr_portaudio_side *side, char name[TR_HOST_NAME_SIZE])
{
    const char *const found = Pa_GetDeviceInfo(side->device)->name;
    tr_alsa_address listed;
    tr_alsa_address typed;

    side->is_card = tr_alsa_address_parse(found, &listed) && listed.label[0];
    if (!side->is_card) {
        snprintf(name, TR_HOST_NAME_SIZE, "%s", found);
        return;
    }
    if (!tr_alsa_address_parse(name, &typed)) {
        typed = listed;
    }
    side->address = tr_alsa_address_by_id(tr_alsa_find_card(listed.card), listed.device);
    side->address.plug = typed.plug || listed.plug;
    side->address.subdevice = typed.subdevice;
    tr_alsa_address_write(&side->address, side->alsa_name);
    snprintf(name, TR_HOST_NAME_SIZE, "%.*s(%s)", (int)(strrchr(found, '(') - found), found,
             side->alsa_name);
}

/* PortAudio has a call for this, but in Debian's build it always gives card 0. */
static void find_reached(tr_portaudio_side *side)
{
    const PaDeviceInfo *const info = Pa_GetDeviceInfo(side->device);

    if (side->is_card) {
        side->reached.card = tr_alsa_find_card(side->address.card);
        side->reached.device = side->address.device;
    } else if (Pa_GetHostApiInfo(info->hostApi)->type == paALSA) {
        side->reached = tr_alsa_trace(info->name, side->input);
    }
}

tr_status tr_portaudio_side_choose(tr_portaudio_side *side, tr_host_stream *stream, tr_error *error)
{
    const bool input = side->input;
    tr_channel_list *const list = input ? &stream->inputs : &stream->outputs;
    char *const name = input ? stream->config.input_device : stream->config.output_device;
    char *const shown = input ? stream->shape.input_device : stream->shape.output_device;
    const char *const noun = input ? "input" : "output";

    side->reached.card = TR_NO_CARD;
    if (list->kind == TR_LIST_NONE) {
        /* The side may be put to use when the pinned config is opened. */
        if (name[0] &&
            tr_portaudio_find(name, stream->config.pinned, input, &side->device, NULL) == TR_OK) {
            pin(side, name);
        }
        return TR_OK;
    }
    side->device = tr_portaudio_default(input);
    if (name[0]) {
        TR_TRY(tr_portaudio_find(name, stream->config.pinned, input, &side->device, error));
    } else if (side->device == paNoDevice) {
        return lack_device(stream, input, error);
    }
    pin(side, name);
    find_reached(side);
    snprintf(shown, TR_HOST_NAME_SIZE, "%s", Pa_GetDeviceInfo(side->device)->name);

    const size_t available = tr_portaudio_channels(side->device, input);
    const size_t pair = tr_min_size(available, TR_SIDES);

    tr_channel_list_fill(list, input ? 1 : pair);

    const size_t highest = tr_channel_list_highest(list);

    if (highest > available) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "--%s: '%s' has no %s %zu, as it has %zu; choose a lower number or another "
                       "device",
                       noun, shown, noun, highest, available);
    }

    /* Asked for one channel, a sound server would mix both inputs, or play on both outputs. */
    side->needed_channels = tr_max_size(highest, pair);
    return TR_OK;
}

/* PortAudio's list has no plughw and no subdevices, but it opens any name that ALSA knows. */
static void aim(tr_portaudio_side *side, bool plug)
{
    tr_alsa_address address = side->address;

    side->parameters.device = side->device;
    side->parameters.hostApiSpecificStreamInfo = NULL;
    if (side->is_card && (address.plug || address.subdevice != TR_ALSA_ANY_SUBDEVICE)) {
        address.plug = plug;
        tr_alsa_address_write(&address, side->alsa_name);
        PaAlsa_InitializeStreamInfo(&side->alsa);
        side->alsa.deviceString = side->alsa_name;
        side->parameters.device = paUseHostApiSpecificDeviceSpecification;
        side->parameters.hostApiSpecificStreamInfo = &side->alsa;
    }
}

static PaError try_side(const tr_portaudio_side *side, double rate_hz)
{
    return Pa_IsFormatSupported(side->input ? &side->parameters : NULL,
                                side->input ? NULL : &side->parameters, rate_hz);
}

/*
 * Finds the fewest channels that the device takes, as some take only 2, 4, 6 or 10. Odd counts are
 * passed over, because PortAudio would copy the last output to the next socket.
 */
static void fit_channels(tr_portaudio_side *side, double rate_hz)
{
    const size_t available = tr_portaudio_channels(side->device, side->input);

    for (size_t count = side->needed_channels + side->needed_channels % 2;; count += 2) {
        side->parameters.channelCount = (int)tr_min_size(count, available);
        if (count >= available || try_side(side, rate_hz) != paInvalidChannelCount) {
            return;
        }
    }
}

const PaStreamParameters *tr_portaudio_side_prepare(tr_portaudio_side *side, double rate_hz,
                                                    double latency_s)
{
    if (side->needed_channels == 0) {
        return NULL;
    }
    side->parameters.sampleFormat = paFloat32;
    side->parameters.suggestedLatency = latency_s;

    /* The card itself is asked, since plughw takes any count and drops or mixes channels. */
    aim(side, false);
    fit_channels(side,
                 side->address.plug ? Pa_GetDeviceInfo(side->device)->defaultSampleRate : rate_hz);

    /* PortAudio lacks some formats, such as 24 bits in four bytes, which ALSA can convert. */
    if (side->is_card && try_side(side, rate_hz) == paSampleFormatNotSupported) {
        side->address.plug = true;
    }
    aim(side, side->address.plug);
    return &side->parameters;
}
