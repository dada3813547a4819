/* What can be opened, as data. */
#ifndef TR_HOST_DEVICE_LIST_H
#define TR_HOST_DEVICE_LIST_H

#include "base/error.h"
#include "host/config.h"

enum {
    TR_DEVICE_MAX_RATES = 8
};

/* A running JACK server, or a PortAudio device. */
typedef struct {
    tr_backend backend;
    size_t number; /* PortAudio's: what --device takes */
    char name[TR_HOST_NAME_SIZE];
    char driver[32]; /* "ALSA", "JACK" and so on */
    size_t inputs;
    size_t outputs;
    double rate_hz;                       /* its default */
    double rates_hz[TR_DEVICE_MAX_RATES]; /* the usual rates that it takes */
    size_t rate_count;
    size_t period_frames; /* JACK's; else 0 */
    bool default_input;   /* within its backend */
    bool default_output;
} tr_device;

typedef enum {
    TR_PORT_SOURCE,      /* for the input list */
    TR_PORT_DESTINATION, /* for the output list */
    TR_PORT_MIDI_SOURCE,
} tr_port_kind;

/* A JACK port of another client. */
typedef struct {
    tr_port_kind kind;
    size_t channel; /* the number that stands for it in a list, or 0 if it is not hardware */
    char name[TR_HOST_NAME_SIZE];
} tr_port;

typedef struct {
    tr_device *devices; /* the JACK server first, if one is running */
    size_t device_count;
    tr_port *ports;
    size_t port_count;
} tr_device_list;

/* These append an entry, for a backend to fill in. NULL when memory is short. */
tr_device *tr_device_list_add(tr_device_list *list);
tr_port *tr_device_list_add_port(tr_device_list *list);

void tr_device_list_free(tr_device_list *list);

#endif
