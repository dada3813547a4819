#include "tui/draw/rect.h"

tr_rect tr_cut_top(tr_rect *rect, int rows)
{
    const tr_rect strip = {rect->x, rect->y, rect->width, tr_clamp_int(rows, 0, rect->height)};

    rect->y += strip.height;
    rect->height -= strip.height;
    return strip;
}

tr_rect tr_cut_bottom(tr_rect *rect, int rows)
{
    const int height = tr_clamp_int(rows, 0, rect->height);

    rect->height -= height;
    return (tr_rect){rect->x, rect->y + rect->height, rect->width, height};
}

tr_rect tr_cut_left(tr_rect *rect, int columns)
{
    const tr_rect strip = {rect->x, rect->y, tr_clamp_int(columns, 0, rect->width), rect->height};

    rect->x += strip.width;
    rect->width -= strip.width;
    return strip;
}

tr_rect tr_cut_right(tr_rect *rect, int columns)
{
    const int width = tr_clamp_int(columns, 0, rect->width);

    rect->width -= width;
    return (tr_rect){rect->x + rect->width, rect->y, width, rect->height};
}

tr_rect tr_rect_inset(tr_rect rect, int columns, int rows)
{
    tr_cut_left(&rect, columns);
    tr_cut_right(&rect, columns);
    tr_cut_top(&rect, rows);
    tr_cut_bottom(&rect, rows);
    return rect;
}
