/* What a config asks for, checked before any device is touched. */
#ifndef TR_HOST_REQUEST_H
#define TR_HOST_REQUEST_H

#include "host/stream.h"

/* TR_BACKEND_AUTO becomes JACK if a port is named, and PortAudio if a device is. */
tr_status tr_request_backend(const tr_host_config *config, tr_backend *backend, tr_error *error);

/* Reads the lists of a zeroed stream's config. A side that is not used counts as "none". */
tr_status tr_request_lists(tr_host_stream *stream, tr_error *error);

#endif
