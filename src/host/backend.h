/* What a backend gives the host. All of it is called on that backend's call thread. */
#ifndef TR_HOST_BACKEND_H
#define TR_HOST_BACKEND_H

#include "host/device_list.h"
#include "host/stream.h"

typedef struct {
    const char *title;   /* as the subject of a message */
    const char *stalled; /* why the stream is over when its callback no longer comes */

    /* Appends its devices and ports. Finding none is not a failure. May be NULL. */
    tr_status (*list)(tr_device_list *list, tr_error *error);

    /* Fills in the stream and its default lists. `close` follows, even if this fails. */
    tr_status (*open)(tr_host_stream *stream, tr_error *error);
    tr_status (*start)(tr_host_stream *stream, tr_error *error);
    /* Called soon after the backend sets needs_tending. */
    void (*tend)(tr_host_stream *stream);
    void (*close)(tr_host_stream *stream);
} tr_backend_type;

#define tr_fail_silent(error, type)                                                     \
    tr_fail(error, TR_ERR_DEVICE, "%s does not answer; restart it or plug it in again", \
            (type)->title)

extern const tr_backend_type tr_jack_backend;
extern const tr_backend_type tr_pipewire_backend;
extern const tr_backend_type tr_portaudio_backend;
extern const tr_backend_type tr_clock_backend;

/* By tr_backend. TR_BACKEND_AUTO has none. */
extern const tr_backend_type *const tr_backend_types[];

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
