/* A stream to and from a sound device, through JACK, PortAudio, or a clock that stands for one. */
#ifndef TR_HOST_HOST_H
#define TR_HOST_HOST_H

#include "base/error.h"
#include "base/notices.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TR_HOST_MAX_CHANNELS = 8, /* each way */
    TR_HOST_MAX_MIDI = 256,   /* messages in one cycle; further ones are dropped */
    TR_HOST_NAME_SIZE = 320,
    TR_HOST_LIST_SIZE = 1024,
};

typedef enum {
    TR_BACKEND_AUTO, /* JACK if it is running, else PortAudio, else the clock, with a notice */
    TR_BACKEND_JACK,
    TR_BACKEND_PORTAUDIO,
    TR_BACKEND_CLOCK, /* silence in, nothing out, paced in real time */
} tr_backend;

/* "auto", "jack" and so on, by tr_backend. It ends with NULL. */
extern const char *const tr_backend_names[];

/*
 * What to open. All zeros asks for the defaults.
 *
 * A list holds channel numbers from 1 or JACK port names, apart by commas, and the callback gets
 * one buffer for each. An empty list is input 1, or outputs 1 and 2 (1 alone on a mono device).
 * "none" connects nothing and gives two buffers. JACK's ports can then be patched by hand, and
 * while only one of the two inputs is patched, both buffers hold its signal.
 */
typedef struct {
    tr_backend backend;
    char input_device[TR_HOST_NAME_SIZE]; /* a name, part of a name or a number; PortAudio only */
    char output_device[TR_HOST_NAME_SIZE];
    double rate_hz;      /* a JACK server has its own rate and period, and a notice says so */
    size_t block_frames; /* the period */
    char inputs[TR_HOST_LIST_SIZE];
    char outputs[TR_HOST_LIST_SIZE];
    char midi[TR_HOST_LIST_SIZE]; /* JACK ports to connect to midi_in */
    bool no_input;                /* the callback gets no inputs, and no input device is needed */
    bool no_output;
    bool needs_device; /* TR_BACKEND_AUTO fails rather than fall back on the clock */
    bool verbose;      /* lets the sound libraries write to stderr */
    bool pinned; /* set by tr_host_pinned: device names are whole, and a MIDI port may be absent */
} tr_host_config;

/* A channel message. Bytes that it does not have are 0. */
typedef struct {
    uint8_t bytes[3];
} tr_midi_message;

/* One call's work. No output overlaps an input or another output; inputs may share a buffer. */
typedef struct {
    const float *in[TR_HOST_MAX_CHANNELS];
    float *out[TR_HOST_MAX_CHANNELS]; /* silent on entry */
    size_t in_count;                  /* the counts stay the same while the host is open */
    size_t out_count;
    size_t frames; /* 1 to TR_MAX_BLOCK, and it can change from call to call */
    const tr_midi_message *midi;
    size_t midi_count;
    bool after_dropout; /* the device reported an xrun since the last call */
} tr_host_cycle;

/* Runs on the audio thread. */
typedef void (*tr_host_process)(void *context, const tr_host_cycle *cycle);

typedef struct {
    tr_backend backend;                   /* never TR_BACKEND_AUTO */
    char input_device[TR_HOST_NAME_SIZE]; /* for people; empty for a side that is not in use */
    char output_device[TR_HOST_NAME_SIZE];
    double rate_hz;
    size_t period_frames;
    size_t in_count;
    size_t out_count;
    double latency_s; /* from input socket to output socket, as far as the driver knows */
    size_t xruns;
    bool has_midi;
    bool realtime;    /* the audio thread has real-time priority */
    const char *lost; /* NULL while all is well; else why the stream is over, in static text */
} tr_host_state;

typedef struct tr_host tr_host;

/* All of these belong to one thread, which is not the audio thread. */

/*
 * Afterwards the state is known, but no callback runs. `notices` may be NULL; otherwise it is
 * copied, and hears from open, start and poll. Advice on priority and memory comes once a process.
 */
tr_status tr_host_open(const tr_host_config *config, const tr_notices *notices, tr_host **host,
                       tr_error *error);

/* Starts the callback and makes the connections. Close the host even if this fails. */
tr_status tr_host_start(tr_host *host, tr_host_process process, void *context, tr_error *error);

/*
 * Never waits for the device. Call it a few times a second or more: it is what notices a stalled
 * callback. A host that is lost stays lost; close it, and open its pinned config until that works.
 */
void tr_host_poll(tr_host *host, tr_host_state *state);

/* The config that opens the same backend and devices again, and never falls back on others. */
const tr_host_config *tr_host_pinned(const tr_host *host);

/* Once this returns, `process` is not running and is not called again. It waits 2 s at most. */
void tr_host_close(tr_host *host);

#endif
