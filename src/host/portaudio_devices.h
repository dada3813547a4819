/* Starting PortAudio, and finding its devices. On its call thread. */
#ifndef TR_HOST_PORTAUDIO_DEVICES_H
#define TR_HOST_PORTAUDIO_DEVICES_H

#include "host/device_list.h"

#include <portaudio.h>

/* These nest. The outermost one looks for devices. */
tr_status tr_portaudio_enter(tr_error *error);
void tr_portaudio_leave(void);

/* Adds the devices that PortAudio knows. */
void tr_portaudio_list(tr_device_list *list);

/* Adds the cards that ALSA knows and then PortAudio's other devices, with their rates. */
void tr_portaudio_scan(tr_device_list *list);

/* As tr_device_fit, by an ALSA address too, and unless `whole` by PortAudio's number. */
tr_fit tr_portaudio_fit(const tr_device *device, const char *typed, bool whole);

/* The usual rates at which one side of the device opens. Returns how many. */
size_t tr_portaudio_rates(const tr_device *device, bool input,
                          double rates_hz[TR_DEVICE_MAX_RATES]);

#endif
