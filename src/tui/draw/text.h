/* Measuring text in a terminal's columns, and writing it on a page. It may hold any bytes. */
#ifndef TR_TUI_DRAW_TEXT_H
#define TR_TUI_DRAW_TEXT_H

#include "base/format.h"
#include "tui/draw/page.h"

typedef struct {
    size_t bytes; /* 0 at the end of the text */
    int columns;  /* 0 for a combining mark */
    wchar_t code;
    bool spelt; /* a control code or a stray byte, which is shown as \x1b */
} tr_glyph;

tr_glyph tr_glyph_at(const char *text);

int tr_text_columns(const char *text);

/* The longest end of the text that fits in `columns`. */
const char *tr_text_tail(const char *text, int columns);

int tr_text_count_lines(const char *text, int columns);

/* Writes along one row of a page, and never past its end. */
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
tr_rect tr_pen_put_right(tr_pen *pen, tr_style style, const char *text);

/* For a path: the ellipsis stands at the start. */
tr_rect tr_pen_put_tail(tr_pen *pen, tr_style style, const char *text);

/* Takes exactly `columns`, the last one blank. A long name keeps its end, which may number it. */
void tr_pen_put_column(tr_pen *pen, tr_style style, const char *text, int columns);

void tr_pen_skip(tr_pen *pen, int columns);
bool tr_pen_fits(const tr_pen *pen, const char *text);

/* Writes the first line of `*text` that fits, and moves that on to the next, or to NULL. */
void tr_pen_put_line(tr_pen *pen, tr_style style, const char **text);

/* Wraps `text` into `area`, and cuts the rows used off it. An ellipsis marks what is left out. */
void tr_paragraph(tr_page *page, tr_rect *area, tr_style style, const char *text);

/* Wraps `text` and puts it in the middle of `area`. */
void tr_paragraph_centred(tr_page *page, tr_rect area, tr_style style, const char *text);

#endif
