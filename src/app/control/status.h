/* The session as JSON. docs/commands.md lists the keys of `status`. */
#ifndef TR_APP_CONTROL_STATUS_H
#define TR_APP_CONTROL_STATUS_H

#include "app/commands/queue.h"

#include <jansson.h>

/* The keys of `status` but for the readings. */
json_t *tr_status_state(tr_session *session);

/* The keys that change all the time. It starts a new stretch of `meters`. */
json_t *tr_status_readings(const tr_session *session, tr_meters *meters);

/* Says both as one line, to the sender alone. */
void tr_status_say(tr_session *session, tr_sender sender, tr_meters *meters);

/* The names of the ports that send MIDI: the ALSA sequencer's, and then JACK's or PipeWire's. */
json_t *tr_status_midi_ports(const tr_session *session, bool connected_only);

#endif
