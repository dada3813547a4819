/* What can be opened, as data. */
#ifndef TR_HOST_DEVICE_LIST_H
#define TR_HOST_DEVICE_LIST_H

#include "base/error.h"
#include "host/config.h"

#include <stdint.h>

enum {
    TR_DEVICE_MAX_RATES = 8
};

/* A running JACK server, a PipeWire source or sink, or a PortAudio device. */
typedef struct {
    tr_backend backend;
    uint32_t id; /* of PipeWire's node; else 0 */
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
    TR_PORT_KINDS,
} tr_port_kind;

extern const char *const tr_port_flags[TR_PORT_KINDS];

/* A port of JACK or PipeWire. */
typedef struct {
    tr_backend backend;
    tr_port_kind kind;
    size_t channel; /* the number that stands for it in a list, or 0 if it is not hardware */
    char name[TR_HOST_NAME_SIZE];
    char aliases[2][TR_HOST_NAME_SIZE]; /* the rest is PipeWire's, and else zero */
    uint32_t id;
    uint32_t device; /* the id of the one whose channel it is */
} tr_port;

typedef struct {
    tr_device *devices; /* in the order of tr_backend; PortAudio's cards before its other devices */
    size_t device_count;
    tr_port *ports;
    size_t port_count;
    bool is_short; /* of an entry, for want of memory */
} tr_device_list;

/* How well a name that was typed fits a device. */
typedef enum {
    TR_FIT_NONE,
    TR_FIT_PART,
    TR_FIT_CLOSE, /* its title, another spelling, or the same device on a card of the same model */
    TR_FIT_EXACT,
} tr_fit;

void tr_device_list_add(tr_device_list *list, const tr_device *device);
void tr_device_list_add_port(tr_device_list *list, const tr_port *port);
void tr_device_list_free(tr_device_list *list);

/* The ports that have a number on the device with that id. */
size_t tr_device_list_count_channels(const tr_device_list *list, uint32_t device,
                                     tr_port_kind kind);

/* By its name or, unless `whole`, by its title or a part of either. */
tr_fit tr_device_fit(const tr_device *device, const char *typed, bool whole);

#endif
