/* What the views are made of: panels, lists, sliders, meters and large letters. */
#ifndef TR_TUI_DRAW_WIDGETS_H
#define TR_TUI_DRAW_WIDGETS_H

#include "tui/draw/text.h"

/* Blanks `area` and draws a titled box, if there is room for one. Returns the room inside. */
tr_rect tr_draw_panel(tr_page *page, tr_rect area, const char *title, bool focused);

/* A column of rows that may be longer than its box, with one row chosen. */
typedef struct {
    int count;
    int chosen;
    int top;  /* the first row shown */
    int rows; /* how many are shown */
} tr_list;

/* Each returns false for a key that is not for moving about. */
bool tr_list_move(tr_list *list, int key);
bool tr_list_scroll(tr_list *list, int key); /* for text, in which no row is chosen */

/* Scrolls as little as shows the chosen row, and its neighbours if there is room. */
void tr_list_reveal(tr_list *list, int rows);

/* Keeps `top` within the list, and marks the part shown on the right border of a panel. */
void tr_list_draw_scroll_bar(tr_page *page, tr_rect box, tr_list *list);

/* `position` is from 0 to 1. tr_slider_position is the inverse, for a click in column `x`. */
void tr_slider_draw(tr_page *page, tr_rect area, double position, tr_style style);
double tr_slider_position(tr_rect area, int x);

/* It rises at once, falls slowly, and holds its highest level and a clip. All zeros is at rest. */
typedef struct {
    double level_db; /* above the bottom of the scale, as is the next */
    double hold_db;
    double hold_left_s;
    double clip_left_s;
} tr_peak_meter;

/* `peak` is the highest sample in the last `elapsed_s`; 1 is full scale. */
void tr_peak_meter_feed(tr_peak_meter *meter, double peak, double elapsed_s);

/* One row: the label, the bar, the held level in figures, and the clip light. */
void tr_peak_meter_draw(tr_page *page, tr_rect area, const char *label, const tr_peak_meter *meter);

enum {
    TR_BIG_ROWS = 3,
    TR_HUGE_ROWS = 5,
};

/*
 * Draws a value such as "2.50 s" in the middle of `area`: the digits as large as will fit, and the
 * unit in plain text beside them.
 */
void tr_big_digits(tr_page *page, tr_rect area, tr_style style, const char *value);

/* In capitals, as large as will fit; dots end a long text. Another script stays plain. */
void tr_big_text(tr_page *page, tr_rect area, tr_style style, const char *name);

#endif
