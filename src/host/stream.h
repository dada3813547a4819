/* What the host and a backend share, and the way from a backend's callback to the program's. */
#ifndef TR_HOST_STREAM_H
#define TR_HOST_STREAM_H

#include "base/bounds.h"
#include "host/channel_list.h"
#include "host/device_list.h"
#include "host/state.h"

#include <semaphore.h>
#include <stdatomic.h>

enum {
    TR_DEFAULT_RATE_HZ = 48000,
    TR_DEFAULT_PERIOD_FRAMES = 256,
    TR_AMPLE_PERIOD_FRAMES = 2048,
    TR_BRISK_PERIOD_FRAMES = 128, /* what the advice on a long round trip suggests */
    TR_MAX_REMARKS = 4,
};

typedef struct {
    const struct tr_backend_type *type;
    void *driver;         /* the backend's own */
    tr_device_list found; /* as the backend last looked */
    bool optional;        /* another backend is tried if this one finds nothing */

    /* Settled when the backend has opened. */
    tr_host_config config; /* the backend pins it to what it found */
    tr_channel_list lists[TR_PORT_KINDS];
    tr_host_state shape; /* the backend gives the rate, and its routing the names */
    char remarks[TR_MAX_REMARKS][TR_MESSAGE_SIZE]; /* for the user */
    size_t remark_count;
    char faster[TR_MESSAGE_SIZE / 2]; /* how to shorten the round trip; empty if it is not known */
    atomic_bool found_nothing;        /* opening failed for want of any server or device */

    /* Any thread. */
    atomic_size_t period_frames;
    atomic_size_t latency_frames;
    _Atomic double tempo_bpm;
    atomic_size_t xruns;
    atomic_size_t cycles;
    atomic_int audio_thread_id; /* 0 until the first cycle */
    atomic_bool needs_tending;
    _Atomic(const char *) lost;
    _Atomic(sem_t *) news; /* posted when the host should be polled; may be NULL */
    atomic_bool admitted;  /* `process` may be called */
    atomic_bool inside;    /* it may be running */

    /* The audio thread. */
    tr_host_process process;
    void *context;
    size_t xruns_passed_on;
    uint64_t frames_played;
    tr_midi_message messages[TR_HOST_MAX_MIDI]; /* for the next cycle */
    size_t message_count;
    float in[TR_HOST_MAX_CHANNELS][TR_MAX_BLOCK];
    float out[TR_HOST_MAX_CHANNELS][TR_MAX_BLOCK];
} tr_host_stream;

/* A period of any length in the driver's own buffers. A NULL buffer is not connected. */
typedef struct {
    const float *in[TR_HOST_MAX_CHANNELS];
    float *out[TR_HOST_MAX_CHANNELS];
    size_t in_stride; /* in samples, from one frame to the next */
    size_t out_stride;
    size_t frames;
} tr_period;

/* The period to ask a device for. */
size_t tr_host_stream_wanted_period(const tr_host_stream *stream);

/* Any thread. Asks for the host to be polled soon. */
TR_REALTIME void tr_host_stream_alert(tr_host_stream *stream);

/* While the backend opens. The user hears it if that succeeds. */
TR_PRINTF(2, 3) void tr_host_stream_remark(tr_host_stream *stream, const char *format, ...);

/* The audio thread. Keeps a whole channel message or clock tick, at `frame` of the next run. */
TR_REALTIME void tr_host_stream_add_midi(tr_host_stream *stream, const uint8_t *bytes, size_t size,
                                         size_t frame);

/* The audio thread. The transport's tempo in this cycle, or 0. */
TR_REALTIME void tr_host_stream_set_tempo(tr_host_stream *stream, double bpm);

/* Any thread but the audio thread. After opening, only these two touch the shape's MIDI ports. */
void tr_host_stream_set_midi_ports(tr_host_stream *stream, const tr_midi_ports *ports);
void tr_host_stream_get_shape(const tr_host_stream *stream, tr_host_state *shape);

/* The audio thread. Fills the outputs, with silence while the stream is not admitted. */
TR_REALTIME void tr_host_stream_run(tr_host_stream *stream, const tr_period *period);

/* Any thread, or a signal handler. The first reason stays. */
TR_REALTIME void tr_host_stream_lose(tr_host_stream *stream, const char *reason);

/* Waits for a call of `process` that is under way. None follows. */
void tr_host_stream_bar(tr_host_stream *stream);

#endif
