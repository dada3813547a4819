/* tailroom's whole engine, set up as `tailroom live` does it. */
#ifndef TR_BENCH_PLAYERS_H
#define TR_BENCH_PLAYERS_H

#include "engine/player.h"
#include "processor.h"

/* What --ir gives for the response of new_room. */
tr_patch *new_room_patch(double seconds);

tr_patch *new_preset_patch(const char *name);

/* With its background work done. The state is the tr_player. Takes the patch over. */
processor player_processor(tr_patch *patch, size_t period);

void finish_work(tr_player *player);

#endif
