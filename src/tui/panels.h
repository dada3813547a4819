/* The parts of the screen: where they go, and drawing them from a snapshot. */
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

/* Where each part goes. Those that a small terminal has no room for are empty. */
typedef struct {
    tr_rect header;
    tr_rect banner;
    tr_rect dials;
    tr_rect nodes;
    tr_rect plot;
    tr_rect long_message; /* takes a message of several rows, so that the meters stay put */
    tr_rect meters;
    tr_rect switches;
    tr_rect status;
    tr_rect message;
    tr_rect hints;

    /* These cover several of the parts above. */
    tr_rect panels; /* nodes and plot */
    tr_rect body;   /* those and the dials */
    tr_rect sheet;  /* all that lies between the banner and the message */
} tr_screen_layout;

/* The banner and the message get the rows that they ask for, as far as there is room. */
tr_screen_layout tr_screen_layout_for(int width, int height, int banner_rows, int message_rows);

/* The sound's name and the marks beside it; or `title`, for a mode in which it is not heard. */
void tr_draw_header(tr_page *page, tr_rect area, const tr_snapshot *now, const char *title);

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

/* `chosen` is among the settings. */
void tr_draw_measuring(tr_page *page, tr_rect area, const tr_snapshot *session, tr_list *chosen);

enum {
    TR_LOGGED_MESSAGES = 32
};

typedef struct {
    tr_tag kind;
    double until_s; /* it is on show until then */
    char text[TR_MESSAGE_SIZE];
} tr_message;

/* What the session has said: the part still on show, and a log. All zeros is an empty one. */
typedef struct {
    tr_message log[TR_LOGGED_MESSAGES]; /* the oldest first */
    size_t count;
} tr_messages;

/* It takes the place of one with the same text, and of a result or a confirmation. */
void tr_messages_add(tr_messages *messages, tr_tag kind, const char *text, double now_s);

/* Takes them off show. */
void tr_messages_dismiss(tr_messages *messages);

/* 0 when there is nothing on show. */
int tr_messages_rows(const tr_messages *messages, int width, double now_s);
void tr_messages_draw(const tr_messages *messages, tr_page *page, tr_rect area, double now_s);

/* The log, the latest first, for the caller to free. NULL when memory is short. */
char *tr_messages_log(const tr_messages *messages);

#endif
