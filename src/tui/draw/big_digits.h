/* Numbers and names that can be read from across a stage. */
#ifndef TR_TUI_DRAW_BIG_DIGITS_H
#define TR_TUI_DRAW_BIG_DIGITS_H

#include "tui/draw/page.h"

enum {
    TR_BIG_ROWS = 3,
    TR_HUGE_ROWS = 5,
};

/*
 * Draws a value such as "2.50 s" in the middle of `area`: the digits as large as will fit, and the
 * unit in plain text beside them.
 */
void tr_big_digits(tr_page *page, tr_rect area, tr_style style, const char *value);

/* In capitals, as large as will fit; a long text loses its end. One beyond ASCII stays plain. */
void tr_big_text(tr_page *page, tr_rect area, tr_style style, const char *name);

#endif
