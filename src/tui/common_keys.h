/* The keys that work in every task. */
#ifndef TR_TUI_COMMON_KEYS_H
#define TR_TUI_COMMON_KEYS_H

#include "tui/screen.h"

/* Those of the stage, and what only changes the view: the plot's tabs, help and past warnings. */
bool tr_common_event(tr_screen *screen, tr_event event, const tr_spot *spot);

#endif
