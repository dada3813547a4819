/* The parts of the screen that lie around a mode's own. */
#ifndef TR_TUI_SURROUND_H
#define TR_TUI_SURROUND_H

#include "tui/screen.h"

/* The sound's name and the marks beside it. */
void tr_draw_header(tr_screen *screen, tr_rect area);

/* The same line, for a mode in which that sound is not heard. */
void tr_draw_title(tr_page *page, tr_rect area, const char *title);

/* What stays on show for as long as it is true: a lost device, no device, an offer to resume. */
int tr_banner_rows(const tr_screen *screen, int width);
void tr_draw_banner(tr_screen *screen, tr_rect area);

void tr_draw_meters(tr_screen *screen, tr_rect area);
void tr_draw_switches(tr_screen *screen, tr_rect area);
void tr_draw_status(tr_screen *screen, tr_rect area);

/* Those that do not fit are left out, but never the last two. */
void tr_draw_hints(tr_page *page, tr_rect area, const tr_hint *hints);

/* Blanks `area` and draws a titled box. Returns the room inside. */
tr_rect tr_draw_panel(tr_page *page, tr_rect area, const char *title, bool focused);

#endif
