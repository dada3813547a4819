#include "engine/room.h"

#include "acoustics/trim.h"

#include <stdlib.h>

static const double LONGEST_CABINET_S = 0.1;
static const double LONGEST_DEAD_CABINET_S = 1.0; /* makers pad theirs, mostly to 0.2 or 0.5 s */

tr_status tr_room_new(tr_audio *audio, tr_room **room, tr_error *error)
{
    tr_room *const made = calloc(1, sizeof(tr_room));

    *room = made;
    if (!made) {
        tr_audio_free(audio);
        return tr_fail_memory(error);
    }
    made->audio = audio;
    made->decays = tr_reshape_offer_for(audio, &made->offer, &made->no_decay) == TR_OK;
    atomic_init(&made->owners, 1);
    return TR_OK;
}

tr_room *tr_room_share(tr_room *room)
{
    if (room) {
        atomic_fetch_add(&room->owners, 1);
    }
    return room;
}

void tr_room_free(tr_room *room)
{
    if (room && atomic_fetch_sub(&room->owners, 1) == 1) {
        tr_audio_free(room->audio);
        free(room);
    }
}

bool tr_room_is_cabinet(const tr_room *room)
{
    const size_t frames = tr_sounding_frames(room->audio) - tr_leading_silence(room->audio);

    return (double)frames / room->audio->rate_hz <=
           (room->decays ? LONGEST_CABINET_S : LONGEST_DEAD_CABINET_S);
}
