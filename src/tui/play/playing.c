#include "tui/modes.h"

#include "app/commands/commands.h"
#include "base/maths.h"
#include "base/monotonic.h"
#include "tui/dialogues.h"
#include "tui/play/controls.h"
#include "tui/play/panels.h"
#include "tui/play/questions.h"
#include "tui/stage_keys.h"

#include <stdio.h>

enum {
    COARSE_STEPS = 5
};

typedef struct {
    tr_mode mode;
    int focus;   /* a control */
    int clicked; /* the control last chosen with the mouse */
    bool zoomed;
    tr_list scroll;
    tr_spot dragged; /* its area is empty unless a slider is held */
} playing;

static const tr_hint hints[] = {
    {"↑↓", "choose", TR_KEY_DOWN},
    {"←→", "turn", 0},
    {"p", "presets", 'p'},
    {"i", "rooms", 'i'},
    {"M", "measure", 'M'},
    {"C", "cabinet", 'C'},
    {"s", "save", 's'},
    {"u", "undo", 'u'},
    {"n", "nodes", 'n'},
    {"e", "all keys", 'e'},
    {"d", "devices", 'd'},
    {"c", "MIDI", 'c'},
    {"[]", "step presets", ']'},
    {"Enter", "type", TR_KEY_ENTER},
    {"r", "reset", 'r'},
    {"z", "zoom", 'z'},
    {":", "command", ':'},
    {"?", "keys", '?'},
    {"q", "quit", 'q'},
    {0},
};

/* A pedal can change the preset at any moment, and with it the number of controls. */
static tr_param_id focused_param(playing *self, const tr_screen *screen)
{
    tr_control_list list;

    tr_list_controls(screen, &list);
    self->focus = tr_clamp_int(self->focus, 0, list.count - 1);
    return list.ids[self->focus];
}

static void focus_on(playing *self, const tr_screen *screen, tr_param_id id)
{
    tr_control_list list;

    tr_list_controls(screen, &list);
    self->focus = tr_control_of(&list, id);
}

static void show_added_node(playing *self, tr_screen *screen)
{
    tr_param_id id = {.index = TR_MAX_VALUES};

    if (*screen->added &&
        tr_patch_find_node(screen->now.patch, screen->added, &id.node, NULL) == TR_OK) {
        focus_on(self, screen, id);
        self->scroll.top =
            INT_MAX; /* so it scrolls back to the node, which then stands at the top */
    }
    *screen->added = '\0';
}

static void toggle_all_keys(playing *self, tr_screen *screen)
{
    const tr_param_id id = focused_param(self, screen);

    screen->all_keys = !screen->all_keys;
    focus_on(self, screen, id);
}

static const char *focused_name(playing *self, const tr_screen *screen,
                                char name[TR_PARAM_NAME_SIZE])
{
    return tr_parameter_name(screen->now.patch, focused_param(self, screen), name);
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    playing *const self = (playing *)mode;
    const tr_snapshot *const now = &screen->now;

    show_added_node(self, screen);

    const tr_param_id id = focused_param(self, screen);
    const bool narrow = tr_rect_empty(layout->plot);
    char text[TR_MESSAGE_SIZE];
    char line[TR_NAME_SIZE + TR_MESSAGE_SIZE];

    tr_draw_dials(screen, layout->dials, self->focus);
    if (!self->zoomed || (self->focus >= TR_DIALS && !narrow)) {
        tr_draw_nodes(screen, layout->nodes, tr_rect_empty(layout->dials) ? 0 : TR_DIALS,
                      self->focus, &self->scroll);
        tr_plot_draw(screen->plot, &screen->page, layout->plot, now->response, now->original);
    } else {
        tr_plot_draw(screen->plot, &screen->page, layout->panels, now->response, now->original);
    }

    /* A node's key is also named as a command or a preset spells it. */
    snprintf(line, sizeof line, "%s%s%s",
             id.node == TR_PRESET ? "" : tr_parameter_of(now->patch, id)->key,
             id.node == TR_PRESET ? "" : ": ", tr_control_explain(now, id, text));
    tr_screen_explain(screen, layout, line);
}

static void step(playing *self, tr_screen *screen, int steps)
{
    char name[TR_PARAM_NAME_SIZE];

    if (steps < 0 || !tr_ask_before_raw(screen, focused_param(self, screen))) {
        tr_screen_run(screen, "step %s %d", focused_name(self, screen, name), steps);
    }
}

static void drag(playing *self, tr_screen *screen, int x)
{
    const tr_param_id id = focused_param(self, screen);
    const tr_knob knob = tr_control_knob(&screen->now, id);

    if (tr_rect_empty(self->dragged.area) || self->dragged.index != self->focus || !knob.turnable) {
        return;
    }

    const double wanted = tr_knob_value_at(&knob, tr_slider_position(self->dragged.area, x));

    if (wanted != knob.value) {
        tr_command_turn(screen->session, id, wanted, tr_monotonic_s());
        tr_screen_refresh(screen);
    }
}

