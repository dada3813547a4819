/* The inside of the screen, for its loop. */
#ifndef TR_TUI_SCREEN_STATE_H
#define TR_TUI_SCREEN_STATE_H

#include "tui/screen.h"

struct tr_screen {
    tr_channel *channel;
    unsigned long last_id; /* of a record that was sent */
    tr_jobs jobs;
    tr_snapshot now;
    tr_messages messages;
    tr_plot plot;
    tr_page page;
    tr_screen_layout layout;
    tr_mode *modes[TR_LAYERS]; /* or NULL */
    tr_screen_memory kept;
    bool is_stale; /* more than the meters and figures has to be drawn again */

    /* What it waits for: a command's end and then the frame after that, or a job. */
    unsigned long awaited_id;
    double waits_until_s;
    bool holds_keys;
    void (*then)(tr_screen *screen, const char *result);
    char *result;
    tr_job *job;
    void (*finish)(tr_screen *screen, void *job);
};

/* Returns the record's id. */
unsigned long tr_screen_send(tr_screen *screen, tr_tag tag, const char *text);

#endif
