/* The names by which ALSA's users know its devices. */
#ifndef TR_HOST_ALSA_NAMES_H
#define TR_HOST_ALSA_NAMES_H

#include "host/config.h"

enum {
    TR_ALSA_ID_SIZE = 32,
    TR_ALSA_NAME_SIZE = 80,
    TR_ALSA_ANY_SUBDEVICE = -1,
};

/* One PCM device of a card. */
typedef struct {
    char label[TR_HOST_NAME_SIZE]; /* the card's own name, where the text gave one; else empty */
    bool plug;                     /* plughw: ALSA converts the rate and the sample format */
    char card[TR_ALSA_ID_SIZE];    /* a number or an id */
    int device;
    int subdevice;
} tr_alsa_address;

/*
 * Reads hw:1,0, hw:Intel, plughw:CARD=USB,DEV=0 and the like, alone or as PortAudio ends a name
 * with one: "HDA Intel: Analog (hw:1,0)". False for any other text.
 */
bool tr_alsa_address_parse(const char *text, tr_alsa_address *address);

/* As hw:CARD=USB,DEV=0, without the label. */
void tr_alsa_address_write(const tr_alsa_address *address, char text[TR_ALSA_NAME_SIZE]);

/* Whether it is one of the converters and speaker layouts that ALSA defines for every system. */
bool tr_alsa_is_stock_plug_in(const char *name);

/* Whether it is a name under which ALSA reaches a desktop's sound server, if there is one. */
bool tr_alsa_may_be_server(const char *name);

#endif
