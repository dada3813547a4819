/*
 * A list of rows in a box, with its keys and mouse. A row is a JSON object, whose texts may hold
 * any bytes. One with neither a command nor something to open is a heading.
 *
 *   label, note        what it shows, in `style` and `note_style` if it has those
 *   command            what Enter runs
 *   opens              or what Enter gives to the browser's `open`
 *   name               what it stands for
 *   in_use             marks it
 */
#ifndef TR_TUI_BROWSE_BROWSER_H
#define TR_TUI_BROWSE_BROWSER_H

#include "tui/modes.h"

/* The state of its task. Whoever opens it sets the first group, of which only the title is
 * required. */
typedef struct {
    const char *title;
    int label_columns; /* at which the notes start, or 0 to have them on the right */
    bool describes;    /* the chosen row's note is shown whole, under the list */

    /* The state's key for the name of the row that plays. Each is then heard on trial. */
    const char *playing;
    void (*open)(tr_screen *screen, const char *what);
    tr_screen_action *done; /* after a row's command has worked */
    tr_screen_action *tick;

    tr_formatted subject; /* for its owner: what it is for, or has been narrowed to */
    json_t *rows;
    tr_list list;
    int heard;      /* the row last played, or passed over */
    double moved_s; /* when another was chosen */
    tr_formatted sought;
} tr_browser;

/* Returns its state, or NULL. */
tr_browser *tr_browser_open(tr_screen *screen, const tr_binding *bindings, tr_browser browser);

/* Takes the rows over, in place of its own. The chosen one is not played. */
void tr_browser_show(tr_browser *browser, json_t *rows, int chosen);

/* A text of the chosen row, or "". */
const char *tr_browser_chosen(const tr_screen *screen, const char *key);

/* Each returns the row. */
json_t *tr_add_row(json_t *rows, const char *label, const char *note);
json_t *tr_row_set(json_t *row, const char *key, const char *text);

/* The first row that has this text under `key`, or -1. */
int tr_find_row(const json_t *rows, const char *key, const char *text);

#endif
