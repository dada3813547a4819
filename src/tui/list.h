/* A column of rows that may be longer than its box, with one row chosen. */
#ifndef TR_TUI_LIST_H
#define TR_TUI_LIST_H

#include "tui/draw/page.h"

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

/* Keeps `top` within the list, and marks the part shown on the right border of `box`. */
void tr_list_draw_scroll_bar(tr_page *page, tr_rect box, tr_list *list);

#endif
