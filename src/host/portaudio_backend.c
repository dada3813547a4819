/* One PortAudio stream, with its input and output on the same device or on two. */
#include "base/maths.h"
#include "base/worker.h"
#include "host/portaudio_devices.h"
#include "host/realtime.h"
#include "host/routing.h"

#include <pa_linux_alsa.h>
#include <stdio.h>
#include <string.h>

enum {
    QUEUED_PERIODS = 2 /* besides the one that is playing */
};

typedef struct {
    bool input;
    const tr_device *device; /* NULL for a side that is not opened */
    size_t needed_channels;
    bool is_card;
    tr_alsa_address address; /* if it is a card */
    tr_alsa_pcm reached;     /* through dmix too; TR_NO_CARD for a server, or with no device */

    PaStreamParameters parameters;
    PaAlsaStreamInfo alsa;
    char alsa_name[TR_ALSA_NAME_SIZE];
} portaudio_side;

typedef struct {
    bool entered;
    PaStream *stream;
    portaudio_side in;
    portaudio_side out;
    tr_worker watch;
    atomic_bool closing;
} portaudio_driver;

static int on_process(const void *input, void *output, unsigned long frames,
                      const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags,
                      void *context)
{
    tr_host_stream *const stream = context;
    const portaudio_driver *const driver = stream->driver;
    const tr_channel_list *const inputs = &stream->lists[TR_PORT_SOURCE];
    const tr_channel_list *const outputs = &stream->lists[TR_PORT_DESTINATION];
    tr_period period = {
        .in_stride = (size_t)driver->in.parameters.channelCount,
        .out_stride = (size_t)driver->out.parameters.channelCount,
        .frames = frames,
    };

    (void)times;
    if (flags & (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)) {
        atomic_fetch_add(&stream->xruns, 1);
    }
    for (size_t c = 0; input && c < inputs->count; ++c) {
        period.in[c] = (const float *)input + inputs->channels[c].number - 1;
    }
    if (output) {
        memset(output, 0, frames * period.out_stride * sizeof(float));
        for (size_t c = 0; c < outputs->count; ++c) {
            period.out[c] = (float *)output + outputs->channels[c].number - 1;
        }
    }
    tr_host_stream_run(stream, &period);
    return paContinue;
}

static void on_finished(void *context)
{
    tr_host_stream_lose(context, "the sound device has stopped");
}

/*
 * PortAudio does not notice that a card has been unplugged. Its thread then spins, and at real-time
 * priority it would keep the rest of the program from running. So this thread has a higher
 * priority, takes the audio thread's away and ends the stream.
 */
static void watch_cards(void *context)
{
    tr_host_stream *const stream = context;
    const portaudio_driver *const driver = stream->driver;

    tr_thread_outrank_audio();
    if (tr_alsa_await_unplugging(driver->in.reached.card, driver->out.reached.card,
                                 &driver->closing)) {
        const int audio_thread_id = atomic_load(&stream->audio_thread_id);

        tr_host_stream_lose(stream, "the sound card has been unplugged");
        if (audio_thread_id != 0) {
            tr_thread_make_idle(audio_thread_id);
        }
    }
}

static tr_status lack_device(tr_host_stream *stream, bool input, tr_error *error)
{
    const portaudio_driver *const driver = stream->driver;

    if (input && driver->out.device && stream->lists[TR_PORT_SOURCE].kind == TR_LIST_DEFAULT &&
        !stream->config.needs_device) {
        tr_host_stream_remark(
            stream,
            "no input device was found, so the input is silent; plug one in, or try --demo");
        return TR_OK;
    }
    stream->found_nothing = !input || (!driver->out.device && Pa_GetDefaultOutputDevice() < 0);
    return tr_fail(error, TR_ERR_DEVICE,
                   "no sound device with an %s was found; plug one in, or stop the program that "
                   "holds it, and look at 'tailroom devices'",
                   input ? "input" : "output");
}

/* A card is pinned by its id, which its twin does not share. What was typed may ask for plughw. */
static void pin_card(portaudio_side *side, const tr_device *device, const char *typed,
                     char pinned[TR_HOST_NAME_SIZE])
{
    tr_alsa_address listed;
    tr_alsa_address asked;

    side->is_card = tr_alsa_address_parse(device->name, &listed) && listed.label[0];
    if (!side->is_card) {
        return;
    }
    if (!tr_alsa_address_parse(typed, &asked)) {
        asked = listed;
    }
    side->address = tr_alsa_address_by_id(tr_alsa_find_card(listed.card), listed.device);
    side->address.plug = asked.plug || listed.plug;
    side->address.subdevice = asked.subdevice;
    tr_alsa_address_write(&side->address, side->alsa_name);
    snprintf(pinned, TR_HOST_NAME_SIZE, "%.*s(%s)",
             (int)(strrchr(device->name, '(') - device->name), device->name, side->alsa_name);
}

