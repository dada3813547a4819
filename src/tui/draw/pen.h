/* Writing along one row of a page. Any bytes are safe to write, and nothing passes the row's end.
 */
#ifndef TR_TUI_DRAW_PEN_H
#define TR_TUI_DRAW_PEN_H

#include "tui/draw/page.h"

typedef struct {
    tr_page *page;
    tr_rect area; /* what is left of the row */
} tr_pen;

/* A row that `area` does not have gives a pen with no room. */
tr_pen tr_pen_at(tr_page *page, tr_rect area, int row);

/* Pens for the top and bottom borders of a box. */
tr_pen tr_pen_title(tr_page *page, tr_rect box);
tr_pen tr_pen_footer(tr_page *page, tr_rect box);

/* Each returns the cells that it used. Text that is too long ends in an ellipsis. */
tr_rect tr_pen_put(tr_pen *pen, tr_style style, const char *text);
TR_PRINTF(3, 4) tr_rect tr_pen_printf(tr_pen *pen, tr_style style, const char *format, ...);
tr_rect tr_pen_put_right(tr_pen *pen, tr_style style, const char *text);

/* For a path: the ellipsis stands at the start. */
tr_rect tr_pen_put_tail(tr_pen *pen, tr_style style, const char *text);

/* Takes exactly `columns`, whatever the text's length. */
void tr_pen_put_column(tr_pen *pen, tr_style style, const char *text, int columns);

void tr_pen_skip(tr_pen *pen, int columns);
bool tr_pen_fits(const tr_pen *pen, const char *text);

/* Wraps `text` into `area`, and returns the rows used. An ellipsis marks what is left out. */
int tr_paragraph(tr_page *page, tr_rect area, tr_style style, const char *text);

/* Wraps `text` and puts it in the middle of `area`. */
void tr_paragraph_centred(tr_page *page, tr_rect area, tr_style style, const char *text);

#endif
