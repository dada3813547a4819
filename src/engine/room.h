/* A convolver's response as it was read, and what can be made of it. It never changes. */
#ifndef TR_ENGINE_ROOM_H
#define TR_ENGINE_ROOM_H

#include "acoustics/decay/reshape.h"

typedef struct tr_room {
    tr_audio *audio; /* 1, 2 or 4 channels */
    bool decays;
    tr_reshape_offer offer; /* if it decays */
    tr_error no_decay;      /* if not, why */
    atomic_uint owners;
} tr_room;

/* Takes `audio` over, even if it fails. */
tr_status tr_room_new(tr_audio *audio, tr_room **room, tr_error *error);

/* Add and drop an owner, on any thread. Both take NULL. */
tr_room *tr_room_share(tr_room *room);
void tr_room_free(tr_room *room);

/* A loudspeaker cabinet or another filter, which is meant to be heard with no dry signal. */
bool tr_room_is_cabinet(const tr_room *room);

#endif