static tr_status choose_side(portaudio_side *side, tr_host_stream *stream, tr_port_kind kind,
                             tr_error *error)
{
    const bool input = kind == TR_PORT_SOURCE;
    char *const name = input ? stream->config.input_device : stream->config.output_device;
    const tr_device *device = NULL;
    char typed[TR_HOST_NAME_SIZE];

    *side = (portaudio_side){.input = input, .reached.card = TR_NO_CARD};
    memcpy(typed, name, sizeof typed);
    TR_TRY(tr_routing_choose_device(stream, kind, &device, error));
    if (device) {
        pin_card(side, device, typed, name);
    }
    if (stream->lists[kind].kind == TR_LIST_NONE) {
        return TR_OK;
    }
    if (!device) {
        return lack_device(stream, input, error);
    }
    side->device = device;

    /* PortAudio has a call for this, but in Debian's build it always gives card 0. */
    if (side->is_card) {
        side->reached = (tr_alsa_pcm){tr_alsa_find_card(side->address.card), side->address.device};
    } else if (strcmp(device->driver, "ALSA") == 0) {
        side->reached = tr_alsa_trace(device->name, input);
    }

    /* Asked for one channel, a sound server would mix both inputs, or play on both outputs. */
    side->needed_channels =
        tr_max_size(tr_channel_list_highest(&stream->lists[kind]),
                    tr_min_size(input ? device->inputs : device->outputs, TR_SIDES));
    return TR_OK;
}

