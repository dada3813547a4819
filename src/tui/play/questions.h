/* What is typed in while playing. Each is about the sound that played when it was asked. */
#ifndef TR_TUI_PLAY_QUESTIONS_H
#define TR_TUI_PLAY_QUESTIONS_H

#include "tui/screen.h"

/* `pressed` is the value's first character, or Enter, which flips a switch without asking. */
void tr_ask_value(tr_screen *screen, const tr_screen_control *control, int pressed);

/* If the control is raw and that is off, asks whether to turn it on, and returns true. */
bool tr_ask_before_raw(tr_screen *screen, const tr_screen_control *control);

/* Saves the sound under the name that is typed. */
void tr_ask_preset_name(tr_screen *screen);

#endif
