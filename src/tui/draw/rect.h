/* An area of the screen, in cells. Its size is never negative. */
#ifndef TR_TUI_DRAW_RECT_H
#define TR_TUI_DRAW_RECT_H

#include <stdbool.h>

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

#endif
