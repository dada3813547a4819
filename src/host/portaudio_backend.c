/* One PortAudio stream, with its input and output on the same device or on two. */
#include "base/maths.h"
#include "host/backend.h"
#include "host/portaudio_devices.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    QUEUED_PERIODS = 2 /* besides the one that is playing */
};

typedef struct {
    bool entered;
    PaStream *stream;
    PaStreamParameters in; /* no channels for a side that is not opened */
    PaStreamParameters out;
} portaudio_driver;

static int on_process(const void *input, void *output, unsigned long frames,
                      const PaStreamCallbackTimeInfo *times, PaStreamCallbackFlags flags,
                      void *context)
{
    tr_host_stream *const stream = context;
    const portaudio_driver *const driver = stream->driver;
    tr_period period = {
        .in_stride = (size_t)driver->in.channelCount,
        .out_stride = (size_t)driver->out.channelCount,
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

static tr_status lack_device(tr_host_stream *stream, bool input, tr_error *error)
{
    const bool has_output = tr_portaudio_default(false) != paNoDevice;

    if (input && has_output && stream->outputs.kind != TR_LIST_NONE &&
        stream->inputs.kind == TR_LIST_DEFAULT && !stream->config.needs_device) {
        snprintf(stream->remark, sizeof stream->remark,
                 "no input device was found, so the input is silent; plug one in, or try --demo");
        return TR_OK;
    }
    stream->found_nothing = !has_output;
    return tr_fail(error, TR_ERR_DEVICE,
                   "no sound device with an %s was found; plug one in, or stop the program that "
                   "holds it, and look at 'tailroom devices'",
                   input ? "input" : "output");
}

/* Settles the device and channels of one side, and pins the config to that device. */
static tr_status choose_side(tr_host_stream *stream, bool input, PaStreamParameters *side,
                             tr_error *error)
{
    tr_channel_list *const list = input ? &stream->inputs : &stream->outputs;
    char *const name = input ? stream->config.input_device : stream->config.output_device;
    const char *const noun = input ? "input" : "output";

    if (list->kind == TR_LIST_NONE) {
        /* The side may be put to use when the pinned config is opened. */
        if (name[0] &&
            tr_portaudio_find(name, stream->config.pinned, input, &side->device, NULL) == TR_OK) {
            snprintf(name, TR_HOST_NAME_SIZE, "%s", Pa_GetDeviceInfo(side->device)->name);
        }
        return TR_OK;
    }
    side->device = tr_portaudio_default(input);
    if (name[0]) {
        TR_TRY(tr_portaudio_find(name, stream->config.pinned, input, &side->device, error));
    } else if (side->device == paNoDevice) {
        return lack_device(stream, input, error);
    }
    snprintf(name, TR_HOST_NAME_SIZE, "%s", Pa_GetDeviceInfo(side->device)->name);
    memcpy(input ? stream->shape.input_device : stream->shape.output_device, name,
           TR_HOST_NAME_SIZE);

    const size_t available = tr_portaudio_channels(side->device, input);
    const size_t pair = tr_min_size(available, TR_SIDES);

    tr_channel_list_fill(list, input ? 1 : pair);

    const size_t highest = tr_channel_list_highest(list);

    if (highest > available) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "--%s: '%s' has no %s %zu, as it has %zu; choose a lower number or another "
                       "device",
                       noun, name, noun, highest, available);
    }

    /* Asked for one channel, a sound server would mix both inputs, or play on both outputs. */
    side->channelCount = (int)tr_max_size(highest, pair);
    side->sampleFormat = paFloat32;
    return TR_OK;
}

/*
 * The rate is asked about first, which tries one side at a time. A failed open would close both
 * at once, and where they are clients of JACK 2, the second close can deadlock inside libjack.
 */
