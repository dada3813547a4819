/* Asking the backends what can be opened. */
#ifndef TR_HOST_DEVICE_SCAN_H
#define TR_HOST_DEVICE_SCAN_H

#include "host/device_list.h"

/*
 * On the host's thread; it can take a few tenths of a second. A stream that is running goes on,
 * but while it is PortAudio's, that backend's devices are those it found on opening.
 * Finding nothing is not a failure. Free the list even if this fails.
 */
tr_status tr_device_list_read(bool verbose, tr_device_list *list, tr_error *error);

#endif
