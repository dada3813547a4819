/* MIDI messages as commands and turns. */
#ifndef TR_APP_MIDI_MIDI_H
#define TR_APP_MIDI_MIDI_H

#include "app/commands/queue.h"
#include "app/device/stream.h"

void tr_midi_receive(tr_session *session, const tr_midi_event *event);

/* Acts on all that has come, and ends learning when that is due. */
void tr_midi_serve(tr_session *session);

/* Makes the turns that were kept for a sound that was loading, once that load has ended. */
void tr_midi_catch_up(tr_session *session);

#endif
