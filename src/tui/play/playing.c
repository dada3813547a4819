/* The mode that lies beneath all others: choosing, turning and typing the controls. */
#include "base/maths.h"
#include "base/names.h"
#include "engine/knob_travel.h"
#include "engine/rig.h"
#include "tui/modes.h"

#include <string.h>

enum {
    COARSE_STEPS = 5
};

typedef struct {
    int focus;   /* a control */
    int clicked; /* the control last chosen with the mouse */
    bool zoomed;
    tr_list scroll;
    tr_spot dragged; /* on which the button is held */
} playing;

/* A pedal can change the preset at any moment, and with it the number of controls. */
static const tr_screen_control *focused(tr_screen *screen)
{
    playing *const self = screen->playing.state;

    self->focus = tr_clamp_int(self->focus, 0, screen->now.controls.count - 1);
    return &screen->now.controls.at[self->focus];
}

static void draw(tr_screen *screen)
{
    playing *const self = screen->playing.state;
    const tr_screen_layout *const layout = &screen->layout;
    const tr_snapshot *const now = &screen->now;

    for (int i = now->controls.count - 1; *screen->added && i >= 0; --i) {
        if (tr_json_has_text(now->controls.at[i].group, "name", screen->added)) {
            self->focus = i;
            self->scroll.top = INT_MAX; /* so it scrolls back to the node, which is then on top */
        }
    }
    *screen->added = '\0';
    tr_screen_explain(screen, tr_control_explain(focused(screen)).text);
    tr_draw_dials(&screen->page, layout->dials, now, self->focus);
    if (!self->zoomed || (self->focus >= TR_DIALS && !tr_rect_empty(layout->plot))) {
        tr_draw_nodes(&screen->page, layout->nodes, now,
                      tr_rect_empty(layout->dials) ? 0 : TR_DIALS, self->focus, &self->scroll);
        tr_plot_draw(&now->plot, &screen->page, layout->plot);
    } else {
        tr_plot_draw(&now->plot, &screen->page, layout->panels);
    }
}

/* Someone who sees 30% and types 40 means 40%. */
static void run_percentage(tr_screen *screen, const tr_question *question, const char *text)
{
    const bool whole_number = text[strspn(text, "0123456789")] == '\0';

    tr_run_answer(screen, question, whole_number ? tr_format("%s%%", text).text : text);
}

static void run_if_yes(tr_screen *screen, const tr_question *question, const char *text)
{
    if (tr_names_match(text, "y") || tr_names_match(text, "yes")) {
        tr_run_answer(screen, question, "on");
    }
}

/* An answer is about the sound that played when the question was asked. */
static size_t sound_of(const tr_screen *screen)
{
    return tr_json_get_count(screen->now.state, "sound");
}

/* If the control is raw and that is off, asks whether to turn it on, and returns true. */
static bool ask_before_raw(tr_screen *screen)
{
    const bool asks =
        strcmp(focused(screen)->name, "raw") == 0 && focused(screen)->knob.value == 0.0;

    if (asks) {
        tr_prompt_open(screen, (tr_question){" raw can be 20 dB louder. Go on? y/n: ", NULL,
                                             "set raw ", sound_of(screen), .accept = run_if_yes});
    }
    return asks;
}

/* `pressed` is the value's first character, or Enter, which flips a switch without asking. */
static void ask_value(tr_screen *screen, int pressed)
{
    const tr_screen_control *const control = focused(screen);
    const tr_param_kind kind = control->param.kind;
    const bool is_fraction =
        kind == TR_PARAM_NUMBER && control->knob.range.unit == TR_UNIT_FRACTION;
    const tr_formatted label = tr_format(" %s: ", control->name);
    const tr_formatted command = tr_format("set %s ", control->name);
    const char first[] = {(char)(pressed == TR_KEY_ENTER ? 0 : pressed), '\0'};
    const tr_question question = {
        .label = label.text,
        .text = !*first && control->is_typed ? control->text : first,
        .command = command.text,
        .sound = control->node >= TR_RIG ? 0 : sound_of(screen),
        .completes = kind == TR_PARAM_CHOICE || kind == TR_PARAM_FILE,
        .accept = is_fraction ? run_percentage : NULL,
    };

    if (strcmp(control->name, "cab") == 0) {
        tr_cabinet_browser_open(screen);
    } else if (strcmp(control->name, "amp") == 0) {
        tr_amp_browser_open(screen);
    } else if (kind == TR_PARAM_FILE && !*first &&
               tr_json_has_text(control->group, "type", "lv2")) {
        tr_file_browser_open(screen, control->name, control->text);
    } else if (kind == TR_PARAM_NUMBER && !control->knob.turnable) {
        tr_screen_say(screen, TR_SAY_DONE, control->knob.reason);
    } else if (ask_before_raw(screen)) {
        return;
    } else if (kind == TR_PARAM_SWITCH && !*first) {
        tr_run_answer(screen, &question, control->knob.value > 0.0 ? "off" : "on");
    } else {
        tr_prompt_open(screen, question);
    }
}

