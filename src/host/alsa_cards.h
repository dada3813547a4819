/* What ALSA knows of its cards and PortAudio does not tell. On PortAudio's call thread. */
#ifndef TR_HOST_ALSA_CARDS_H
#define TR_HOST_ALSA_CARDS_H

#include "host/alsa_names.h"
#include "host/device_list.h"

#include <stdatomic.h>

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
} tr_alsa_pcm;

/* Adds the PCM devices that are there now, named in PortAudio's form and with no channels. */
void tr_alsa_list(tr_device_list *list);

/* 0 if the device lacks that side, or another program holds it. */
size_t tr_alsa_count_channels(const char *name, bool input);

/* The card's device behind a name such as "default". The card is TR_NO_CARD for a sound server. */
tr_alsa_pcm tr_alsa_trace(const char *name, bool input);

/* That of the subdevice which this thread has opened, or else shares. 0 if it is not known. */
double tr_alsa_period_s(const tr_alsa_pcm *pcm, bool input);

/* Any thread. Waits until a card is unplugged, which gives true, or until `stop` is set. */
bool tr_alsa_await_unplugging(int card, int other_card, const atomic_bool *stop);

#endif
