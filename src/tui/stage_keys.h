/* The keys that a player needs at once, whatever is open. */
#ifndef TR_TUI_STAGE_KEYS_H
#define TR_TUI_STAGE_KEYS_H

#include "tui/screen.h"

/* Bypass, mute, panic, freeze and tap. Returns false for any other key. */
bool tr_stage_key(tr_screen *screen, int key);

/* The same, and what only changes the view: the plot's keys and tabs, help and past warnings. */
bool tr_common_event(tr_screen *screen, tr_event event, const tr_spot *spot);

#endif
