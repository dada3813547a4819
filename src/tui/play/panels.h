/* The controls on screen. Their spots are numbered by control. */
#ifndef TR_TUI_PLAY_PANELS_H
#define TR_TUI_PLAY_PANELS_H

#include "tui/list.h"
#include "tui/snapshot.h"

/* `focus` is a control, or -1. */
void tr_draw_dials(tr_page *page, tr_rect area, const tr_snapshot *now, int focus);

/* Lists the controls from `first` on, under their nodes. `scroll` lasts from frame to frame. */
void tr_draw_nodes(tr_page *page, tr_rect box, const tr_snapshot *now, int first, int focus,
                   tr_list *scroll);

#endif
