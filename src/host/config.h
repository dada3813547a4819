/* Which backend, devices and channels to open. */
#ifndef TR_HOST_CONFIG_H
#define TR_HOST_CONFIG_H

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_HOST_MAX_CHANNELS = 8, /* each way */
    TR_HOST_MAX_MIDI = 256,   /* messages in one cycle; further ones are dropped */
    TR_HOST_NAME_SIZE = 320,
    TR_HOST_LIST_SIZE = 1024,
    TR_HOST_CLIENT_NAME_SIZE = 33, /* JACK 1's limit */
};

typedef enum {
    TR_BACKEND_AUTO, /* the first of the others that is there; the clock comes with a notice */
    TR_BACKEND_JACK,
    TR_BACKEND_PIPEWIRE,
    TR_BACKEND_PORTAUDIO,
    TR_BACKEND_CLOCK, /* silence in, nothing out, paced in real time */
} tr_backend;

/* "auto", "jack" and so on, by tr_backend. It ends with NULL. */
extern const char *const tr_backend_names[];

/*
 * What to open. All zeros asks for the defaults.
 *
 * A list holds channel numbers from 1 or port names, apart by commas, and the callback gets one
 * buffer for each. An empty list is input 1, or outputs 1 and 2 (1 alone on a mono device).
 * "none" connects nothing and gives two buffers. The ports of JACK and PipeWire can then be patched
 * by hand, and while only one of the two inputs is patched, both buffers hold its signal.
 */
typedef struct {
    tr_backend backend;
    char client_name[TR_HOST_CLIENT_NAME_SIZE]; /* in JACK and PipeWire; empty for "tailroom" */
    char input_device[TR_HOST_NAME_SIZE];       /* a name, part of a name or a number; not JACK */
    char output_device[TR_HOST_NAME_SIZE];
    double rate_hz;      /* a notice says so if the device runs at another rate or period */
    size_t block_frames; /* the period */
    char inputs[TR_HOST_LIST_SIZE];
    char outputs[TR_HOST_LIST_SIZE];
    char midi[TR_HOST_LIST_SIZE]; /* ports to connect to midi_in */
    bool midi_may_be_absent;      /* such a port is connected when it appears */
    bool no_input;                /* the callback gets no inputs, and no input device is needed */
    bool no_output;
    bool needs_device;  /* TR_BACKEND_AUTO fails rather than fall back on the clock */
    bool ample_buffers; /* latency does not matter, as in measuring: the default period is long */
    bool pinned; /* set by tr_host_pinned: device names are whole, and a MIDI port may be absent */
} tr_host_config;

const char *tr_host_client_name(const tr_host_config *config);

#endif
