/* What the browsers share: a list in a box, its keys and mouse, and hearing each entry. */
#ifndef TR_TUI_BROWSE_BROWSER_H
#define TR_TUI_BROWSE_BROWSER_H

#include "tui/draw/pen.h"
#include "tui/list.h"
#include "tui/screen.h"

enum {
    TR_BROWSER_COMMAND_SIZE = sizeof "set " + TR_PARAM_NAME_SIZE + PATH_MAX
};

typedef struct tr_browser tr_browser;

typedef struct {
    /* The chosen row's styles are overridden. */
    void (*draw_row)(tr_browser *browser, tr_screen *screen, tr_pen pen, int row);
    /* Enter, or a click, on a chosen row that has no command. */
    void (*choose)(tr_browser *browser, tr_screen *screen);
    /* What `/` searches, and NULL for a heading, which cannot be chosen. */
    const char *(*name_of)(const tr_browser *browser, int row);

    /* The rest are optional. */

    /*
     * Writes the command that plays the chosen row, or "" for none. Returns whether it is playing.
     * Each row is then heard on trial, and Enter keeps it.
     */
    bool (*command_for)(tr_browser *browser, tr_screen *screen,
                        char command[TR_BROWSER_COMMAND_SIZE]);

    /* Before each frame. */
    void (*tick)(tr_browser *browser, tr_screen *screen);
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

    char sought[TR_NAME_SIZE];
};

/* Like tr_screen_enter. */
void *tr_browser_open(tr_screen *screen, const tr_browser_type *type, const tr_hint *hints,
                      size_t size);

/* For a new set of rows. The chosen one is not played. */
void tr_browser_show(tr_browser *browser, int count, int chosen);

#endif
