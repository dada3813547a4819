/* Reaching the JACK server, and finding other clients' ports. On JACK's call thread. */
#ifndef TR_HOST_JACK_PORTS_H
#define TR_HOST_JACK_PORTS_H

#include "host/channel_list.h"
#include "host/device_list.h"
#include "host/state.h"

#include <jack/jack.h>

/* NULL if that fails; `no_server` then says whether none is running. It never starts one. */
jack_client_t *tr_jack_join(const char *client_name, bool *no_server);

/* Any thread. */
bool tr_jack_is_pipewire(void);

/* "JACK server", or "PipeWire" when the library is PipeWire's. */
const char *tr_jack_server_title(void);

/* How many of the first hardware ports belong to one device. */
size_t tr_jack_count_first_device(jack_client_t *client, tr_port_kind kind);

/* Gives each channel of the list its port's full name. The error offers the other ports. */
tr_status tr_jack_resolve(jack_client_t *client, tr_port_kind kind, tr_channel_list *list,
                          tr_error *error);

/* Adds the server and its ports, if one is running. */
tr_status tr_jack_list(tr_device_list *list, tr_error *error);

/* `list` starts empty. */
void tr_jack_list_midi(jack_client_t *client, const jack_port_t *own, tr_midi_ports *list);

#endif
