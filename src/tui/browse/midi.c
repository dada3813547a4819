#include "app/commands/command_text.h"
#include "app/control/json.h"
#include "app/midi/foot_control.h"
#include "base/maths.h"
#include "base/names.h"
#include "tui/browse/browser.h"
#include "tui/dialogues.h"
#include "tui/modes.h"

#include <stdio.h>
#include <string.h>

static const char *const USUAL_TARGETS[] = {
    "rt",    "edt",  "mix",      "bypass",        "toggle-bypass", "freeze",   "tap",     "mute",
    "panic", "next", "previous", "toggle-record", "volume_db",     "next-cab", "next-ir",
};

enum {
    MOST_TARGETS = 1 + TR_COUNT(USUAL_TARGETS) + TR_MAX_MAPPINGS,
    TARGET_COLUMNS = 22,
};

/* The rows are three lists, each under a heading. */
typedef enum {
    TARGETS,
    PORTS,
    SET_LIST,
    LISTS,
} midi_list;

typedef struct {
    midi_list list;
    int index; /* -1 for its heading */
} midi_row;

typedef struct {
    tr_browser browser;
    const tr_snapshot *now;
    int counts[LISTS];
    char targets[MOST_TARGETS][TR_PARAM_NAME_SIZE];
} midi_browser;

static const tr_hint hints[] = {
    {"↑↓", "choose", TR_KEY_DOWN},
    {"r", "range", 'r'},
    {"Del", "forget", TR_KEY_DELETE},
    {"s", "set list", 's'},
    {"h", "channel", 'h'},
    {"u", "pick-up", 'u'},
    {"Enter", "learn", TR_KEY_ENTER},
    {"Esc", "close", TR_KEY_ESCAPE},
    {0},
};

static void add_target(midi_browser *self, const char *target)
{
    for (int i = 0; i < self->counts[TARGETS]; ++i) {
        if (tr_names_match(self->targets[i], target)) {
            return;
        }
    }
    if (self->counts[TARGETS] < MOST_TARGETS) {
        snprintf(self->targets[self->counts[TARGETS]++], TR_PARAM_NAME_SIZE, "%s", target);
    }
}

static const json_t *entry_of(const midi_browser *self, midi_row at)
{
    return json_array_get(
        json_object_get(self->now->state, at.list == PORTS ? "ports" : "set_list"),
        (size_t)at.index);
}

/* Ports come and go, and other clients can change the rest, at any moment. */
static void count_rows(tr_browser *browser, tr_screen *screen)
{
    midi_browser *const self = (midi_browser *)browser;
    const json_t *const state = tr_screen_now(screen)->state;

    TR_JSON_EACH (mapping, state, "mappings") {
        add_target(self, tr_json_get_text(mapping, "target"));
    }
    self->counts[PORTS] = (int)json_array_size(json_object_get(state, "ports"));
    self->counts[SET_LIST] = (int)json_array_size(json_object_get(state, "set_list"));
    tr_browser_show(browser,
                    LISTS + self->counts[TARGETS] + self->counts[PORTS] + self->counts[SET_LIST],
                    browser->list.chosen);
}

static midi_row row_at(const midi_browser *self, int row)
{
    midi_row found = {TARGETS, row - 1};

    while (found.list < SET_LIST && found.index >= self->counts[found.list]) {
        found.index -= self->counts[found.list++] + 1;
    }
    return found;
}

static const char *name_of(const tr_browser *browser, int row)
{
    const midi_browser *const self = (const midi_browser *)browser;
    const midi_row at = row_at(self, row);

    if (at.index < 0 || at.index >= self->counts[at.list]) {
        return NULL;
    }
    return at.list == TARGETS ? self->targets[at.index] : json_string_value(entry_of(self, at));
}

static const char *chosen_target(const midi_browser *self)
{
    const int row = self->browser.list.chosen;

    return row_at(self, row).list == TARGETS ? name_of(&self->browser, row) : NULL;
}

static bool is_learning(const tr_snapshot *now, const char *target)
{
    return tr_names_match(tr_json_get_text(now->state, "learning"), target);
}

