#include "tui/modes.h"

#include "tui/dialogues.h"
#include "tui/measure/options.h"
#include "tui/measure/view.h"
#include "tui/stage_keys.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    NAP_US = 1000
};

/*
 * The device stays borrowed while one measurement follows another, since giving it back would
 * let the microphone through to the loudspeaker for a moment.
 */
typedef struct {
    tr_mode mode;
    tr_measure_view view;
    tr_measurement *measurement; /* NULL if it could not be made, as `refusal` says */
    atomic_flag in_use;          /* guards that pointer; the audio thread never waits for it */
    tr_error refusal;
    double polled_s;
} measuring;

static const tr_hint idle_hints[] = {
    {"Enter", "start", TR_KEY_ENTER},
    {"↑↓", "choose", TR_KEY_DOWN},
    {"←→", "change", TR_KEY_RIGHT},
    {"d", "devices", 'd'},
    {"Esc", "back to playing", TR_KEY_ESCAPE},
    {"q", "quit", 'q'},
    {0},
};
static const tr_hint ready_hints[] = {
    {"Enter", "measure", TR_KEY_ENTER}, {"←→", "level", 0}, {"c", "check again", 'c'},
    {"Esc", "set up", TR_KEY_ESCAPE},   {"q", "quit", 'q'}, {0},
};
static const tr_hint running_hints[] = {{"any key", "stops it", TR_KEY_ESCAPE}, {0}};
static const tr_hint done_hints[] = {
    {"Enter", "play in this room", TR_KEY_ENTER},
    {"a", "again", 'a'},
    {"n", "notes", 'n'},
    {"v", "plot", 'v'},
    {"Esc", "back to playing", TR_KEY_ESCAPE},
    {"q", "quit", 'q'},
    {0},
};
static const tr_hint failed_hints[] = {
    {"Enter", "set up again", TR_KEY_ENTER},   {"n", "notes", 'n'}, {"d", "devices", 'd'},
    {"Esc", "back to playing", TR_KEY_ESCAPE}, {"q", "quit", 'q'},  {0},
};

static const tr_hint *hints_for(tr_measure_phase phase)
{
    switch (phase) {
    case TR_PHASE_IDLE:
        return idle_hints;
    case TR_PHASE_READY:
        return ready_hints;
    case TR_PHASE_WORKING:
        return NULL;
    case TR_PHASE_DONE:
        return done_hints;
    default:
        return tr_phase_is_final(phase) ? failed_hints : running_hints;
    }
}

TR_REALTIME static void process(void *context, const tr_host_cycle *cycle)
{
    measuring *const self = context;

    if (!atomic_flag_test_and_set(&self->in_use)) {
        if (self->measurement) {
            tr_measurement_process(self->measurement, cycle);
        }
        atomic_flag_clear(&self->in_use);
    }
}

static void poll(measuring *self, tr_screen *screen)
{
    tr_measure_snapshot *const now = &self->view.now;

    if (self->measurement) {
        tr_measurement_poll(self->measurement, now);
    } else {
        *now = (tr_measure_snapshot){.activity = "cannot measure", .failure = &self->refusal};
        now->remaining_s = now->noise_db = now->check_peak_db = now->expected_range_db = NAN;
    }
    for (size_t i = 0; i < now->inputs; ++i) {
        tr_peak_meter_feed(&self->view.meters[i], now->peak[i], screen->now_s - self->polled_s);
    }
    self->polled_s = screen->now_s;
    self->mode.hints = hints_for(now->phase);
    if (now->phase == TR_PHASE_DONE) {
        snprintf(screen->measured, sizeof screen->measured, "%s", now->path);
        screen->measuring.force = false; /* the next one does not replace this */
    }
}

/* Lets the last one save what it has, and puts `next` in its place. */
static void replace(measuring *self, tr_screen *screen, tr_measurement *next)
{
    tr_measurement *const last = self->measurement;

    if (last) {
        tr_measurement_stop(last);
        for (poll(self, screen); !tr_phase_is_final(self->view.now.phase); poll(self, screen)) {
            usleep(NAP_US);
        }
    }
    while (atomic_flag_test_and_set(&self->in_use)) {
        usleep(NAP_US);
    }
    self->measurement = next;
    atomic_flag_clear(&self->in_use);
    tr_measurement_free(last);
}

static void set_up(measuring *self, tr_screen *screen)
{
    const tr_snapshot *const now = &screen->now;
    tr_measure_view *const view = &self->view;
    tr_measurement *next = NULL;

    view->has_input = now->host.backend != TR_BACKEND_CLOCK && now->host.in_count > 0;
    view->settings = screen->measuring;
    view->settings.guided = true;
    view->settings.demo = view->settings.demo || !view->has_input;
    view->chosen.count = tr_option_count(&view->settings);
    if (!now->connected) {
        tr_error_set(&self->refusal, TR_ERR_DEVICE,
                     "the device is lost; press Enter once it is back");
    } else if (tr_measurement_new(&view->settings, &now->host, &next, &self->refusal) != TR_OK) {
        next = NULL;
    }
    replace(self, screen, next);
    poll(self, screen);
}

