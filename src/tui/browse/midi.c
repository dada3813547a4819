/* Pedals, ports and the set list. Only targets' rows have names. The subject is the first one. */
#include "app/commands/command_text.h"
#include "app/midi/foot_control.h"
#include "base/format.h"
#include "base/maths.h"
#include "base/names.h"
#include "tui/browse/browser.h"

#include <string.h>

static const char *const USUAL_TARGETS[] = {
    "rt",    "edt",  "mix",      "bypass",        "toggle-bypass", "freeze",   "tap",     "mute",
    "panic", "next", "previous", "toggle-record", "volume_db",     "next-cab", "next-ir",
};

enum {
    TARGET_COLUMNS = 22
};

static bool is_learning(const json_t *state, const char *target)
{
    return tr_names_match(tr_json_get_text(state, "learning"), target);
}

/* Unless it is listed already. */
static void add_target(json_t *rows, const json_t *state, const char *target)
{
    const tr_style style = is_learning(state, target) ? TR_STYLE_WARNING : TR_STYLE_ACCENT;
    tr_formatted note = tr_format("%s", is_learning(state, target) ? "waiting  " : "");

    for (size_t i = 0; i < json_array_size(rows); ++i) {
        if (tr_names_match(tr_json_get_text(json_array_get(rows, i), "name"), target)) {
            return;
        }
    }
    TR_JSON_EACH (mapping, state, "mappings") {
        if (tr_names_match(tr_json_get_text(mapping, "target"), target)) {
            tr_append(note.text, sizeof note.text, "%s%s  ", tr_json_get_text(mapping, "control"),
                      tr_json_get_text(mapping, "range"));
        }
    }

    json_t *const row = tr_add_row(rows, target, *note.text ? note.text : "--");

    tr_row_set(tr_row_set(row, "name", target), "command", tr_format("learn %s", target).text);
    json_object_set_new(row, "note_style", json_integer(*note.text ? style : TR_STYLE_FAINT));
}

/* A target that has been listed stays, also when its mapping is forgotten. */
static void add_targets(json_t *rows, const json_t *state, const tr_browser *self)
{
    const size_t channel = tr_json_get_count(state, "midi_channel");
    const bool has_port = json_array_size(json_object_get(state, "midi_ports")) > 0;
    const tr_formatted note = tr_format(
        " on %s%s%s", channel > 0 ? tr_format("channel %zu", channel).text : "every channel",
        tr_json_get_flag(state, "pickup") ? ", with pick-up" : "",
        has_port ? "" : "  No MIDI port is connected.");

    json_object_set_new(tr_add_row(rows, "Pedals and switches", note.text), "note_style",
                        json_integer(has_port ? TR_STYLE_FAINT : TR_STYLE_WARNING));
    add_target(rows, state, self->subject.text);
    for (size_t i = 0; i < TR_COUNT(USUAL_TARGETS); ++i) {
        add_target(rows, state, USUAL_TARGETS[i]);
    }
    for (size_t i = 0; i < json_array_size(self->rows); ++i) {
        add_target(rows, state, tr_json_get_text(json_array_get(self->rows, i), "name"));
    }
    TR_JSON_EACH (mapping, state, "mappings") {
        add_target(rows, state, tr_json_get_text(mapping, "target"));
    }
}

static void add_choice(json_t *rows, const char *label, const char *command, bool in_use)
{
    json_object_set_new(tr_row_set(tr_add_row(rows, label, ""), "command", command), "in_use",
                        json_boolean(in_use));
}

/* Ports come and go, and other clients can change the rest, at any moment. */
static void list(tr_screen *screen)
{
    tr_browser *const self = screen->task.state;
    const json_t *const state = screen->now.state;
    const bool has_ports = json_array_size(json_object_get(state, "ports")) > 0;
    const bool has_songs = json_array_size(json_object_get(state, "set_list")) > 0;
    json_t *const rows = json_array();

    add_targets(rows, state, self);
    tr_add_row(rows, "MIDI ports", has_ports ? "; Enter connects one" : ": none was found");
    TR_JSON_EACH (port, state, "ports") {
        const char *const name = tr_json_get_text(port, NULL);
        const bool is_connected =
            tr_find_row(json_object_get(state, "midi_ports"), NULL, name) >= 0;

        add_choice(rows, name, tr_format("midi %s", is_connected ? "none" : name).text,
                   is_connected);
    }
    tr_add_row(rows, "Set list", has_songs ? " by program change" : " is empty; s writes one");
    TR_JSON_EACH (song, state, "set_list") {
        const size_t program = song_index + 1;

        add_choice(rows, tr_format("%3zu  %s", program, tr_json_get_text(song, NULL)).text,
                   tr_format("program %zu", program).text,
                   tr_json_get_count(state, "program") == program);
    }
    tr_browser_show(self, rows, self->list.chosen);
}

