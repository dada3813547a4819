/*
 * Notices at once that a card has been unplugged. PortAudio does not: its thread then spins, and at
 * real-time priority it would keep the rest of the program from running. So the watch has a thread
 * of a higher priority, which takes the audio thread's away and ends the stream.
 */
#ifndef TR_HOST_CARD_WATCH_H
#define TR_HOST_CARD_WATCH_H

#include "host/stream.h"

typedef struct tr_card_watch tr_card_watch;

/* Either card may be TR_NO_CARD. NULL if there is nothing to watch, or it cannot be done. */
tr_card_watch *tr_card_watch_start(tr_host_stream *stream, int input_card, int output_card);

/* Before the audio thread ends. */
void tr_card_watch_stop(tr_card_watch *watch);

#endif
