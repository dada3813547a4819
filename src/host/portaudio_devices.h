/* PortAudio's devices, and what ALSA knows of their cards and it does not tell. */
#ifndef TR_HOST_PORTAUDIO_DEVICES_H
#define TR_HOST_PORTAUDIO_DEVICES_H

#include "host/alsa_names.h"
#include "host/stream.h"

#include <portaudio.h>
#include <stdatomic.h>

enum {
    TR_NO_CARD = -1
};

typedef struct {
    int card;
    int device;
} tr_alsa_pcm;

/* On PortAudio's call thread. */

/* These nest. The outermost one looks for devices. */
tr_status tr_portaudio_enter(tr_error *error);
void tr_portaudio_leave(void);

/* Adds the devices that PortAudio knows. */
void tr_portaudio_list(tr_device_list *list);

/* Enters, and finds the cards that ALSA knows and then the other devices, with their rates. */
tr_status tr_portaudio_scan(tr_host_stream *stream, tr_error *error);

/* As tr_device_fit, by an ALSA address too, and unless `whole` by PortAudio's number. */
tr_fit tr_portaudio_fit(const tr_device *device, const char *typed, bool whole);

/* The usual rates at which one side of the device opens. Returns how many. */
size_t tr_portaudio_rates(const tr_device *device, bool input,
                          double rates_hz[TR_DEVICE_MAX_RATES]);

/* The number of the card that a number or an id stands for, or TR_NO_CARD. */
int tr_alsa_find_card(const char *number_or_id);

/* The card's id stays its own when others come and go, and tells it from its twin. */
tr_alsa_address tr_alsa_address_by_id(int card, int device);

/* The card's device behind a name such as "default". The card is TR_NO_CARD for a sound server. */
tr_alsa_pcm tr_alsa_trace(const char *name, bool input);

/* That of the subdevice which this thread has opened, or else shares. 0 if it is not known. */
double tr_alsa_period_s(const tr_alsa_pcm *pcm, bool input);

/* Any thread. Waits until a card is unplugged, which gives true, or until `stop` is set. */
bool tr_alsa_await_unplugging(int card, int other_card, const atomic_bool *stop);

#endif
