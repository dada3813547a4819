/* What all modes of the screen share, and what a mode is. */
#ifndef TR_TUI_SCREEN_H
#define TR_TUI_SCREEN_H

#include "base/job.h"
#include "tui/event.h"
#include "tui/layout.h"
#include "tui/line_editor.h"
#include "tui/messages.h"
#include "tui/plot/plot.h"
#include "tui/status_bars.h"

#include <limits.h>

typedef struct tr_screen tr_screen;

/* A mode's state is a struct of its own that starts with this. */
typedef struct tr_mode tr_mode;

typedef struct {
    void (*draw)(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout);

    /* `spot` is what lies under the mouse, or NULL. The mode may be gone when this returns. */
    void (*handle)(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot);

    /* Optional. Before each frame. */
    void (*tick)(tr_mode *mode, tr_screen *screen);

    /* Optional. Before it is freed. */
    void (*leave)(tr_mode *mode, tr_screen *screen);
} tr_mode_type;

struct tr_mode {
    const tr_mode_type *type;
    const tr_hint *hints; /* the keys that apply now; NULL while typing */
};

/* Playing goes on beneath a task, such as a browser, and a task beneath a dialogue. */
typedef enum {
    TR_LAYER_PLAYING,
    TR_LAYER_TASK,
    TR_LAYER_DIALOGUE,
    TR_LAYERS,
} tr_layer;

/* What the modes keep for each other, and from one opening to the next. */
typedef struct {
    tr_line_history history;
    char added[TR_NAME_SIZE]; /* a node that the list has yet to move to */
    char folder[PATH_MAX];    /* where the browser of responses was last */
    bool offer_declined;
    bool is_attached; /* so leaving does not end the instance */
    bool finished;
} tr_screen_memory;

tr_snapshot *tr_screen_now(tr_screen *screen);
tr_page *tr_screen_page(tr_screen *screen);
tr_plot *tr_screen_plot(tr_screen *screen);
tr_screen_memory *tr_screen_kept(tr_screen *screen);
const tr_messages *tr_screen_messages(const tr_screen *screen);

/* Explains what is chosen, on the message line, unless there is something to read already. */
void tr_screen_explain(tr_screen *screen, const char *text);

TR_PRINTF(3, 4) void tr_screen_say(tr_screen *screen, tr_tag kind, const char *format, ...);

/*
 * Sends a command. Until its outcome is in the snapshot, but for a moment at most, keys other than
 * those of the stage wait, so that they act on what the user expects to be there.
 */
TR_PRINTF(2, 3) void tr_screen_run(tr_screen *screen, const char *format, ...);

/* For the command just sent: runs if that works, unless the task has been left by then. */
void tr_screen_then(tr_screen *screen, void (*then)(tr_screen *screen, const char *result));

/* Keys need not wait for the command or job just started. */
void tr_screen_go_on(tr_screen *screen);

/* Whether that is still under way, and has not been for long. */
bool tr_screen_is_waiting(const tr_screen *screen);

/*
 * Takes a task's job over, in place of its last. Keys wait as for a command. `finish` gets the job
 * unless the task has been left by then.
 */
void tr_screen_start(tr_screen *screen, tr_job *job, void (*finish)(tr_screen *screen, void *job));
bool tr_screen_has_job(const tr_screen *screen);

/* The command of a key that a player needs at once, whatever is open: mute and the like; or NULL.
 */
const char *tr_stage_command(const tr_screen *screen, int key);

/* Sends that, if there is one. */
bool tr_stage_key(tr_screen *screen, int key);

/*
 * Starts a mode in place of the layer's last, and returns its zeroed state of `size` bytes. When
 * memory is short it says so, and returns NULL.
 */
void *tr_screen_enter(tr_screen *screen, tr_layer layer, const tr_mode_type *type, size_t size);
void tr_screen_leave(tr_screen *screen, tr_layer layer);

/* NULL if the layer is empty. */
void *tr_screen_mode(const tr_screen *screen, tr_layer layer);

#endif
