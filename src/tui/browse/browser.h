/* What the browsers share: a list in a box, its keys and mouse, and hearing each entry. */
#ifndef TR_TUI_BROWSE_BROWSER_H
#define TR_TUI_BROWSE_BROWSER_H

#include "tui/draw/pen.h"
#include "tui/screen.h"

typedef struct tr_browser tr_browser;

typedef struct {
    /* The chosen row's styles are overridden. */
    void (*draw_row)(tr_browser *browser, tr_screen *screen, tr_pen pen, int row);
    /* Enter, or a click on the chosen row. */
    void (*choose)(tr_browser *browser, tr_screen *screen);
    /* What `/` searches, and NULL for a heading, which cannot be chosen. */
    const char *(*name_of)(const tr_browser *browser, int row);

    /* The rest are optional. */

    /* Plays the chosen row. With this, leaving brings the earlier sound back, unless it is kept. */
    void (*hear)(tr_browser *browser, tr_screen *screen);
    /* A line or two under the list. */
    const char *(*describe)(const tr_browser *browser);
    /* Sees each key first. Returns whether it took it. */
    bool (*take_key)(tr_browser *browser, tr_screen *screen, int key);
    void (*free)(tr_browser *browser);
} tr_browser_type;

/* A browser's state starts with this. */
struct tr_browser {
    tr_mode mode;
    const tr_browser_type *type;
    const char *title;
    tr_list list;
    int heard;      /* the row last played, or passed over */
    double moved_s; /* when another was chosen */
    bool keep;      /* the sound stays when the browser closes */
    char sought[TR_NAME_SIZE];
};

/* Like tr_screen_enter. */
void *tr_browser_open(tr_screen *screen, const tr_browser_type *type, const tr_hint *hints,
                      size_t size);

/* For a new set of rows. The chosen one is not played. */
void tr_browser_show(tr_browser *browser, int count, int chosen);

/* Closes the browser, and keeps the sound that is playing. */
void tr_browser_keep(tr_browser *browser, tr_screen *screen);

#endif
