/* Dots on a page, two by four to a cell, as Braille patterns. Dot (0, 0) is at the top left. */
#ifndef TR_TUI_DRAW_CANVAS_H
#define TR_TUI_DRAW_CANVAS_H

#include "tui/draw/page.h"

enum {
    TR_DOTS_ACROSS = 2,
    TR_DOTS_DOWN = 4,
    TR_BRAILLE_BLANK = 0x2800, /* the low byte of a pattern holds its dots */
};

typedef struct {
    tr_page *page;
    tr_rect area;
    int width; /* in dots */
    int height;
} tr_canvas;

tr_canvas tr_canvas_on(tr_page *page, tr_rect area);

bool tr_is_braille(wchar_t code);

/*
 * A cell has one style, so a dot wipes out those of another style that share its cell. Dots off
 * the canvas are dropped.
 */
void tr_canvas_dot(const tr_canvas *canvas, int x, int y, tr_style style);

/* Both ends included, in either order. */
void tr_canvas_column(const tr_canvas *canvas, int x, int from_y, int to_y, tr_style style);

#endif
