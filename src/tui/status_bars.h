/* The parts of the screen that lie around a mode's own. */
#ifndef TR_TUI_STATUS_BARS_H
#define TR_TUI_STATUS_BARS_H

#include "tui/snapshot.h"

/* One entry of the bottom line. A table of them ends with zeros. */
typedef struct {
    const char *keys;
    const char *label;
    int key; /* what a click on it presses, if anything */
} tr_hint;

/* The sound's name and the marks beside it. */
void tr_draw_header(tr_page *page, tr_rect area, const tr_snapshot *now);

/* The same line, for a mode in which that sound is not heard. */
void tr_draw_title(tr_page *page, tr_rect area, const char *title);

/* What stays on show while it is true: a lost device, no device, and if it `offers`, resuming. */
int tr_banner_rows(const tr_snapshot *now, bool offers, int width);
void tr_draw_banner(tr_page *page, tr_rect area, const tr_snapshot *now, bool offers);

void tr_draw_meters(tr_page *page, tr_rect area, const tr_snapshot *now);
void tr_draw_switches(tr_page *page, tr_rect area, const tr_snapshot *now);
void tr_draw_status(tr_page *page, tr_rect area, const tr_snapshot *now);

/* Those that do not fit are left out, but never the last two. */
void tr_draw_hints(tr_page *page, tr_rect area, const tr_hint *hints);

/* Blanks `area` and draws a titled box. Returns the room inside. */
tr_rect tr_draw_panel(tr_page *page, tr_rect area, const char *title, bool focused);

#endif
