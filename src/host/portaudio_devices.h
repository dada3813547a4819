/* Starting PortAudio, and finding its devices. On its call thread. */
#ifndef TR_HOST_PORTAUDIO_DEVICES_H
#define TR_HOST_PORTAUDIO_DEVICES_H

#include "host/device_list.h"

#include <portaudio.h>

/* These nest. The outermost one looks for devices. */
tr_status tr_portaudio_enter(tr_error *error);
void tr_portaudio_leave(void);

size_t tr_portaudio_channels(PaDeviceIndex device, bool input);

/* paNoDevice if no device has that side. */
PaDeviceIndex tr_portaudio_default(bool input);

/*
 * By name or ALSA address. Unless `whole`, also by number, by a part of the name, or as a card of
 * the same model. The error offers the others.
 */
tr_status tr_portaudio_find(const char *typed, bool whole, bool input, PaDeviceIndex *device,
                            tr_error *error);

/* The usual rates at which one side of the device opens. Returns how many. */
size_t tr_portaudio_rates(PaDeviceIndex device, bool input, double rates_hz[TR_DEVICE_MAX_RATES]);

tr_status tr_portaudio_list(tr_device_list *list, tr_error *error);

#endif
