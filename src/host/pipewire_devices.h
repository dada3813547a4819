/* Finding PipeWire's devices and ports. All but tr_pw_list need the graph's loop locked. */
#ifndef TR_HOST_PIPEWIRE_DEVICES_H
#define TR_HOST_PIPEWIRE_DEVICES_H

#include "host/channel_list.h"
#include "host/device_list.h"
#include "host/pipewire_graph.h"
#include "host/state.h"

/* A device is a source or a sink node. `kind` is TR_PORT_SOURCE or TR_PORT_DESTINATION. */

/* The desktop's choice, or the device that it would prefer. NULL if there is no device. */
const tr_pw_object *tr_pw_default_device(const tr_pw_graph *graph, tr_port_kind kind);

/* By node name or, unless `whole`, by title or a part of either. The error offers the others. */
tr_status tr_pw_find_device(const tr_pw_graph *graph, tr_port_kind kind, const char *typed,
                            bool whole, const tr_pw_object **device, tr_error *error);

/* A node's name for people. */
const char *tr_pw_title(const tr_pw_object *node);

size_t tr_pw_count_channels(const tr_pw_graph *graph, const tr_pw_object *device,
                            tr_port_kind kind);

/*
 * The port that `channel` names. A number counts the channels of `device`, or the hardware's MIDI
 * ports. A name is NODE:PORT, where NODE is a node's name or title. The error offers the others.
 */
tr_status tr_pw_find_port(const tr_pw_graph *graph, const tr_pw_object *device, tr_port_kind kind,
                          const tr_channel *channel, const tr_pw_object **port, tr_error *error);

/* As pw-link shows it. */
void tr_pw_port_name(const tr_pw_graph *graph, const tr_pw_object *port,
                     char name[TR_HOST_NAME_SIZE]);

/* `list` starts empty. `own` is the id of midi_in. */
void tr_pw_list_midi(const tr_pw_graph *graph, uint32_t own, tr_midi_ports *list);

/* Adds the devices and the other programs' ports, if PipeWire is running. */
tr_status tr_pw_list(tr_device_list *list, tr_error *error);

#endif
