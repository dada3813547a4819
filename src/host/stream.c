#include "host/stream.h"

#include "base/maths.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t midi_ports_lock = PTHREAD_MUTEX_INITIALIZER; /* held only for a copy */

size_t tr_host_stream_wanted_period(const tr_host_stream *stream)
{
    if (stream->config.block_frames > 0) {
        return stream->config.block_frames;
    }
    return stream->config.ample_buffers ? TR_AMPLE_PERIOD_FRAMES : TR_DEFAULT_PERIOD_FRAMES;
}

void tr_host_stream_alert(tr_host_stream *stream)
{
    sem_t *const news = atomic_load(&stream->news);

    if (news) {
        sem_post(news);
    }
}

void tr_host_stream_remark(tr_host_stream *stream, const char *format, ...)
{
    va_list values;

    if (stream->remark_count < TR_MAX_REMARKS) {
        va_start(values, format);
        vsnprintf(stream->remarks[stream->remark_count++], TR_MESSAGE_SIZE, format, values);
        va_end(values);
    }
}

void tr_host_stream_add_midi(tr_host_stream *stream, const uint8_t *bytes, size_t size,
                             size_t frame)
{
    tr_midi_message message = {
        .offset_s = (double)frame / stream->shape.rate_hz,
        .played_s = (double)(stream->frames_played + frame) / stream->shape.rate_hz,
    };

    if (tr_midi_is_wanted(bytes, size) && stream->message_count < TR_HOST_MAX_MIDI) {
        memcpy(message.bytes, bytes, size);
        stream->messages[stream->message_count++] = message;
    }
}

/* A ramp changes it in every cycle, so less than a whole step waits for the next poll. */
void tr_host_stream_set_tempo(tr_host_stream *stream, double bpm)
{
    const double rounded = isfinite(bpm) ? round(100.0 * bpm) / 100.0 : 0.0;

    if (round(atomic_exchange(&stream->tempo_bpm, rounded)) != round(rounded)) {
        tr_host_stream_alert(stream);
    }
}

void tr_host_stream_set_midi_ports(tr_host_stream *stream, const tr_midi_ports *ports)
{
    pthread_mutex_lock(&midi_ports_lock);
    stream->shape.midi_ports = *ports;
    pthread_mutex_unlock(&midi_ports_lock);
    tr_host_stream_alert(stream);
}

void tr_host_stream_get_shape(const tr_host_stream *stream, tr_host_state *shape)
{
    pthread_mutex_lock(&midi_ports_lock);
    *shape = stream->shape;
    pthread_mutex_unlock(&midi_ports_lock);
}

/* Of two inputs that are patched by hand, one with no cable takes the signal of the other. */
static const float *input_of(const tr_host_stream *stream, const tr_period *period, size_t channel)
{
    const bool by_hand = stream->lists[TR_PORT_SOURCE].kind == TR_LIST_NONE;

    return period->in[by_hand && !period->in[channel] ? 1 - channel : channel];
}

static void copy_samples(const float *from, size_t from_stride, float *to, size_t to_stride,
                         size_t frames)
{
    if (from_stride == 1 && to_stride == 1) {
        memcpy(to, from, frames * sizeof *to);
        return;
    }
    for (size_t i = 0; i < frames; ++i) {
        to[i * to_stride] = from[i * from_stride];
    }
}

/* The program works on copies, since a JACK input can be the very buffer of one of the outputs. */
static void run_piece(tr_host_stream *stream, const tr_period *period, size_t start,
                      tr_host_cycle *cycle)
{
    for (size_t c = 0; c < cycle->in_count; ++c) {
        const float *const in = input_of(stream, period, c);

        if (in) {
            copy_samples(in + start * period->in_stride, period->in_stride, stream->in[c], 1,
                         cycle->frames);
        } else {
            memset(stream->in[c], 0, cycle->frames * sizeof(float));
        }
        cycle->in[c] = stream->in[c];
    }
    for (size_t c = 0; c < cycle->out_count; ++c) {
        memset(stream->out[c], 0, cycle->frames * sizeof(float));
        cycle->out[c] = stream->out[c];
    }

    atomic_store(&stream->inside, true);
    if (atomic_load(&stream->admitted)) {
        stream->process(stream->context, cycle);
    }
    atomic_store(&stream->inside, false);

    for (size_t c = 0; c < cycle->out_count; ++c) {
        if (period->out[c]) {
            copy_samples(stream->out[c], 1, period->out[c] + start * period->out_stride,
                         period->out_stride, cycle->frames);
        }
    }
}

void tr_host_stream_run(tr_host_stream *stream, const tr_period *period)
{
    const size_t xruns = atomic_load(&stream->xruns);
    tr_host_cycle cycle = {
        .in_count = stream->shape.in_count,
        .out_count = stream->shape.out_count,
        .midi = stream->messages,
        .midi_count = stream->message_count,
        .after_dropout = xruns != stream->xruns_passed_on,
    };

    stream->xruns_passed_on = xruns;
    stream->message_count = 0;
    stream->frames_played += period->frames;
    if (atomic_fetch_add(&stream->cycles, 1) == 0) {
        atomic_store(&stream->audio_thread_id, gettid());
        tr_host_stream_alert(stream);
    }

    for (size_t start = 0; start < period->frames; start += cycle.frames) {
        cycle.frames = tr_min_size(period->frames - start, TR_MAX_BLOCK);
        run_piece(stream, period, start, &cycle);
        cycle.midi_count = 0;
        cycle.after_dropout = false;
    }
}

void tr_host_stream_lose(tr_host_stream *stream, const char *reason)
{
    const char *none = NULL;

    if (atomic_compare_exchange_strong(&stream->lost, &none, reason)) {
        tr_host_stream_alert(stream);
    }
}

void tr_host_stream_bar(tr_host_stream *stream)
{
    const useconds_t moment_us = 200;

    atomic_store(&stream->news, NULL);
    atomic_store(&stream->admitted, false);
    while (atomic_load(&stream->inside)) {
        usleep(moment_us);
    }
}