/* Over the list, the wheel scrolls, but it turns a slider or the row that was clicked. */
static void handle_mouse(playing *self, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    const bool on_slider = spot && spot->kind == TR_SPOT_SLIDER;
    const bool on_control = on_slider || (spot && spot->kind == TR_SPOT_ROW);
    const int turn = (event.key == TR_WHEEL_UP) - (event.key == TR_WHEEL_DOWN);

    if (event.key == TR_MOUSE_PRESS && on_control) {
        const bool again = self->focus == spot->index && spot->index >= TR_DIALS;

        self->focus = self->clicked = spot->index;
        self->dragged = on_slider ? *spot : (tr_spot){0};
        drag(self, screen, event.x);
        if (again && !on_slider) {
            tr_ask_value(screen, focused_param(self, screen), TR_KEY_ENTER);
        }
    } else if (event.key == TR_MOUSE_DRAG) {
        drag(self, screen, event.x);
    } else if (turn != 0 && on_control &&
               (on_slider || spot->index < TR_DIALS || spot->index == self->clicked)) {
        self->focus = spot->index;
        step(self, screen, turn);
    } else if (turn != 0 && spot) {
        self->focus = tr_clamp_int(self->focus - turn, TR_DIALS, INT_MAX);
        self->clicked = -1;
    } else {
        self->dragged = (tr_spot){0};
    }
}

static bool move_focus(playing *self, const tr_screen *screen, int key)
{
    tr_control_list list;

    tr_list_controls(screen, &list);

    const int count = list.count;
    const bool by_group = key == TR_KEY_TAB || key == TR_KEY_BACK_TAB;
    const bool back = key == TR_KEY_UP || key == 'k' || key == TR_KEY_BACK_TAB;

    if (key == TR_KEY_HOME || key == TR_KEY_END) {
        self->focus = key == TR_KEY_HOME ? 0 : count - 1;
    } else if (back || by_group || key == TR_KEY_DOWN || key == 'j') {
        do {
            self->focus = (self->focus + (back ? count - 1 : 1)) % count;
        } while (by_group && !tr_control_starts_group(&list, self->focus));
    } else {
        return false;
    }
    return true;
}

static int steps_of(int key)
{
    switch (key) {
    case TR_KEY_RIGHT:
    case 'l':
        return 1;
    case TR_KEY_LEFT:
    case 'h':
        return -1;
    case TR_KEY_SHIFT_RIGHT:
    case TR_KEY_PAGE_UP:
    case 'L':
        return COARSE_STEPS;
    case TR_KEY_SHIFT_LEFT:
    case TR_KEY_PAGE_DOWN:
    case 'H':
        return -COARSE_STEPS;
    default:
        return 0;
    }
}

static const struct {
    int key;
    const char *command;
    void (*open)(tr_screen *screen);
} actions[] = {
    {'u', .command = "undo"},
    {'U', .command = "redo"},
    {TR_CTRL('r'), .command = "redo"},
    {'a', .command = "compare"},
    {']', .command = "next"},
    {'[', .command = "previous"},
    {'y', .command = "resume"},
    {'s', .open = tr_ask_preset_name},
    {'n', .open = tr_node_menu_open},
    {'+', .open = tr_node_menu_open},
    {'p', .open = tr_preset_browser_open},
    {'i', .open = tr_response_browser_open},
    {'C', .open = tr_cabinet_browser_open},
    {'d', .open = tr_device_browser_open},
    {'M', .open = tr_measuring_open},
    {':', .open = tr_command_line_open},
    {'q', .open = tr_ask_to_quit},
    {TR_CTRL('c'), .open = tr_ask_to_quit},
};

static void act(tr_screen *screen, int key)
{
    for (size_t i = 0; i < TR_COUNT(actions); ++i) {
        if (actions[i].key == key && actions[i].open) {
            actions[i].open(screen);
        } else if (actions[i].key == key) {
            tr_screen_run(screen, "%s", actions[i].command);
        }
    }
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    playing *const self = (playing *)mode;
    const int key = event.key;
    char name[TR_PARAM_NAME_SIZE];

    if (tr_common_event(screen, event, spot) || move_focus(self, screen, key)) {
        return;
    }
    if (key >= TR_MOUSE_PRESS) {
        handle_mouse(self, screen, event, spot);
    } else if (steps_of(key) != 0) {
        step(self, screen, steps_of(key));
    } else if (key == TR_KEY_ENTER || key == '-' || key == '.' || (key >= '0' && key <= '9')) {
        tr_ask_value(screen, focused_param(self, screen), key);
    } else if (key == 'r' || key == TR_KEY_DELETE) {
        tr_screen_run(screen, "reset %s", focused_name(self, screen, name));
    } else if (key == 'e') {
        toggle_all_keys(self, screen);
    } else if (key == 'c') {
        tr_midi_browser_open(screen, focused_name(self, screen, name));
    } else if (key == TR_KEY_ESCAPE && screen->now.learning) {
        tr_screen_run(screen, "learn off");
    } else if (key == 'z' || key == TR_KEY_ESCAPE) {
        screen->offer_declined = screen->offer_declined || key == TR_KEY_ESCAPE;
        self->zoomed = key == 'z' && !self->zoomed;
        self->focus = self->zoomed && self->focus >= TR_DIALS ? 0 : self->focus;
    } else {
        act(screen, key);
    }
}

void tr_playing_open(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle};
    playing *const self = tr_screen_enter(screen, TR_LAYER_PLAYING, &type, sizeof *self);

    if (self) {
        self->mode.hints = hints;
        while (!tr_control_knob(&screen->now, focused_param(self, screen)).turnable) {
            ++self->focus;
        }
    }
}