static void edit_set_list(tr_screen *screen)
{
    char quoted[TR_LINE_SIZE];
    char line[TR_LINE_SIZE] = "";

    TR_JSON_EACH (song, screen->now.state, "set_list") {
        tr_append(line, sizeof line, "%s%s", *line ? ", " : "",
                  tr_quote_listed_name(tr_json_get_text(song, NULL), quoted, sizeof quoted));
    }
    tr_screen_say(screen, TR_SAY_RESULT,
                  "names of presets, with commas between; Tab completes one");
    tr_prompt_open(screen, (tr_question){" set list: ", line, "setlist ", .completes = true});
}

/* Of the mapping that is about to be learnt, or else of the one that the chosen target has. */
static void ask_range(tr_screen *screen)
{
    const json_t *const state = screen->now.state;
    const char *const target = tr_browser_chosen(screen, "name");
    const json_t *const stored =
        is_learning(state, target) ? NULL : tr_snapshot_mapping(&screen->now, target);
    const char *range =
        tr_json_get_text(stored ? stored : json_object_get(state, "learnt"), "range");
    const tr_formatted command =
        stored ? tr_format("map %s %s ", tr_json_get_text(stored, "control"), target)
               : tr_format("learn %s ", target);

    range += strnlen(range, strlen(strstr(range, " from ") ? " from " : " "));
    tr_screen_say(screen, TR_SAY_RESULT,
                  "heel and toe values; then latching, one-value, audio-taper or travel 0 118");
    tr_prompt_open(screen, (tr_question){" range: ", range, .command = command.text});
}

static void edit_range(tr_screen *screen)
{
    const char *const target = tr_browser_chosen(screen, "name");

    if (*target &&
        (is_learning(screen->now.state, target) || tr_snapshot_mapping(&screen->now, target))) {
        ask_range(screen);
    } else if (*target) {
        tr_screen_run(screen, ask_range, "learn %s", target);
    }
}

static void forget(tr_screen *screen)
{
    if (*tr_browser_chosen(screen, "name")) {
        tr_screen_run(screen, NULL, "unmap %s", tr_browser_chosen(screen, "name"));
    }
}

static void ask_channel(tr_screen *screen)
{
    tr_prompt_open(screen,
                   (tr_question){" MIDI channel, 1 to 16 or all: ", .command = "midi-channel "});
}

static void go_back(tr_screen *screen)
{
    if (*tr_json_get_text(screen->now.state, "learning")) {
        tr_screen_run(screen, NULL, "learn off");
    } else {
        tr_leave_task(screen);
    }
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

void tr_midi_browser_open(tr_screen *screen, const char *first_key)
{
    static const tr_binding bindings[] = {
        {"↑↓", "choose", .keys = {TR_KEY_DOWN}},
        {"r", "range", {'r'}, .act = edit_range},
        {"Del", "forget", {TR_KEY_DELETE, TR_KEY_BACKSPACE}, .act = forget},
        {"s", "set list", {'s'}, .act = edit_set_list},
        {"h", "channel", {'h'}, .act = ask_channel},
        {"u", "pick-up", {'u'}, .command = "pickup"},
        {"Enter", "learn", .keys = {TR_KEY_ENTER}},
        {"Esc", "close", {TR_KEY_ESCAPE}, .act = go_back},
        {0},
    };

    tr_browser_open(
        screen, bindings,
        (tr_browser){"MIDI control", TARGET_COLUMNS, .tick = list,
                     .subject = tr_format("%s", widest_target(&screen->now, first_key))});
}
