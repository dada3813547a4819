/* One PortAudio stream, with its input and output on the same device or on two. */
#include "base/maths.h"
#include "host/backend.h"
#include "host/card_watch.h"
#include "host/portaudio_devices.h"
#include "host/portaudio_side.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    QUEUED_PERIODS = 2 /* besides the one that is playing */
};

typedef struct {
    bool entered;
    PaStream *stream;
    tr_portaudio_side in;
    tr_portaudio_side out;
    tr_card_watch *watch;
} portaudio_driver;

static int on_process(const void *input, void *output, unsigned long frames,
                      const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags,
                      void *context)
{
    tr_host_stream *const stream = context;
    const portaudio_driver *const driver = stream->driver;
    tr_period period = {
        .in_stride = (size_t)driver->in.parameters.channelCount,
        .out_stride = (size_t)driver->out.parameters.channelCount,
        .frames = frames,
    };

    (void)times;
    if (flags & (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)) {
        atomic_fetch_add(&stream->xruns, 1);
    }
    for (size_t c = 0; input && c < stream->inputs.count; ++c) {
        period.in[c] = (const float *)input + stream->inputs.channels[c].number - 1;
    }
    if (output) {
        memset(output, 0, frames * period.out_stride * sizeof(float));
        for (size_t c = 0; c < stream->outputs.count; ++c) {
            period.out[c] = (float *)output + stream->outputs.channels[c].number - 1;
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
 * The rate is asked about first, which tries one side at a time. A failed open would close both
 * at once, and where they are clients of JACK 2, the second close can deadlock inside libjack.
 */
static PaError open_at(tr_host_stream *stream, double rate_hz, size_t period_frames)
{
    portaudio_driver *const driver = stream->driver;
    const double latency_s = (double)(QUEUED_PERIODS * period_frames) / rate_hz;
    const PaStreamParameters *const in = tr_portaudio_side_prepare(&driver->in, rate_hz, latency_s);
    const PaStreamParameters *const out =
        tr_portaudio_side_prepare(&driver->out, rate_hz, latency_s);
    PaStream *opened = NULL;

    if (Pa_IsFormatSupported(in, out, rate_hz) == paInvalidSampleRate) {
        return paInvalidSampleRate;
    }

    const PaError result =
        Pa_OpenStream(&opened, in, out, rate_hz, period_frames, paNoFlag, on_process, stream);

    driver->stream = result == paNoError ? opened : NULL;
    return result;
}

/* Adds, for example, "'USB Audio' takes 44100, 48000 Hz; ". */
static void offer_rates(const tr_portaudio_side *side, char *text, size_t size)
{
    double rates_hz[TR_DEVICE_MAX_RATES];
    const size_t count =
        side->needed_channels ? tr_portaudio_rates(side->device, side->input, rates_hz) : 0;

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
static void name_card(const tr_portaudio_side *side, char name[TR_ALSA_NAME_SIZE])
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

static bool reaches_server(const tr_portaudio_side *side)
{
    return side->needed_channels > 0 && side->reached.card == TR_NO_CARD &&
           tr_alsa_may_be_server(Pa_GetDeviceInfo(side->device)->name);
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
    const tr_portaudio_side *const sides[] = {&driver->out, &driver->in};
    const tr_host_config *const config = &stream->config;
    const size_t frames = tr_host_stream_wanted_period(stream);
    const bool any_rate = config->rate_hz <= 0.0;

    /* PortAudio calls 44.1 kHz the default even of a server that would have to resample it. */
    PaError result = open_at(stream, any_rate ? TR_DEFAULT_RATE_HZ : config->rate_hz, frames);

    for (size_t i = 0; i < TR_COUNT(sides) && any_rate && result == paInvalidSampleRate; ++i) {
        if (sides[i]->needed_channels > 0) {
            result = open_at(stream, Pa_GetDeviceInfo(sides[i]->device)->defaultSampleRate, frames);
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
    portaudio_driver *const driver = calloc(1, sizeof *driver);

    stream->driver = driver;
    if (!driver) {
        return tr_fail_memory(error);
    }
    if (stream->inputs.kind == TR_LIST_NONE && stream->outputs.kind == TR_LIST_NONE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "PortAudio needs an input or an output; to run with neither, use --backend "
                       "clock");
    }
    TR_TRY(tr_portaudio_enter(error));
    driver->entered = true;

    driver->in.input = true;
    TR_TRY(tr_portaudio_side_choose(&driver->out, stream, error));
    TR_TRY(tr_portaudio_side_choose(&driver->in, stream, error));
    return open_stream(stream, error);
}

static tr_status start_portaudio(tr_host_stream *stream, tr_error *error)
{
    portaudio_driver *const driver = stream->driver;

    driver->watch = tr_card_watch_start(stream, driver->in.reached.card, driver->out.reached.card);
    Pa_SetStreamFinishedCallback(driver->stream, on_finished);

    const PaError result = Pa_StartStream(driver->stream);

    return result == paNoError ? TR_OK : explain(stream, result, error);
}

static void close_portaudio(tr_host_stream *stream)
{
    portaudio_driver *const driver = stream->driver;

    if (driver && driver->stream) {
        tr_card_watch_stop(driver->watch);
        Pa_CloseStream(driver->stream);
    }
    if (driver && driver->entered) {
        tr_portaudio_leave();
    }
    free(driver);
}

const tr_backend_type tr_portaudio_backend = {
    .title = "the sound device",
    .stalled = "the sound device has stalled",
    .list = tr_portaudio_list,
    .open = open_portaudio,
    .start = start_portaudio,
    .close = close_portaudio,
};
