/* MIDI from the ALSA sequencer, whichever backend plays the sound. All calls are for one thread. */
#ifndef TR_HOST_SEQUENCER_H
#define TR_HOST_SEQUENCER_H

#include "base/notices.h"
#include "host/state.h"

enum {
    TR_SEQUENCER_MAX_PORTS = 64,
    TR_SEQUENCER_NAME_SIZE = 132,
};

/* Another client's port that sends MIDI. */
typedef struct {
    char name[TR_SEQUENCER_NAME_SIZE];      /* for people, and for --midi */
    char full_name[TR_SEQUENCER_NAME_SIZE]; /* CLIENT:PORT */
    int client;
    int port;
    bool hardware;
    bool is_endpoint; /* of a MIDI 2.0 device: it repeats all of its other ports */
    bool connected;
} tr_sequencer_port;

typedef struct {
    bool available;                 /* the kernel has a sequencer, and it may be opened */
    char chosen[TR_HOST_LIST_SIZE]; /* as tr_sequencer_choose got it */
    tr_sequencer_port ports[TR_SEQUENCER_MAX_PORTS];
    size_t port_count;
} tr_sequencer_state;

typedef struct tr_sequencer tr_sequencer;

/*
 * A client with the port midi_in. `notices` may be NULL; it is borrowed, and hears of pedals that
 * come and go. NULL when memory is short. A system with no sequencer has no ports.
 */
tr_sequencer *tr_sequencer_new(const char *client_name, const tr_notices *notices);
void tr_sequencer_free(tr_sequencer *sequencer);

const tr_sequencer_state *tr_sequencer_get_state(const tr_sequencer *sequencer);

/* Whether the text of --midi is meant for the sequencer, and not for JACK or PipeWire. */
bool tr_sequencer_is_meant(const tr_sequencer *sequencer, const char *names, tr_backend backend);

/*
 * Fails if one of `names` fits no port now. They stand apart by commas, and each is a part of a
 * name, an address such as 20:0, or "all" for the hardware.
 */
tr_status tr_sequencer_check(const tr_sequencer *sequencer, const char *names, tr_error *error);

/* Connects the ports that fit, now and whenever they appear. "" is none. */
void tr_sequencer_choose(tr_sequencer *sequencer, const char *names);

/* Readable when a message waits; -1 while there is no sequencer. */
int tr_sequencer_fd(const tr_sequencer *sequencer);

/* Never waits. Call it about once a second or more: it also follows the ports. */
bool tr_sequencer_next(tr_sequencer *sequencer, tr_midi_message *message);

#endif
