/* What all modes of the screen share, and what a mode is. */
#ifndef TR_TUI_SCREEN_H
#define TR_TUI_SCREEN_H

#include "base/job.h"
#include "tui/line_editor.h"
#include "tui/panels.h"

typedef void tr_screen_action(tr_screen *screen);

/* All zeros while it is closed. Only `draw` is required. */
typedef struct {
    const tr_binding *bindings;
    tr_screen_action *draw;
    void (*handle)(tr_screen *screen, tr_event event); /* what no binding acts on */
    tr_screen_action *tick;                            /* of a task: before each frame */
    tr_screen_action *leave;                           /* of a task: before its state is freed */
    void *state;
} tr_mode;

/* Work that may wait for a disk. Its thread has `data` to itself, until `finish` gets that. */
typedef tr_status tr_screen_work(json_t *data, tr_error *error);
typedef void tr_screen_finish(tr_screen *screen, json_t *data);

struct tr_screen {
    tr_snapshot now;
    tr_messages messages;
    tr_page page;
    tr_screen_layout layout;
    bool is_stale;    /* more than the meters and figures has to be drawn again */
    bool is_attached; /* so leaving does not end the instance */
    bool finished;

    /* Playing goes on beneath a task, such as a browser, and a task beneath a dialogue. */
    tr_mode playing;
    tr_mode task;
    tr_mode dialogue;

    /* What the modes keep for each other, and from one opening to the next. */
    tr_line_history history;
    char added[TR_NAME_SIZE]; /* a node that the list has yet to move to */
    char folder[PATH_MAX];    /* where the browser of files was last */
    bool offer_declined;

    /* What it waits for: a command's end and then the frame after that, or a job. */
    tr_channel *channel;
    unsigned long last_id; /* of a record that was sent */
    unsigned long awaited_id;
    tr_screen_action *then;
    char *result; /* of the awaited command, or NULL */
    tr_jobs jobs;
    tr_job *job;
    double waits_until_s;
    bool holds_keys; /* clear it to let them go on */
};

void tr_screen_say(tr_screen *screen, tr_tag kind, const char *text);

/* Explains what is chosen, on the message line, unless there is something to read already. */
void tr_screen_explain(tr_screen *screen, const char *text);

/* Returns the record's id. */
unsigned long tr_screen_send(tr_screen *screen, tr_tag tag, const char *text);

/*
 * Sends a command. Until its outcome is in the snapshot, but for a moment at most, keys other than
 * those of the stage wait, so that they act on what the user expects to be there. `then`, if not
 * NULL, runs when it has worked, unless the task has been left.
 */
TR_PRINTF(3, 4)
void tr_screen_run(tr_screen *screen, tr_screen_action *then, const char *format, ...);

/*
 * Starts a task's job in place of its last, and takes `data` over. Keys wait as for a command. A
 * failure is said. `finish` runs either way, unless the task has been left.
 */
void tr_screen_start(tr_screen *screen, tr_screen_work *work, json_t *data,
                     tr_screen_finish *finish);
void tr_screen_finish_jobs(tr_screen *screen);

/* Whether a command or a job is under way, and has not been for long. */
bool tr_screen_is_waiting(const tr_screen *screen);

/* Does what a binding of `mode` says for that key. False if none acts on it. */
bool tr_screen_press(tr_screen *screen, const tr_mode *mode, int key);

/* Sends the command of a key that a player needs whatever is open, such as mute, if it is one. */
bool tr_stage_key(tr_screen *screen, int key);

/*
 * Opens `mode` in one of the screen's three places, and returns its zeroed state of `size` bytes.
 * When memory is short it says so, and returns NULL.
 */
void *tr_screen_enter(tr_screen *screen, tr_mode *place, tr_mode mode, size_t size);
void tr_leave_dialogue(tr_screen *screen);
void tr_leave_task(tr_screen *screen);

#endif