/* PortAudio's list has no plughw and no subdevices, but it opens any name that ALSA knows. */
static void aim(portaudio_side *side, bool plug)
{
    tr_alsa_address address = side->address;

    side->parameters.device = (PaDeviceIndex)side->device->number;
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

static PaError try_side(const portaudio_side *side, double rate_hz)
{
    return Pa_IsFormatSupported(side->input ? &side->parameters : NULL,
                                side->input ? NULL : &side->parameters, rate_hz);
}

/*
 * Finds the fewest channels that the device takes, as some take only 2, 4, 6 or 10. Odd counts are
 * passed over, because PortAudio would copy the last output to the next socket.
 */
static void fit_channels(portaudio_side *side, double rate_hz)
{
    const size_t available = side->input ? side->device->inputs : side->device->outputs;

    for (size_t count = side->needed_channels + side->needed_channels % 2;; count += 2) {
        side->parameters.channelCount = (int)tr_min_size(count, available);
        if (count >= available || try_side(side, rate_hz) != paInvalidChannelCount) {
            return;
        }
    }
}

/* What to open it with at that rate. NULL for a side that is not opened. */
static const PaStreamParameters *prepare_side(portaudio_side *side, double rate_hz,
                                              double latency_s)
{
    if (!side->device) {
        return NULL;
    }
    side->parameters.sampleFormat = paFloat32;
    side->parameters.suggestedLatency = latency_s;

    /* The card itself is asked, since plughw takes any count and drops or mixes channels. */
    aim(side, false);
    fit_channels(side, side->address.plug ? side->device->rate_hz : rate_hz);

    /* PortAudio lacks some formats, such as 24 bits in four bytes, which ALSA can convert. */
    if (side->is_card && try_side(side, rate_hz) == paSampleFormatNotSupported) {
        side->address.plug = true;
    }
    aim(side, side->address.plug);
    return &side->parameters;
}

/*
 * The rate is asked about first, which tries one side at a time. A failed open would close both
 * at once, and where they are clients of JACK 2, the second close can deadlock inside libjack.
 */
static PaError open_at(tr_host_stream *stream, double rate_hz, size_t period_frames)
{
    portaudio_driver *const driver = stream->driver;
    const double latency_s = (double)(QUEUED_PERIODS * period_frames) / rate_hz;
    const PaStreamParameters *const in = prepare_side(&driver->in, rate_hz, latency_s);
    const PaStreamParameters *const out = prepare_side(&driver->out, rate_hz, latency_s);
    PaStream *opened = NULL;

    if (Pa_IsFormatSupported(in, out, rate_hz) == paInvalidSampleRate) {
        return paInvalidSampleRate;
    }

    const PaError result =
        Pa_OpenStream(&opened, in, out, rate_hz, period_frames, paNoFlag, on_process, stream);

    driver->stream = result == paNoError ? opened : NULL;
    return result;
}

/* Adds, for example, "the input takes 44100, 48000 Hz; ". */
static void offer_rates(const portaudio_side *side, char *text, size_t size)
{
    double rates_hz[TR_DEVICE_MAX_RATES];
    const size_t count = side->device ? tr_portaudio_rates(side->device, side->input, rates_hz) : 0;

    for (size_t i = 0; i < count; ++i) {
        const size_t used = strlen(text);
        const char *const opening = side->input ? "the input takes " : "the output takes ";

        snprintf(text + used, size - used, "%s%.0f%s", i ? ", " : opening, rates_hz[i],
                 i + 1 < count ? "" : " Hz; ");
    }
}

static tr_status explain(const tr_host_stream *stream, PaError result, tr_error *error)
{
    const portaudio_driver *const driver = stream->driver;
    const char *const in = stream->shape.input_device;
    const char *const out = stream->shape.output_device;
    char rates[TR_MESSAGE_SIZE / 2] = "";

    if (result == paInvalidSampleRate) {
        offer_rates(&driver->in, rates, sizeof rates);
        offer_rates(&driver->out, rates, sizeof rates);
        tr_error_set(error, TR_ERR_DEVICE, "the sample rate is not supported; %schoose with --rate",
                     rates);
    } else if (result == paDeviceUnavailable) {
        tr_error_set(error, TR_ERR_DEVICE,
                     "the device is busy or gone; stop the program that holds it, or choose "
                     "another from 'tailroom devices'");
    } else {
        tr_error_set(error, TR_ERR_DEVICE,
                     "%s; try another --block, --rate or device, or see more with --verbose",
                     result == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo()->errorText
                                                        : Pa_GetErrorText(result));
    }
    if (in[0] && out[0] && strcmp(in, out) != 0) {
        tr_error_prefix(error, "cannot open '%s' with '%s'", in, out);
    } else {
        tr_error_prefix(error, "cannot open '%s'", out[0] ? out : in);
    }
    return TR_ERR_DEVICE;
}

/* PortAudio counts all of the input's queue, but a period leaves it as soon as it is full. */
static size_t round_trip_frames(const PaStreamInfo *info, size_t period_frames)
{
    const size_t in_frames = tr_frames(info->inputLatency, info->sampleRate);
    const size_t spare_frames = tr_min_size(in_frames - tr_min_size(in_frames, period_frames),
                                            (QUEUED_PERIODS - 1) * period_frames);

    return in_frames - spare_frames + tr_frames(info->outputLatency, info->sampleRate);
}

/* The name that opens the side's card directly. Empty if the sound reaches no card that we know. */
static void name_card(const portaudio_side *side, char name[TR_ALSA_NAME_SIZE])
{
    name[0] = '\0';
    if (side->reached.card != TR_NO_CARD) {
        const tr_alsa_address address =
            side->is_card ? side->address
                          : tr_alsa_address_by_id(side->reached.card, side->reached.device);

        tr_alsa_address_write(&address, name);
    }
}

static void suggest_faster(tr_host_stream *stream, bool may_be_shorter)
{
    const portaudio_driver *const driver = stream->driver;
    char in[TR_ALSA_NAME_SIZE];
    char out[TR_ALSA_NAME_SIZE];

    name_card(&driver->in, in);
    name_card(&driver->out, out);
    if (!in[0] || !out[0]) {
        snprintf(stream->faster, sizeof stream->faster,
                 "choose a card from 'tailroom devices', and run 'tailroom --device CARD --block "
                 "%d'",
                 TR_BRISK_PERIOD_FRAMES);
    } else if (driver->in.is_card && driver->out.is_card && !may_be_shorter) {
        return;
    } else if (strcmp(in, out) == 0) {
        snprintf(stream->faster, sizeof stream->faster, "run 'tailroom --device %s --block %d'",
                 out, TR_BRISK_PERIOD_FRAMES);
    } else {
        snprintf(stream->faster, sizeof stream->faster,
                 "run 'tailroom --input-device %s --output-device %s --block %d'", in, out,
                 TR_BRISK_PERIOD_FRAMES);
    }
}

static bool reaches_server(const portaudio_side *side)
{
    return side->device && side->reached.card == TR_NO_CARD &&
           tr_alsa_may_be_server(side->device->name);
}

/* PortAudio calls back with the period that was asked for, whichever one the card took. */
static void take_stock(tr_host_stream *stream, size_t asked_frames)
{
    const portaudio_driver *const driver = stream->driver;
    const PaStreamInfo *const info = Pa_GetStreamInfo(driver->stream);
    const double taken_s = fmax(tr_alsa_period_s(&driver->in.reached, true),
                                tr_alsa_period_s(&driver->out.reached, false));
    const size_t frames = taken_s > 0.0 ? tr_frames(taken_s, info->sampleRate) : asked_frames;

    stream->shape.rate_hz = round(info->sampleRate);
    atomic_store(&stream->period_frames, frames);
    atomic_store(&stream->latency_frames, round_trip_frames(info, frames));
    suggest_faster(stream, asked_frames > TR_BRISK_PERIOD_FRAMES);

    if (stream->config.block_frames > 0 && frames != asked_frames) {
        tr_host_stream_remark(stream, "the device took a period of %zu frames rather than %zu",
                              frames, asked_frames);
    }
    if (reaches_server(&driver->in) || reaches_server(&driver->out)) {
        tr_host_stream_remark(stream,
                              "this device leads to a sound server, which may mix the channels, "
                              "and moves the sound to another device when one is unplugged; to be "
                              "safe from feedback, choose a card from 'tailroom devices'");
    }
}

static tr_status open_stream(tr_host_stream *stream, tr_error *error)
{
    const portaudio_driver *const driver = stream->driver;
    const portaudio_side *const sides[] = {&driver->out, &driver->in};
    const tr_host_config *const config = &stream->config;
    const size_t frames = tr_host_stream_wanted_period(stream);
    const bool any_rate = config->rate_hz <= 0.0;

    /* PortAudio calls 44.1 kHz the default even of a server that would have to resample it. */
    PaError result = open_at(stream, any_rate ? TR_DEFAULT_RATE_HZ : config->rate_hz, frames);

    for (size_t i = 0; i < TR_COUNT(sides) && any_rate && result == paInvalidSampleRate; ++i) {
        if (sides[i]->device) {
            result = open_at(stream, sides[i]->device->rate_hz, frames);
        }
    }
    if (result != paNoError) {
        return explain(stream, result, error);
    }
    take_stock(stream, frames);
    return TR_OK;
}

static tr_status open_portaudio(tr_host_stream *stream, tr_error *error)
{
    portaudio_driver *const driver = stream->driver;

    if (stream->lists[TR_PORT_SOURCE].kind == TR_LIST_NONE &&
        stream->lists[TR_PORT_DESTINATION].kind == TR_LIST_NONE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "PortAudio needs an input or an output; to run with neither, use --backend "
                       "clock");
    }
    TR_TRY(tr_portaudio_enter(error));
    driver->entered = true;

    tr_portaudio_list(&stream->found);
    TR_TRY(choose_side(&driver->out, stream, TR_PORT_DESTINATION, error));
    TR_TRY(choose_side(&driver->in, stream, TR_PORT_SOURCE, error));
    return open_stream(stream, error);
}

static tr_status start_portaudio(tr_host_stream *stream, tr_error *error)
{
    portaudio_driver *const driver = stream->driver;

    if (driver->in.reached.card != TR_NO_CARD || driver->out.reached.card != TR_NO_CARD) {
        tr_worker_try_start(&driver->watch, watch_cards, stream);
    }
    Pa_SetStreamFinishedCallback(driver->stream, on_finished);

    const PaError result = Pa_StartStream(driver->stream);

    return result == paNoError ? TR_OK : explain(stream, result, error);
}

static void close_portaudio(tr_host_stream *stream)
{
    portaudio_driver *const driver = stream->driver;

    atomic_store(&driver->closing, true);
    tr_worker_collect(&driver->watch, true);
    if (driver->stream) {
        Pa_CloseStream(driver->stream);
    }
    if (driver->entered) {
        tr_portaudio_leave();
    }
}

const tr_backend_type tr_portaudio_backend = {
    .title = "the sound device",
    .stalled = "the sound device has stalled",
    .more_channels = " or another device",
    .driver_bytes = sizeof(portaudio_driver),
    .scan = tr_portaudio_scan,
    .open = open_portaudio,
    .start = start_portaudio,
    .close = close_portaudio,
    .fit = tr_portaudio_fit,
};