static bool is_connected(const tr_snapshot *now, const char *port)
{
    bool found = false;

    TR_JSON_EACH (name, now->state, "midi_ports") {
        found |= port && json_is_string(name) && strcmp(json_string_value(name), port) == 0;
    }
    return found;
}

static void draw_target(tr_pen pen, const tr_snapshot *now, const char *target)
{
    tr_pen_skip(&pen, 2);
    tr_pen_put_column(&pen, TR_STYLE_PLAIN, target,
                      tr_clamp_int(pen.area.width / 2, 0, TARGET_COLUMNS));
    if (is_learning(now, target)) {
        tr_pen_put(&pen, TR_STYLE_WARNING, "waiting  ");
    } else if (!tr_snapshot_mapping(now, target)) {
        tr_pen_put(&pen, TR_STYLE_FAINT, "--");
    }
    TR_JSON_EACH (mapping, now->state, "mappings") {
        if (tr_names_match(tr_json_get_text(mapping, "target"), target)) {
            tr_pen_put(&pen, TR_STYLE_ACCENT, tr_json_get_text(mapping, "control"));
            tr_pen_printf(&pen, TR_STYLE_PLAIN, "%s  ", tr_json_get_text(mapping, "range"));
        }
    }
}

static void draw_heading(tr_pen pen, const midi_browser *self, midi_list list)
{
    static const char *const TITLES[LISTS] = {"Pedals and switches", "MIDI ports", "Set list"};
    const json_t *const state = self->now->state;

    tr_pen_put(&pen, TR_STYLE_STRONG, TITLES[list]);
    if (list == SET_LIST) {
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   self->counts[list] ? " by program change" : " is empty; s writes one");
    } else if (list == PORTS) {
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   self->counts[list] ? "; Enter connects one" : ": none was found");
    } else if (tr_json_get_count(state, "midi_channel") > 0) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, " on channel %zu",
                      tr_json_get_count(state, "midi_channel"));
    } else {
        tr_pen_put(&pen, TR_STYLE_FAINT, " on every channel");
    }
    if (list == TARGETS && tr_json_get_flag(state, "pickup")) {
        tr_pen_put(&pen, TR_STYLE_FAINT, ", with pick-up");
    }
    if (list == TARGETS && json_array_size(json_object_get(state, "midi_ports")) == 0) {
        tr_pen_put(&pen, TR_STYLE_WARNING, "  No MIDI port is connected.");
    }
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const midi_browser *const self = (midi_browser *)browser;
    const midi_row at = row_at(self, row);
    const char *const name = name_of(browser, row);

    if (at.index < 0) {
        draw_heading(pen, self, at.list);
    } else if (at.list == TARGETS) {
        draw_target(pen, tr_screen_now(screen), name);
    } else if (at.list == PORTS) {
        tr_pen_put(&pen, TR_STYLE_ACCENT, is_connected(self->now, name) ? "▸ " : "  ");
        tr_pen_put(&pen, TR_STYLE_PLAIN, name);
    } else if (name) {
        tr_pen_put(&pen, TR_STYLE_ACCENT,
                   tr_json_get_count(self->now->state, "program") == (size_t)at.index + 1 ? "▸ "
                                                                                          : "  ");
        tr_pen_printf(&pen, TR_STYLE_FAINT, "%3d  ", at.index + 1);
        tr_pen_put(&pen, TR_STYLE_PLAIN, name);
    }
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    const midi_browser *const self = (midi_browser *)browser;
    const midi_row at = row_at(self, browser->list.chosen);
    const char *const name = name_of(browser, browser->list.chosen);

    if (name && at.list == TARGETS) {
        tr_screen_run(screen, "learn %s", name);
    } else if (name && at.list == PORTS) {
        tr_screen_run(screen, "midi %s", is_connected(self->now, name) ? "none" : name);
    } else if (name) {
        tr_screen_run(screen, "program %d", at.index + 1);
    }
}

