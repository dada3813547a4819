/* Choosing a stream's devices and ports among those `found`, and keeping their cables in. */
#ifndef TR_HOST_ROUTING_H
#define TR_HOST_ROUTING_H

#include "host/backend.h"

enum {
    TR_OWN_PORT_NAME_SIZE = 32
};

/*
 * Settles the device of the input or the output, which may be none, and its channels. It pins the
 * config to a device even if that side is not used, as it may be when the config is opened again.
 */
tr_status tr_routing_choose_device(tr_host_stream *stream, tr_port_kind kind,
                                   const tr_device **device, tr_error *error);

/* The rest is for JACK and PipeWire. */

/* Chooses the devices, and gives each channel its port's name. `server` is shown for no device. */
tr_status tr_routing_choose_ports(tr_host_stream *stream, const char *server, tr_error *error);

/* in_N, out_N or midi_in, counted from 0. False past the last that the stream has. */
bool tr_routing_name_own_port(const tr_host_stream *stream, tr_port_kind kind, size_t index,
                              char name[TR_OWN_PORT_NAME_SIZE]);

/* Connects the input or the output. */
tr_status tr_routing_connect(tr_host_stream *stream, tr_port_kind kind, tr_error *error);

/* After `found` has changed: loses the stream if a port has gone, and else connects MIDI. */
void tr_routing_follow(tr_host_stream *stream);

#endif
