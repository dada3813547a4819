#include "tui/panels.h"

/* The least size at which each part appears. */
enum {
    ROWS_FOR_BANNER = 4,
    ROWS_FOR_HEADER = 5,
    ROWS_FOR_HINTS = 6,
    ROWS_FOR_STATUS = 9,
    ROWS_FOR_METERS = 11,
    ROWS_FOR_DIALS = 21,
    ROWS_FOR_BOTH_SIDES = 32,
    ROWS_FOR_HUGE_DIALS = 38,
    ROWS_FOR_PLOT = 14,
    COLUMNS_FOR_PLOT = 64,
    COLUMNS_FOR_DIALS = 64,
    COLUMNS_FOR_HUGE_DIALS = 111,
    COLUMNS_FOR_SWITCHES = 64,
};

enum {
    DIAL_TRIM_ROWS = 3, /* the borders and the slider */
    SWITCH_COLUMNS = 32,
    LEAST_NODE_COLUMNS = 30,
    MOST_NODE_COLUMNS = 60,
};

static int dial_rows(int width, int height)
{
    if (height < ROWS_FOR_DIALS || width < COLUMNS_FOR_DIALS) {
        return 0;
    }
    if (height < ROWS_FOR_HUGE_DIALS || width < COLUMNS_FOR_HUGE_DIALS) {
        return TR_BIG_ROWS + DIAL_TRIM_ROWS;
    }
    return TR_HUGE_ROWS + 2 + DIAL_TRIM_ROWS;
}

static int meter_rows(int height)
{
    if (height < ROWS_FOR_METERS) {
        return 0;
    }
    return height < ROWS_FOR_BOTH_SIDES ? 2 : 4;
}

tr_screen_layout tr_screen_layout_for(int width, int height, int banner_rows, int message_rows)
{
    tr_rect rest = {0, 0, width, height};
    tr_screen_layout layout = {0};

    layout.header = tr_cut_top(&rest, height >= ROWS_FOR_HEADER);
    layout.banner = tr_cut_top(&rest, tr_clamp_int(banner_rows, 0, height / ROWS_FOR_BANNER));
    layout.hints = tr_cut_bottom(&rest, height >= ROWS_FOR_HINTS);
    layout.message = tr_cut_bottom(&rest, height >= ROWS_FOR_HINTS);
    layout.sheet = rest;

    layout.status = tr_cut_bottom(&rest, height >= ROWS_FOR_STATUS);
    layout.meters = tr_cut_bottom(&rest, meter_rows(height));
    layout.switches =
        tr_cut_right(&layout.meters, width >= COLUMNS_FOR_SWITCHES ? SWITCH_COLUMNS : 0);
    layout.long_message = tr_cut_bottom(&rest, message_rows > layout.message.height
                                                   ? tr_clamp_int(message_rows, 0, (height + 2) / 4)
                                                   : 0);
    layout.body = rest;

    layout.dials = tr_cut_top(&rest, dial_rows(width, height));
    layout.panels = rest;

    const bool plotted = width >= COLUMNS_FOR_PLOT && height >= ROWS_FOR_PLOT;

    layout.nodes = tr_cut_left(
        &rest, plotted ? tr_clamp_int(width / 3, LEAST_NODE_COLUMNS, MOST_NODE_COLUMNS) : width);
    layout.plot = rest;
    return layout;
}
