/* The parts of the screen that several modes show: status bars, dials and nodes. */
#ifndef TR_TUI_PANELS_H
#define TR_TUI_PANELS_H

#include "tui/event.h"
#include "tui/snapshot.h"

typedef struct tr_screen tr_screen;

/*
 * What some keys do, and their entry on the bottom line. With neither a command nor an action it is
 * only that entry. A table of them has those with entries first, and ends with zeros.
 */
typedef struct {
    const char *shown; /* the keys in words, or NULL for no entry */
    const char *label;
    int keys[4]; /* a click on the entry presses the first */
    const char *command;
    void (*act)(tr_screen *screen);
} tr_binding;

/* The sound's name and the marks beside it. */
void tr_draw_header(tr_page *page, tr_rect area, const tr_snapshot *now);

/* The same line, for a mode in which that sound is not heard. */
void tr_draw_title(tr_page *page, tr_rect area, const char *title);

/*
 * What stays on show while it is true: a lost device, no device, learning, and if it `offers`,
 * resuming. Returns how many rows all of that needs.
 */
int tr_draw_banner(tr_page *page, tr_rect area, const tr_snapshot *now, bool offers);

void tr_draw_meters(tr_page *page, tr_rect area, const tr_snapshot *now);
void tr_draw_switches(tr_page *page, tr_rect area, const tr_snapshot *now);
void tr_draw_status(tr_page *page, tr_rect area, const tr_snapshot *now);

/* Those that do not fit are left out, but never the last two. */
void tr_draw_hints(tr_page *page, tr_rect area, const tr_binding *bindings);

/* The spots of dials and nodes are numbered by control. So is `focus`, which may be -1. */
void tr_draw_dials(tr_page *page, tr_rect area, const tr_snapshot *now, int focus);

/* Lists the controls from `first` on, under their nodes. `scroll` lasts from frame to frame. */
void tr_draw_nodes(tr_page *page, tr_rect box, const tr_snapshot *now, int first, int focus,
                   tr_list *scroll);

#endif
