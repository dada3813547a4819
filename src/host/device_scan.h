/* Asking the backends what can be opened. */
#ifndef TR_HOST_DEVICE_SCAN_H
#define TR_HOST_DEVICE_SCAN_H

#include "host/device_list.h"

/*
 * On the host's thread; it can take a few tenths of a second. A stream that is running goes on.
 * Finding nothing is not a failure. Our own ports and the channels of PipeWire's devices are left
 * out. Free the list even if this fails.
 */
tr_status tr_device_list_read(tr_device_list *list, tr_error *error);

/* On the host's thread. PipeWire if it has a device that `name` fits, and else PortAudio. */
tr_backend tr_device_backend(const char *name);

/* On the host's thread. Adds PipeWire's devices, if it has any, to the choices in a message. */
void tr_device_offer_pipewire(tr_error *error);

/* False in a build without libpipewire. */
bool tr_pipewire_is_built(void);

#endif
