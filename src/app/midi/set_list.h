/* A set list's presets, as they are on the disk. These may wait for it. */
#ifndef TR_APP_MIDI_SET_LIST_H
#define TR_APP_MIDI_SET_LIST_H

#include "app/midi/foot_control.h"
#include "base/notices.h"

/* Replaces the list with the names that were typed, each of which has to be there. */
tr_status tr_set_list_parse(tr_foot_control *foot, const char *typed, tr_error *error);

/* Names each song that is missing or broken, or whose response is missing. */
void tr_set_list_check(const tr_foot_control *foot, const tr_notices *notices);

#endif
