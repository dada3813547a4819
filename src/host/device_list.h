/* What can be opened, as data. */
#ifndef TR_HOST_DEVICE_LIST_H
#define TR_HOST_DEVICE_LIST_H

#include "base/error.h"
#include "host/config.h"

enum {
    TR_DEVICE_MAX_RATES = 8
};

/* A running JACK server, a PipeWire source or sink, or a PortAudio device. */
typedef struct {
    tr_backend backend;
    bool has_number;
    size_t number;                 /* PortAudio's, which --device takes */
    char name[TR_HOST_NAME_SIZE];  /* what --device takes */
    char title[TR_HOST_NAME_SIZE]; /* PipeWire's name for people, or a card's usual ALSA name */
    char driver[32];               /* "ALSA", "JACK" and so on */
    size_t inputs;                 /* a card that another program holds has none of either */
    size_t outputs;
    double rate_hz;                       /* its default, or 0 if that is not known */
    double rates_hz[TR_DEVICE_MAX_RATES]; /* the usual rates that it takes */
    size_t rate_count;
    size_t period_frames; /* JACK's; else 0 */
    bool default_input;   /* within its backend */
    bool default_output;
    bool obscure; /* one of ALSA's stock plug-ins, which are shown only on request */
} tr_device;

typedef enum {
    TR_PORT_SOURCE,      /* for the input list */
    TR_PORT_DESTINATION, /* for the output list */
    TR_PORT_MIDI_SOURCE,
} tr_port_kind;

/* A port of another client. Of PipeWire's, those that are a device's channels are left out. */
typedef struct {
    tr_backend backend;
    tr_port_kind kind;
    size_t channel; /* the number that stands for it in a list, or 0 if it is not hardware */
    char name[TR_HOST_NAME_SIZE];
} tr_port;

typedef struct {
    tr_device *devices; /* in the order of tr_backend; PortAudio's cards before its other devices */
    size_t device_count;
    tr_port *ports;
    size_t port_count;
} tr_device_list;

/* These append an entry, for a backend to fill in. NULL when memory is short. */
tr_device *tr_device_list_add(tr_device_list *list);
tr_port *tr_device_list_add_port(tr_device_list *list);

void tr_device_list_free(tr_device_list *list);

#endif