static void tick(tr_mode *mode, tr_screen *screen)
{
    measuring *const self = (measuring *)mode;

    if (!screen->now.connected && self->measurement) {
        tr_measurement_stop(self->measurement);
    }
    poll(self, screen);
    screen->hurried = !tr_phase_is_final(self->view.now.phase);
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    tr_measure_view_draw(&((measuring *)mode)->view, screen, layout);
}

static int turn_of(int key)
{
    return (key == TR_KEY_RIGHT || key == 'l') - (key == TR_KEY_LEFT || key == 'h');
}

static void handle_idle(measuring *self, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    tr_list *const chosen = &self->view.chosen;
    int turn = turn_of(event.key);

    if (spot && spot->kind == TR_SPOT_ROW && event.key != TR_MOUSE_DRAG) {
        chosen->chosen = spot->index;
        turn = (event.key == TR_WHEEL_UP) - (event.key == TR_WHEEL_DOWN);
    } else {
        tr_list_move(chosen, event.key);
    }

    if (turn != 0 && (chosen->chosen != TR_OPTION_ROOM || self->view.has_input)) {
        tr_option_turn(&screen->measuring, (tr_option)chosen->chosen, turn);
        set_up(self, screen);
    } else if (event.key == TR_KEY_ENTER && self->measurement) {
        tr_measurement_continue(self->measurement);
    } else if (event.key == TR_KEY_ENTER) {
        set_up(self, screen);
    }
}

static void handle_ready(measuring *self, tr_screen *screen, int key)
{
    if (turn_of(key) != 0) {
        tr_option_turn(&screen->measuring, TR_OPTION_LEVEL, turn_of(key));
        self->view.settings.sweep.level_db = screen->measuring.sweep.level_db;
        tr_measurement_set_level(self->measurement, screen->measuring.sweep.level_db);
    } else if (key == 'c') {
        tr_measurement_check_again(self->measurement);
    } else if (key == TR_KEY_ENTER) {
        tr_measurement_continue(self->measurement);
    } else if (key == TR_KEY_ESCAPE) {
        set_up(self, screen);
    }
}

static void handle_final(measuring *self, tr_screen *screen, int key)
{
    if (key == TR_KEY_ENTER && self->view.now.phase == TR_PHASE_DONE) {
        if (tr_screen_run(screen, "ir %s", screen->measured)) {
            tr_screen_leave(screen, TR_LAYER_TASK);
            if (screen->now.muted) {
                tr_screen_run(screen, "mute off");
            }
        }
    } else if (key == TR_KEY_ENTER || key == 'a') {
        set_up(self, screen);
    } else if (key == 'n') {
        char *const notes = tr_measure_notes(&self->view.now);

        tr_pager_open(screen, "Notes", notes ? notes : "");
        free(notes);
    }
}

static void come_back_and_unmute(tr_screen *screen)
{
    tr_measuring_open(screen);
    tr_screen_run(screen, "mute off");
    tr_messages_dismiss(&screen->messages);
}

/* The browser needs the device back. Muting keeps the microphone from the loudspeaker meanwhile. */
static void visit_devices(tr_screen *screen)
{
    screen->after_task = screen->now.muted ? tr_measuring_open : come_back_and_unmute;
    tr_screen_run(screen, "mute on");
    tr_device_browser_open(screen);
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    measuring *const self = (measuring *)mode;
    const int key = event.key;

    poll(self, screen);

    const tr_measure_phase phase = self->view.now.phase;

    if (mode->hints == running_hints || phase == TR_PHASE_WORKING) {
        if (key != TR_MOUSE_RELEASE && key != TR_MOUSE_DRAG) {
            tr_measurement_stop(self->measurement);
        }
    } else if (key == 'q' || key == TR_CTRL('c')) {
        tr_ask_to_quit(screen);
    } else if (key == 'M' || (key == TR_KEY_ESCAPE && phase != TR_PHASE_READY)) {
        tr_screen_leave(screen, TR_LAYER_TASK);
    } else if (key == 'd') {
        visit_devices(screen);
    } else if (tr_common_event(screen, event, spot)) {
        return;
    } else if (phase == TR_PHASE_IDLE) {
        handle_idle(self, screen, event, spot);
    } else if (phase == TR_PHASE_READY) {
        handle_ready(self, screen, key);
    } else {
        handle_final(self, screen, key);
    }
}

static void leave(tr_mode *mode, tr_screen *screen)
{
    replace((measuring *)mode, screen, NULL);
    tr_session_reclaim(screen->session);
    screen->lent = false;
    tr_screen_refresh(screen);
}

void tr_measuring_open(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle, .tick = tick, .leave = leave};
    measuring *const self = tr_screen_enter(screen, TR_LAYER_TASK, &type, sizeof *self);

    if (self) {
        for (size_t i = 0; i < TR_HOST_MAX_CHANNELS; ++i) {
            self->view.meters[i] = tr_peak_meter_at_rest();
        }
        atomic_flag_clear(&self->in_use);
        tr_session_lend(screen->session, process, self);
        screen->lent = true;
        tr_screen_refresh(screen);
        set_up(self, screen);
    }
}
