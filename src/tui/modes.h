/* The ways in to each mode. One that cannot open says why. */
#ifndef TR_TUI_MODES_H
#define TR_TUI_MODES_H

#include "tui/screen.h"

void tr_playing_open(tr_screen *screen);
void tr_stage_view_open(tr_screen *screen);

void tr_preset_browser_open(tr_screen *screen);
void tr_response_browser_open(tr_screen *screen);
void tr_amp_browser_open(tr_screen *screen);
void tr_cabinet_browser_open(tr_screen *screen);
void tr_file_browser_open(tr_screen *screen, const char *key, const char *present);
void tr_device_browser_open(tr_screen *screen);
void tr_node_menu_open(tr_screen *screen);

/* `wanted` is the name of a key, to offer first. */
void tr_midi_browser_open(tr_screen *screen, const char *wanted);

/* Shows the measuring that the session is doing. */
void tr_measuring_open(tr_screen *screen);

/* Shows the tuner while it is on, whoever turned it on, unless a dialogue is open. */
void tr_tuner_view_follow(tr_screen *screen);

#endif
