/* What all modes of the screen share, and what a mode is. */
#ifndef TR_TUI_SCREEN_H
#define TR_TUI_SCREEN_H

#include "app/session/session.h"
#include "measure/settings.h"
#include "tui/draw/gauges.h"
#include "tui/event.h"
#include "tui/layout.h"
#include "tui/line_editor.h"
#include "tui/list.h"
#include "tui/messages.h"
#include "tui/plot/plot.h"

typedef struct tr_screen tr_screen;

/* One entry of the bottom line. A table of them ends with zeros. */
typedef struct {
    const char *keys;
    const char *label;
    int key; /* what a click on it presses, if anything */
} tr_hint;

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

enum {
    TR_MOST_HELD_EVENTS = 256
};

struct tr_screen {
    tr_session *session;
    tr_snapshot now;
    double now_s;
    tr_peak_meter inputs[TR_SIDES];
    tr_peak_meter outputs[TR_SIDES];
    tr_messages messages;
    tr_line_history history;
    tr_plot *plot;
    tr_page page;
    tr_screen_layout layout;
    double settled_until_s;    /* until then, only the meters and figures are drawn again */
    tr_mode *modes[TR_LAYERS]; /* or NULL */
    void (*after_task)(tr_screen *screen); /* or NULL: runs once, when the task is over */
    bool hurried;             /* the next frame should come soon, meters moving or not */
    bool lent;                /* the device is measuring, so the keys for the stage do nothing */
    bool all_keys;            /* every key of each node is listed, not only the main ones */
    char added[TR_NAME_SIZE]; /* a node that the list has yet to move to */
    tr_event held[TR_MOST_HELD_EVENTS]; /* what came during a load, and waits for its end */
    size_t held_count;
    double drawn_s;
    bool offer_declined;
    bool finished;
    char folder[PATH_MAX]; /* where the browser of responses was last */
    tr_measure_settings measuring;
    char measured[PATH_MAX]; /* the last response that was measured and saved */
};

/* Explains what is chosen, on the message line, unless there is something to read already. */
void tr_screen_explain(tr_screen *screen, const tr_screen_layout *layout, const char *text);

/* Takes a new snapshot. */
void tr_screen_refresh(tr_screen *screen);

/* Runs a command, and takes a new snapshot. Returns whether the command worked. */
TR_PRINTF(2, 3) bool tr_screen_run(tr_screen *screen, const char *format, ...);

TR_PRINTF(3, 4) void tr_screen_say(tr_screen *screen, tr_say kind, const char *format, ...);

/*
 * Starts a mode in place of the layer's last, and returns its zeroed state of `size` bytes. When
 * memory is short it says so, and returns NULL.
 */
void *tr_screen_enter(tr_screen *screen, tr_layer layer, const tr_mode_type *type, size_t size);
void tr_screen_leave(tr_screen *screen, tr_layer layer);

#endif
