/* What a response is taken for, by where its energy lies and by its spectrum. */
#ifndef TR_ACOUSTICS_PLAYBACK_RESPONSE_PROFILE_H
#define TR_ACOUSTICS_PLAYBACK_RESPONSE_PROFILE_H

#include "base/audio.h"

#include <stdbool.h>

/* All but a room are meant to be heard with no dry sound. */
typedef enum {
    TR_RESPONSE_ROOM, /* or any other reverb or echo */
    TR_RESPONSE_CABINET,
    TR_RESPONSE_FILTER,
} tr_response_kind;

typedef struct {
    tr_response_kind kind;
    bool has_direct_sound; /* it starts with a pulse that stands out, and nothing outweighs */
    size_t lead_in_frames; /* of silence or noise before the sound */
    bool lead_is_predelay; /* it is short, and no pulse follows it */
    double delay_s;        /* from the start of the sound to its peak */
    double spread_db;      /* the share of the energy that is over 50 ms from the peak */
    double treble_fall_db; /* from 0.5-4 kHz to 9-14 kHz */
} tr_response_profile;

tr_status tr_response_profile_of(const tr_audio *response, tr_response_profile *profile,
                                 tr_error *error);

/* "room", "cabinet" or "filter". */
const char *tr_response_kind_name(tr_response_kind kind);

#endif
