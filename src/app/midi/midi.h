/* MIDI messages as commands and turns. */
#ifndef TR_APP_MIDI_MIDI_H
#define TR_APP_MIDI_MIDI_H

#include "app/commands/queue.h"

/* Acts on all that has come. */
void tr_midi_serve(tr_session *session);

/* Makes the turns that were kept for a sound that was loading, once that load has ended. */
void tr_midi_catch_up(tr_session *session);

#endif
