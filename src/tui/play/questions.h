/* What is typed in while playing. */
#ifndef TR_TUI_PLAY_QUESTIONS_H
#define TR_TUI_PLAY_QUESTIONS_H

#include "tui/screen.h"

/* `pressed` is the value's first character, or Enter, which flips a switch without asking. */
void tr_ask_value(tr_screen *screen, tr_param_id id, int pressed);

/* If `id` is raw and that is off, asks whether to turn it on, and returns true. */
bool tr_ask_before_raw(tr_screen *screen, tr_param_id id);

/* Saves the sound under the name that is typed. */
void tr_ask_preset_name(tr_screen *screen);

#endif
