/* What an open host reports about itself. */
#ifndef TR_HOST_STATE_H
#define TR_HOST_STATE_H

#include "host/config.h"

enum {
    TR_MOST_MIDI_PORTS = 32
};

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
