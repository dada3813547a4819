/*
 * What a backend gives the host. Any call into a sound library can hang on a frozen server or an
 * unplugged card. So each backend has a thread that runs its steps, in order, and the caller waits
 * only as long as it likes.
 */
#ifndef TR_HOST_BACKEND_H
#define TR_HOST_BACKEND_H

#include "host/stream.h"

#include <time.h>

#define TR_LONG_PATIENCE_S 15.0 /* for looking through every device of a slow machine */

typedef tr_status tr_backend_step(tr_host_stream *stream, tr_error *error);

typedef struct tr_backend_type {
    const char *title;         /* as the subject of a message */
    const char *stalled;       /* why the stream is over when its callback no longer comes */
    const char *more_channels; /* follows "choose a lower number" */
    size_t driver_bytes;       /* the stream's `driver`, which starts zeroed */

    /* A stream is either scanned or opened. `close` follows, even if that fails. */
    tr_backend_step *scan;  /* fills in `found` */
    tr_backend_step *open;  /* fills in the shape and the default lists */
    tr_backend_step *start; /* makes the callback run */
    tr_backend_step *tend;  /* runs soon after the backend sets needs_tending */
    void (*close)(tr_host_stream *stream);

    /* For a backend whose devices have names. A pinned name is `whole`. */
    tr_fit (*fit)(const tr_device *device, const char *typed, bool whole);

    /* For a server: the cable to `port` from channel `index` of the list of that kind. */
    bool (*connect)(tr_host_stream *stream, size_t index, const tr_port *port);
    bool (*is_connected)(const tr_host_stream *stream, size_t index, const tr_port *port);
} tr_backend_type;

extern const tr_backend_type tr_jack_backend;
extern const tr_backend_type tr_pipewire_backend;
extern const tr_backend_type tr_portaudio_backend;
extern const tr_backend_type tr_clock_backend;

/* A stream with only its backend set. It fails while that backend's earlier steps hang. */
tr_status tr_backend_new_stream(tr_backend backend, tr_host_stream **stream, tr_error *error);

/* Bars the stream, and closes and frees it on the backend's thread. It waits 2 s at most. */
void tr_backend_close_stream(tr_host_stream *stream);

/* Waits for the steps that the backend was given. False if they hang. */
bool tr_backend_is_ready(tr_backend backend, double patience_s);

/* A step that is not done in time is a failure, although it still will be done. */
tr_status tr_backend_call(tr_host_stream *stream, tr_backend_step *step, double patience_s,
                          tr_error *error);

/* A time of tr_monotonic_s, as a deadline on CLOCK_MONOTONIC. */
struct timespec tr_timespec(double time_s);

/*
 * True from the end of a JACK server until our client has been closed. Opening any client
 * meanwhile, as PortAudio does when it starts, would make libjack free ours. Any thread.
 */
bool tr_jack_has_orphan(void);

/*
 * True where the system's JACK library is PipeWire's, and the PipeWire backend reaches the same
 * server directly. False under pw-jack, with which the user asks for JACK. Any thread.
 */
bool tr_jack_is_redundant(void);

#endif
