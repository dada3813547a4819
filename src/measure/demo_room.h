/* A loudspeaker and two microphones in the simulated room, with some noise and latency. */
#ifndef TR_MEASURE_DEMO_ROOM_H
#define TR_MEASURE_DEMO_ROOM_H

#include "measure/player_recorder.h"

typedef struct tr_demo_room tr_demo_room;

/* The main thread. */
tr_status tr_demo_room_new(double rate_hz, tr_demo_room **room, tr_error *error);
void tr_demo_room_free(tr_demo_room *room);

/* Someone in the room claps once, a second from now. */
void tr_demo_room_clap(tr_demo_room *room);

/* The audio thread. Runs the player-recorder for so long, with the room in place of a device. */
TR_REALTIME void tr_demo_room_run(tr_demo_room *room, tr_player_recorder *recorder, size_t frames);

#endif
