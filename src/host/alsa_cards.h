/* What ALSA knows of its cards and PortAudio does not tell. On PortAudio's call thread. */
#ifndef TR_HOST_ALSA_CARDS_H
#define TR_HOST_ALSA_CARDS_H

#include "host/alsa_names.h"

enum {
    TR_NO_CARD = -1
};

/* The number of the card that a number or an id stands for, or TR_NO_CARD. */
int tr_alsa_find_card(const char *number_or_id);

/* The card's id stays its own when others come and go, and tells it from its twin. */
tr_alsa_address tr_alsa_address_by_id(int card, int device);

typedef struct {
    int card;
    int device;
    char name[TR_HOST_NAME_SIZE]; /* in PortAudio's form */
} tr_alsa_pcm;

/* Steps through the PCM devices that are there now, from {.card = TR_NO_CARD}. False at the end. */
bool tr_alsa_next_pcm(tr_alsa_pcm *pcm);

/* 0 if the device lacks that side, or another program holds it. */
size_t tr_alsa_count_channels(const tr_alsa_pcm *pcm, bool input);

/* The card's device behind a name such as "default". The card is TR_NO_CARD for a sound server. */
tr_alsa_pcm tr_alsa_trace(const char *name, bool input);

/* That of the subdevice which this thread has opened, or else shares. 0 if it is not known. */
double tr_alsa_period_s(const tr_alsa_pcm *pcm, bool input);

#endif
