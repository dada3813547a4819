/* What an open host gives: each cycle to the audio callback, and its state to its owner. */
#ifndef TR_HOST_STATE_H
#define TR_HOST_STATE_H

#include "host/config.h"

#include <stdint.h>

enum {
    TR_MIDI_FIRST_STATUS = 0x80,
    TR_MIDI_FIRST_SYSTEM = 0xf0,
    TR_MIDI_CLOCK = 0xf8,
    TR_MOST_MIDI_PORTS = 32,
};

/* A channel message, or a tick of the clock. Bytes that it does not have are 0. */
typedef struct {
    uint8_t bytes[3];
    double offset_s; /* from the start of its cycle */
    double played_s; /* the sound that the device had played by then, which no late wake-up moves */
} tr_midi_message;

static inline bool tr_midi_is_wanted(const uint8_t *bytes, size_t size)
{
    return size > 0 && size <= sizeof(tr_midi_message){0}.bytes && *bytes >= TR_MIDI_FIRST_STATUS &&
           (*bytes < TR_MIDI_FIRST_SYSTEM || *bytes == TR_MIDI_CLOCK);
}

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

/* The ports of JACK or PipeWire that send MIDI. */
typedef struct {
    char names[TR_MOST_MIDI_PORTS][TR_HOST_NAME_SIZE];
    bool connected[TR_MOST_MIDI_PORTS]; /* to midi_in */
    size_t count;
} tr_midi_ports;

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
    tr_midi_ports midi_ports;
    double tempo_bpm; /* of the server's transport while it rolls and has one; else 0 */
    bool realtime;    /* the audio thread has real-time priority */
    const char *lost; /* NULL while all is well; else why the stream is over, in static text */
} tr_host_state;

#endif
