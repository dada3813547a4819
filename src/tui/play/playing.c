#include "app/control/json.h"
#include "base/maths.h"
#include "engine/knob_travel.h"
#include "tui/common_keys.h"
#include "tui/dialogues.h"
#include "tui/modes.h"
#include "tui/play/panels.h"
#include "tui/play/questions.h"

#include <string.h>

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
    {"A", "amp", 'A'},
    {"C", "cabinet", 'C'},
    {"T", "tuner", 'T'},
    {"s", "save", 's'},
    {"u", "undo", 'u'},
    {"n", "nodes", 'n'},
    {"e", "all keys", 'e'},
    {"d", "devices", 'd'},
    {"c", "MIDI", 'c'},
    {"S", "stage", 'S'},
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
static const tr_screen_control *focused(playing *self, tr_screen *screen)
{
    const tr_control_list *const list = &tr_screen_now(screen)->controls;

    self->focus = tr_clamp_int(self->focus, 0, list->count - 1);
    return &list->at[self->focus];
}

static void show_added_node(playing *self, tr_screen *screen)
{
    const tr_control_list *const list = &tr_screen_now(screen)->controls;
    char *const added = tr_screen_kept(screen)->added;

    for (int i = 0; *added && i < list->count; ++i) {
        if (strcmp(tr_json_get_text(list->at[i].group, "name"), added) == 0) {
            self->focus = i;
            self->scroll.top = INT_MAX; /* so it scrolls back to the node, which is then on top */
            break;
        }
    }
    *added = '\0';
}

static void toggle_all_keys(playing *self, tr_screen *screen)
{
    tr_snapshot *const now = tr_screen_now(screen);
    const tr_screen_control before = *focused(self, screen);

    now->all_keys = !now->all_keys;
    tr_list_controls(now->state, now->all_keys, &now->controls);
    self->focus = tr_control_of(&now->controls, before.node, before.name);
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    playing *const self = (playing *)mode;
    const tr_snapshot *const now = tr_screen_now(screen);
    tr_page *const page = tr_screen_page(screen);
    char text[TR_MESSAGE_SIZE];

    show_added_node(self, screen);
    tr_screen_explain(screen, tr_control_explain(focused(self, screen), text));
    tr_draw_dials(page, layout->dials, now, self->focus);
    if (!self->zoomed || (self->focus >= TR_DIALS && !tr_rect_empty(layout->plot))) {
        tr_draw_nodes(page, layout->nodes, now, tr_rect_empty(layout->dials) ? 0 : TR_DIALS,
                      self->focus, &self->scroll);
        tr_plot_draw(tr_screen_plot(screen), page, layout->plot);
    } else {
        tr_plot_draw(tr_screen_plot(screen), page, layout->panels);
    }
}

static void step(playing *self, tr_screen *screen, int steps)
{
    if (steps < 0 || !tr_ask_before_raw(screen, focused(self, screen))) {
        tr_screen_run(screen, "step %s %d", focused(self, screen)->name, steps);
    }
}

static void drag(playing *self, tr_screen *screen, int x)
{
    const tr_screen_control *const control = focused(self, screen);
    char number[TR_QUANTITY_SIZE];

    if (tr_rect_empty(self->dragged.area) || self->dragged.index != self->focus ||
        !control->knob.turnable) {
        return;
    }

    const double wanted =
        tr_knob_value_at(&control->knob, tr_slider_position(self->dragged.area, x));

    if (wanted != control->knob.value) {
        tr_screen_run(screen, "set %s %s", control->name, tr_quantity_write(wanted, number));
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
            tr_ask_value(screen, focused(self, screen), TR_KEY_ENTER);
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

static bool move_focus(playing *self, const tr_control_list *list, int key)
{
    const int count = list->count;
    const bool by_group = key == TR_KEY_TAB || key == TR_KEY_BACK_TAB;
    const bool back = key == TR_KEY_UP || key == 'k' || key == TR_KEY_BACK_TAB;

    if (key == TR_KEY_HOME || key == TR_KEY_END) {
        self->focus = key == TR_KEY_HOME ? 0 : count - 1;
    } else if (back || by_group || key == TR_KEY_DOWN || key == 'j') {
        do {
            self->focus = (self->focus + (back ? count - 1 : 1)) % count;
        } while (by_group && !tr_control_starts_group(list, self->focus));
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
    {'A', .open = tr_amp_browser_open},
    {'C', .open = tr_cabinet_browser_open},
    {'d', .open = tr_device_browser_open},
    {'S', .open = tr_stage_view_open},
    {'M', .command = "measure on"},
    {':', .open = tr_command_line_open},
    {'q', .open = tr_ask_to_leave},
    {TR_CTRL('c'), .open = tr_ask_to_leave},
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
    const tr_snapshot *const now = tr_screen_now(screen);

    if (tr_common_event(screen, event, spot) || move_focus(self, &now->controls, key)) {
        return;
    }
    if (key >= TR_MOUSE_PRESS) {
        handle_mouse(self, screen, event, spot);
    } else if (steps_of(key) != 0) {
        step(self, screen, steps_of(key));
    } else if (key == TR_KEY_ENTER || key == '-' || key == '.' || (key >= '0' && key <= '9')) {
        tr_ask_value(screen, focused(self, screen), key);
    } else if (key == 'r' || key == TR_KEY_DELETE) {
        tr_screen_run(screen, "reset %s", focused(self, screen)->name);
    } else if (key == 'e') {
        toggle_all_keys(self, screen);
    } else if (key == 'c') {
        tr_midi_browser_open(screen, focused(self, screen)->name);
    } else if (key == TR_KEY_ESCAPE && *tr_json_get_text(now->state, "learning")) {
        tr_screen_run(screen, "learn off");
    } else if (key == TR_KEY_ESCAPE && tr_json_get_flag(now->state, "loading")) {
        tr_screen_run(screen, "cancel");
    } else if (key == 'z' || key == TR_KEY_ESCAPE) {
        tr_screen_kept(screen)->offer_declined |= key == TR_KEY_ESCAPE;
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
        while (self->focus < TR_PRESET_MIX && !focused(self, screen)->knob.turnable) {
            ++self->focus;
        }
    }
}