static PaError open_at(tr_host_stream *stream, double rate_hz, size_t period_frames)
{
    portaudio_driver *const driver = stream->driver;
    const PaStreamParameters *const in = driver->in.channelCount ? &driver->in : NULL;
    const PaStreamParameters *const out = driver->out.channelCount ? &driver->out : NULL;
    PaStream *opened = NULL;

    driver->in.suggestedLatency = (double)(QUEUED_PERIODS * period_frames) / rate_hz;
    driver->out.suggestedLatency = driver->in.suggestedLatency;
    if (Pa_IsFormatSupported(in, out, rate_hz) == paInvalidSampleRate) {
        return paInvalidSampleRate;
    }

    const PaError result =
        Pa_OpenStream(&opened, in, out, rate_hz, period_frames, paNoFlag, on_process, stream);

    driver->stream = result == paNoError ? opened : NULL;
    return result;
}

/* Adds, for example, "'USB Audio' takes 44100, 48000 Hz; ". */
static void offer_rates(const PaStreamParameters *side, bool input, char *text, size_t size)
{
    double rates_hz[TR_DEVICE_MAX_RATES];
    const size_t count = side->channelCount ? tr_portaudio_rates(side->device, input, rates_hz) : 0;

    for (size_t i = 0; i < count; ++i) {
        const size_t used = strlen(text);
        const char *const opening = input ? "the input takes " : "the output takes ";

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
        offer_rates(&driver->in, true, rates, sizeof rates);
        offer_rates(&driver->out, false, rates, sizeof rates);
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

/* PortAudio counts all of the input's queue, but a period is taken from it as soon as it is full.
 */
static size_t round_trip_frames(const PaStreamInfo *info, size_t period_frames)
{
    const size_t in_frames = tr_frames(info->inputLatency, info->sampleRate);
    const size_t spare_frames = tr_min_size(in_frames / 2, (QUEUED_PERIODS - 1) * period_frames);

    return in_frames - spare_frames + tr_frames(info->outputLatency, info->sampleRate);
}

static tr_status open_stream(tr_host_stream *stream, tr_error *error)
{
    const portaudio_driver *const driver = stream->driver;
    const PaStreamParameters *const sides[] = {&driver->out, &driver->in};
    const tr_host_config *const config = &stream->config;
    const size_t frames = config->block_frames ? config->block_frames : TR_DEFAULT_PERIOD_FRAMES;
    const bool any_rate = config->rate_hz <= 0.0;

    /* PortAudio calls 44.1 kHz the default even of a server that would have to resample it. */
    PaError result = open_at(stream, any_rate ? TR_DEFAULT_RATE_HZ : config->rate_hz, frames);

    for (size_t i = 0; i < TR_COUNT(sides) && any_rate && result == paInvalidSampleRate; ++i) {
        if (sides[i]->channelCount > 0) {
            result = open_at(stream, Pa_GetDeviceInfo(sides[i]->device)->defaultSampleRate, frames);
        }
    }
    if (result != paNoError) {
        return explain(stream, result, error);
    }

    const PaStreamInfo *const info = Pa_GetStreamInfo(driver->stream);

    stream->shape.rate_hz = round(info->sampleRate);
    atomic_store(&stream->period_frames, frames);
    atomic_store(&stream->latency_frames, round_trip_frames(info, frames));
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

    TR_TRY(choose_side(stream, false, &driver->out, error));
    TR_TRY(choose_side(stream, true, &driver->in, error));
    return open_stream(stream, error);
}

static tr_status start_portaudio(tr_host_stream *stream, tr_error *error)
{
    const portaudio_driver *const driver = stream->driver;

    Pa_SetStreamFinishedCallback(driver->stream, on_finished);

    const PaError result = Pa_StartStream(driver->stream);

    return result == paNoError ? TR_OK : explain(stream, result, error);
}

static void close_portaudio(tr_host_stream *stream)
{
    portaudio_driver *const driver = stream->driver;

    if (driver && driver->stream) {
        Pa_CloseStream(driver->stream);
    }
    if (driver && driver->entered) {
        tr_portaudio_leave();
    }
    free(driver);
}

const tr_backend_type tr_portaudio_backend = {
    .title = "the sound device",
    .list = tr_portaudio_list,
    .open = open_portaudio,
    .start = start_portaudio,
    .close = close_portaudio,
};