static void ask_preset_name(tr_screen *screen)
{
    const char *const own =
        tr_json_get_flag(screen->now.state, "is_own") ? tr_snapshot_song(&screen->now) : "";

    tr_prompt_open(screen,
                   (tr_question){" save as: ", own, "save ", sound_of(screen), .completes = true});
}

static void step(tr_screen *screen, int steps)
{
    if (steps < 0 || !ask_before_raw(screen)) {
        tr_screen_run(screen, NULL, "step %s %d", focused(screen)->name, steps);
    }
}

static void drag(tr_screen *screen, int x)
{
    const playing *const self = screen->playing.state;
    const tr_screen_control *const control = focused(screen);
    char number[TR_QUANTITY_SIZE];

    if (self->dragged.kind == TR_SPOT_SLIDER && self->dragged.index == self->focus &&
        control->knob.turnable) {
        const double wanted =
            tr_knob_value_at(&control->knob, tr_slider_position(self->dragged.area, x));

        if (wanted != control->knob.value) {
            tr_screen_run(screen, NULL, "set %s %s", control->name,
                          tr_quantity_write(wanted, number));
        }
    }
}

/* Over the list, the wheel scrolls, but it turns a slider or the row that was clicked. */
static void handle_mouse(tr_screen *screen, tr_event event)
{
    playing *const self = screen->playing.state;
    const tr_spot *const spot = &event.spot;
    const bool on_slider = spot->kind == TR_SPOT_SLIDER;
    const bool on_control = on_slider || spot->kind == TR_SPOT_ROW;
    const int turn = (event.key == TR_WHEEL_UP) - (event.key == TR_WHEEL_DOWN);

    if (event.key == TR_MOUSE_PRESS && on_control) {
        const bool again = self->focus == spot->index && spot->index >= TR_DIALS;

        self->focus = self->clicked = spot->index;
        self->dragged = *spot;
        drag(screen, event.x);
        if (again && !on_slider) {
            ask_value(screen, TR_KEY_ENTER);
        }
    } else if (event.key == TR_MOUSE_DRAG) {
        drag(screen, event.x);
    } else if (turn != 0 && on_control &&
               (on_slider || spot->index < TR_DIALS || spot->index == self->clicked)) {
        self->focus = spot->index;
        step(screen, turn);
    } else if (turn != 0 && spot->kind != TR_SPOT_NONE) {
        self->focus = tr_clamp_int(self->focus - turn, TR_DIALS, INT_MAX);
        self->clicked = -1;
    } else {
        self->dragged = (tr_spot){0};
    }
}

static void toggle_all_keys(tr_screen *screen)
{
    const tr_screen_control before = *focused(screen);
    tr_control_list *const list = &screen->now.controls;

    list->all_keys = !list->all_keys;
    tr_list_controls(screen->now.state, list);
    ((playing *)screen->playing.state)->focus = tr_control_of(list, before.node, before.name);
}

/* A plug-in may have hundreds of keys. */
static void find(tr_screen *screen, const tr_question *question, const char *text)
{
    playing *const self = screen->playing.state;
    const tr_control_list *const list = &screen->now.controls;

    (void)question;
    if (!list->all_keys) {
        toggle_all_keys(screen);
    }
    for (int i = 1; i <= list->count; ++i) {
        const tr_screen_control *const control = &list->at[(self->focus + i) % list->count];

        if (strcasestr(control->label, text) || strcasestr(control->name, text)) {
            self->focus = (int)(control - list->at);
            return;
        }
    }
    tr_screen_say(screen, TR_SAY_DONE, tr_format("no key has '%s' in it", text).text);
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
        } while (by_group && !list->at[self->focus].starts_group);
    } else {
        return false;
    }
    return true;
}

