/* What a config asks for, checked before any device is touched. */
#ifndef TR_HOST_REQUEST_H
#define TR_HOST_REQUEST_H

#include "host/stream.h"

/* The backends to try, in the order of tr_backend, until one is there. */
typedef struct {
    tr_backend first;
    tr_backend last;
} tr_backend_range;

/* For TR_BACKEND_AUTO, a named device decides, and a named port leaves JACK and PipeWire. */
tr_status tr_request_backends(const tr_host_config *config, tr_backend_range *range,
                              tr_error *error);

/* Reads the lists of a zeroed stream's config. A side that is not used counts as "none". */
tr_status tr_request_lists(tr_host_stream *stream, tr_error *error);

#endif
