/* The controls on screen. Their spots are numbered by control. */
#ifndef TR_TUI_PLAY_PANELS_H
#define TR_TUI_PLAY_PANELS_H

#include "tui/screen.h"

/* `focus` is a control, or -1. */
void tr_draw_dials(tr_screen *screen, tr_rect area, int focus);

/* Lists the controls from `first` on, under their nodes. `scroll` keeps its place between frames.
 */
void tr_draw_nodes(tr_screen *screen, tr_rect box, int first, int focus, tr_list *scroll);

#endif
