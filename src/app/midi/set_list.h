/* Stepping through a set list, and its presets as they are on the disk. */
#ifndef TR_APP_MIDI_SET_LIST_H
#define TR_APP_MIDI_SET_LIST_H

#include "app/midi/foot_control.h"
#include "base/notices.h"

/* The place, from 1, that lies `steps` songs after `place`, going round. NULL names are gaps. */
size_t tr_set_list_step(char *const *names, size_t count, size_t place, long steps);

/* The name there, or NULL for an empty list. */
const char *tr_set_list_neighbour(const tr_foot_control *foot, size_t place, long steps);

/* Places, from 0, that are to hold a preset; or with "", to be gaps. */
typedef struct {
    bool places[TR_MIDI_NUMBERS];
    char name[TR_NAME_SIZE];
} tr_set_list_change;

tr_status tr_set_list_apply(tr_foot_control *foot, const tr_set_list_change *change,
                            tr_error *error);

/* The rest may wait for a disk. */

/* Replaces the list with the names that were typed, each of which has to be there. */
tr_status tr_set_list_parse(tr_foot_control *foot, const char *typed, tr_error *error);

/* Names each song that is missing or broken, or whose response is missing. */
void tr_set_list_check(const tr_foot_control *foot, const tr_notices *notices);

#endif