static void edit_set_list(tr_screen *screen)
{
    char quoted[TR_LINE_SIZE];
    tr_line_editor line = {0};

    TR_JSON_EACH (song, tr_screen_now(screen)->state, "set_list") {
        if (json_is_string(song)) {
            tr_line_editor_replace(&line, line.cursor, *line.text ? ", " : "");
            tr_line_editor_replace(
                &line, line.cursor,
                tr_quote_listed_name(json_string_value(song), quoted, sizeof quoted));
        }
    }
    tr_screen_say(screen, TR_SAY_RESULT,
                  "names of presets, with commas between; Tab completes one");
    tr_prompt_open(
        screen,
        &(const tr_question){
            .label = " set list: ", .text = line.text, .command = "setlist ", .completes = true});
}

/* Of the mapping that is about to be learnt, or else of the one that the chosen target has. */
static void edit_range(tr_screen *screen, const char *result)
{
    const midi_browser *const self = tr_screen_mode(screen, TR_LAYER_TASK);
    const char *const target = chosen_target(self) ? chosen_target(self) : "";
    const json_t *const stored =
        is_learning(self->now, target) ? NULL : tr_snapshot_mapping(self->now, target);
    const char *const range =
        tr_json_get_text(stored ? stored : json_object_get(self->now->state, "learnt"), "range");
    tr_question question = {
        .label = " range: ",
        .text = range + strnlen(range, strlen(strstr(range, " from ") ? " from " : " "))};

    (void)result;
    if (stored) {
        snprintf(question.command, sizeof question.command, "map %s %s ",
                 tr_json_get_text(stored, "control"), target);
    } else {
        snprintf(question.command, sizeof question.command, "learn %s ", target);
    }
    tr_screen_say(screen, TR_SAY_RESULT,
                  "heel and toe values; then latching, one-value, audio-taper or travel 0 118");
    tr_prompt_open(screen, &question);
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    const char *const target = chosen_target((midi_browser *)browser);
    const tr_snapshot *const now = tr_screen_now(screen);

    if (key == TR_KEY_ESCAPE && *tr_json_get_text(now->state, "learning")) {
        tr_screen_run(screen, "learn off");
    } else if ((key == TR_KEY_DELETE || key == TR_KEY_BACKSPACE) && target) {
        tr_screen_run(screen, "unmap %s", target);
    } else if (key == 'r' && target &&
               (is_learning(now, target) || tr_snapshot_mapping(now, target))) {
        edit_range(screen, "");
    } else if (key == 'r' && target) {
        tr_screen_run(screen, "learn %s", target);
        tr_screen_then(screen, edit_range);
    } else if (key == 'u') {
        tr_screen_run(screen, "pickup");
    } else if (key == 's') {
        edit_set_list(screen);
    } else if (key == 'h') {
        tr_prompt_open(screen, &(const tr_question){.label = " MIDI channel, 1 to 16 or all: ",
                                                    .command = "midi-channel "});
    } else {
        return false;
    }
    return true;
}

/* A key that only one node has needs no node's name, and then works in other presets too. */
static const char *widest_target(const tr_snapshot *now, const char *name)
{
    const char *const dot = strrchr(name, '.');
    size_t count = 0;

    if (!dot || tr_snapshot_mapping(now, name) || tr_foot_action_named(dot + 1)) {
        return name;
    }
    TR_JSON_EACH (group, now->state, "groups") {
        TR_JSON_EACH (control, group, "controls") {
            count += strcmp(tr_json_get_text(control, "key"), dot + 1) == 0;
        }
    }
    return count == 1 ? dot + 1 : name;
}

void tr_midi_browser_open(tr_screen *screen, const char *wanted)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .tick = count_rows,
        .take_key = take_key,
    };
    midi_browser *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (!self) {
        return;
    }
    self->browser.title = "MIDI control";
    self->now = tr_screen_now(screen);
    add_target(self, widest_target(tr_screen_now(screen), wanted));
    for (size_t i = 0; i < TR_COUNT(USUAL_TARGETS); ++i) {
        add_target(self, USUAL_TARGETS[i]);
    }
    count_rows(&self->browser, screen);
}