static int steps_of(int key)
{
    const bool far_up = key == TR_KEY_SHIFT_RIGHT || key == TR_KEY_PAGE_UP || key == 'L';
    const bool far_down = key == TR_KEY_SHIFT_LEFT || key == TR_KEY_PAGE_DOWN || key == 'H';

    return COARSE_STEPS * (far_up - far_down) + tr_key_turn(key);
}

static void handle(tr_screen *screen, tr_event event)
{
    playing *const self = screen->playing.state;
    const int key = event.key;

    if (key >= TR_MOUSE_PRESS) {
        handle_mouse(screen, event);
    } else if (steps_of(key) != 0) {
        step(screen, steps_of(key));
    } else if (key == TR_KEY_ENTER || key == '-' || key == '.' || (key >= '0' && key <= '9')) {
        ask_value(screen, key);
    } else if (key == 'r' || key == TR_KEY_DELETE) {
        tr_screen_run(screen, NULL, "reset %s", focused(screen)->name);
    } else if (key == 'c') {
        tr_midi_browser_open(screen, focused(screen)->name);
    } else if (key == '/') {
        tr_prompt_open(screen, (tr_question){" find: ", .accept = find});
    } else if (key == TR_KEY_ESCAPE && *tr_json_get_text(screen->now.state, "learning")) {
        tr_screen_run(screen, NULL, "learn off");
    } else if (key == TR_KEY_ESCAPE && tr_json_get_flag(screen->now.state, "loading")) {
        tr_screen_run(screen, NULL, "cancel");
    } else if (key == 'z' || key == TR_KEY_ESCAPE) {
        screen->offer_declined |= key == TR_KEY_ESCAPE;
        self->zoomed = key == 'z' && !self->zoomed;
        self->focus = self->zoomed && self->focus >= TR_DIALS ? 0 : self->focus;
    } else {
        move_focus(self, &screen->now.controls, key);
    }
}

static const tr_binding BINDINGS[] = {
    {"↑↓", "choose", .keys = {TR_KEY_DOWN}},
    {"←→", "turn", .keys = {0}},
    {"p", "presets", {'p'}, .act = tr_preset_browser_open},
    {"i", "rooms", {'i'}, .act = tr_response_browser_open},
    {"M", "measure", {'M'}, .command = "measure on"},
    {"A", "amp", {'A'}, .act = tr_amp_browser_open},
    {"C", "cabinet", {'C'}, .act = tr_cabinet_browser_open},
    {"T", "tuner", .keys = {'T'}},
    {"s", "save", {'s'}, .act = ask_preset_name},
    {"u", "undo", {'u'}, .command = "undo"},
    {"n", "nodes", {'n', '+'}, .act = tr_node_menu_open},
    {"e", "all keys", {'e'}, .act = toggle_all_keys},
    {"d", "devices", {'d'}, .act = tr_device_browser_open},
    {"c", "MIDI", .keys = {'c'}},
    {"S", "stage", {'S'}, .act = tr_stage_view_open},
    {"[]", "step presets", {']'}, .command = "next"},
    {"Enter", "type", .keys = {TR_KEY_ENTER}},
    {"r", "reset", .keys = {'r'}},
    {"z", "zoom", .keys = {'z'}},
    {":", "command", {':'}, .act = tr_command_line_open},
    {"?", "keys", .keys = {'?'}},
    {"q", "quit", {'q', TR_CTRL('c')}, .act = tr_ask_to_leave},
    {.keys = {'['}, .command = "previous"},
    {.keys = {'U', TR_CTRL('r')}, .command = "redo"},
    {.keys = {'a'}, .command = "compare"},
    {.keys = {'y'}, .command = "resume"},
    {0},
};

void tr_playing_open(tr_screen *screen)
{
    playing *const self = tr_screen_enter(
        screen, &screen->playing, (tr_mode){BINDINGS, draw, .handle = handle}, sizeof *self);

    while (self && screen->now.state && self->focus < TR_PRESET_MIX &&
           !focused(screen)->knob.turnable) {
        ++self->focus;
    }
}
