/* Stands in for the PipeWire backend in a build without libpipewire. */
#include "host/backend.h"

static tr_status refuse(tr_host_stream *stream, tr_error *error)
{
    stream->found_nothing = true;
    return tr_fail(error, TR_ERR_DEVICE,
                   "this tailroom was built without PipeWire; install libpipewire-0.3-dev and "
                   "build it again, or run 'pw-jack tailroom'");
}

const tr_backend_type tr_pipewire_backend = {.title = "PipeWire", .open = refuse};
