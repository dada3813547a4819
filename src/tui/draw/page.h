/* One frame as data: its cells, and what the mouse would hit. Views draw here, not on curses. */
#ifndef TR_TUI_DRAW_PAGE_H
#define TR_TUI_DRAW_PAGE_H

#include "base/error.h"

#include <stdbool.h>
#include <wchar.h>

/* An area of the screen, in cells. Its size is never negative. */
typedef struct {
    int x;
    int y;
    int width;
    int height;
} tr_rect;

/* `low` wins where the limits cross. */
static inline int tr_clamp_int(int value, int low, int high)
{
    const int capped = value > high ? high : value;

    return capped < low ? low : capped;
}

static inline bool tr_rect_empty(tr_rect rect)
{
    return rect.width == 0 || rect.height == 0;
}

static inline bool tr_rect_holds(tr_rect rect, int x, int y)
{
    return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

/* Each cuts a strip off one side of `rect` and returns it: as much as is there. */
tr_rect tr_cut_top(tr_rect *rect, int rows);
tr_rect tr_cut_bottom(tr_rect *rect, int rows);
tr_rect tr_cut_left(tr_rect *rect, int columns);
tr_rect tr_cut_right(tr_rect *rect, int columns);

tr_rect tr_rect_inset(tr_rect rect, int columns, int rows);

/* What a cell means. The terminal decides how that looks. */
typedef enum {
    TR_STYLE_PLAIN,
    TR_STYLE_STRONG,
    TR_STYLE_FAINT,
    TR_STYLE_ACCENT,
    TR_STYLE_FOCUS,
    TR_STYLE_GOOD,
    TR_STYLE_WARNING,
    TR_STYLE_ALARM,
    TR_STYLE_LIT, /* these four fill their cells */
    TR_STYLE_LIT_GOOD,
    TR_STYLE_LIT_WARNING,
    TR_STYLE_LIT_ALARM,
    TR_STYLES,
} tr_style;

typedef struct {
    wchar_t code; /* 0 for the right half of a wide character */
    wchar_t mark; /* a combining mark, or 0 */
    tr_style style;
} tr_cell;

typedef enum {
    TR_SPOT_NONE,
    TR_SPOT_KEY,    /* a click presses the key `index` */
    TR_SPOT_ROW,    /* row `index` of what the mode lists */
    TR_SPOT_SLIDER, /* the travel of that row's value */
    TR_SPOT_LIST,   /* the wheel scrolls here */
    TR_SPOT_VIEW,   /* the tab of plot view `index` */
} tr_spot_kind;

typedef struct {
    tr_rect area;
    tr_spot_kind kind;
    int index;
} tr_spot;

enum {
    TR_MAX_SPOTS = 1024,
    TR_DOTS_ACROSS = 2, /* of a cell, as a Braille pattern */
    TR_DOTS_DOWN = 4,
};

/* All zeros is an empty one. */
typedef struct {
    int width;
    int height;
    bool ascii; /* the terminal shows only stand-ins for other characters */
    tr_cell *cells;
    tr_rect cursor; /* empty while it is hidden */
    size_t spot_count;
    tr_spot spots[TR_MAX_SPOTS];
} tr_page;

/* Makes it blank, at this size. */
tr_status tr_page_start(tr_page *page, int width, int height, tr_error *error);
void tr_page_free(tr_page *page);

/* NULL off the page. */
tr_cell *tr_page_cell(const tr_page *page, int x, int y);

/* For a character of one column. What falls off the page is dropped. */
void tr_page_put(tr_page *page, int x, int y, wchar_t code, tr_style style);
void tr_page_fill(tr_page *page, tr_rect area, wchar_t code, tr_style style);

/* Draws a border along the edge of `area`, and returns the room inside. */
tr_rect tr_page_box(tr_page *page, tr_rect area, tr_style style);

/* A later spot covers an earlier one. */
void tr_page_add_spot(tr_page *page, tr_rect area, tr_spot_kind kind, int index);
tr_spot tr_page_spot_at(const tr_page *page, int x, int y);

/*
 * Draws dots from `from_y` to `to_y`, in either order. They count from the top left of `area`, and
 * those outside it are dropped. A cell has one style, so a dot wipes out those of another style.
 */
void tr_page_dots(tr_page *page, tr_rect area, int x, int from_y, int to_y, tr_style style);
bool tr_is_braille(wchar_t code);

/* What a terminal without UTF-8 shows for a line, dots or a symbol. Any other code stays. */
wchar_t tr_ascii_stand_in(const tr_cell *cell);

#endif
