#include "tui/modes.h"

#include "app/commands/command_text.h"
#include "base/maths.h"
#include "base/names.h"
#include "tui/browse/browser.h"
#include "tui/dialogues.h"

#include <stdio.h>
#include <string.h>

static const char *const USUAL_TARGETS[] = {
    "rt",   "edt",   "mix",  "bypass",   "toggle-bypass", "freeze",    "tap",
    "mute", "panic", "next", "previous", "toggle-record", "volume_db",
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

/* Ports come and go, and `ctl` can change the rest, at any moment. */
static void count_rows(midi_browser *self, int chosen)
{
    const tr_foot_control *const foot = self->now->foot;

    for (size_t i = 0; i < foot->mapping_count; ++i) {
        add_target(self, foot->mappings[i].target);
    }
    self->counts[PORTS] = (int)self->now->sequencer->port_count;
    self->counts[SET_LIST] = (int)foot->set_list_count;
    tr_browser_show(&self->browser,
                    LISTS + self->counts[TARGETS] + self->counts[PORTS] + self->counts[SET_LIST],
                    chosen);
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
    if (at.list == PORTS) {
        return self->now->sequencer->ports[at.index].name;
    }
    return at.list == TARGETS ? self->targets[at.index] : self->now->foot->set_list[at.index];
}

static const char *chosen_target(const midi_browser *self)
{
    const int row = self->browser.list.chosen;

    return row_at(self, row).list == TARGETS ? name_of(&self->browser, row) : NULL;
}

static void draw_target(tr_pen pen, const tr_snapshot *now, const char *target)
{
    char shown[TR_MAPPING_TEXT_SIZE];

    tr_pen_skip(&pen, 2);
    tr_pen_put_column(&pen, TR_STYLE_PLAIN, target,
                      tr_clamp_int(pen.area.width / 2, 0, TARGET_COLUMNS));
    if (now->learning && tr_names_match(now->learning->target, target)) {
        tr_pen_put(&pen, TR_STYLE_WARNING, "waiting  ");
    } else if (!tr_foot_control_find(now->foot, target)) {
        tr_pen_put(&pen, TR_STYLE_FAINT, "--");
    }
    for (size_t i = 0; i < now->foot->mapping_count; ++i) {
        const tr_mapping *const mapping = &now->foot->mappings[i];

        if (tr_names_match(mapping->target, target)) {
            tr_pen_printf(&pen, TR_STYLE_ACCENT, "%s %d", mapping->control.is_note ? "note" : "CC",
                          mapping->control.number);
            tr_pen_printf(&pen, TR_STYLE_PLAIN, "%s  ",
                          tr_mapping_show(mapping, shown) + strlen(mapping->target));
        }
    }
}

static void draw_heading(tr_pen pen, const tr_snapshot *now, midi_list list)
{
    static const char *const TITLES[LISTS] = {"Pedals and switches", "ALSA MIDI ports", "Set list"};

    tr_pen_put(&pen, TR_STYLE_STRONG, TITLES[list]);
    if (list == SET_LIST) {
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   now->foot->set_list_count ? " by program change" : " is empty; s writes one");
    } else if (list == PORTS) {
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   now->sequencer->port_count ? "; Enter connects one" : ": none was found");
    } else if (now->midi_channel > 0) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, " on channel %zu", now->midi_channel);
    } else {
        tr_pen_put(&pen, TR_STYLE_FAINT, " on every channel");
    }

    bool connected = now->host.has_midi;

    for (size_t i = 0; i < now->sequencer->port_count; ++i) {
        connected |= now->sequencer->ports[i].connected;
    }
    if (list == TARGETS && !connected) {
        tr_pen_put(&pen, TR_STYLE_WARNING, "  No MIDI port is connected.");
    }
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    midi_browser *const self = (midi_browser *)browser;

    if (row == browser->list.top) {
        count_rows(self, browser->list.chosen);
    }

    const midi_row at = row_at(self, row);
    const char *const name = name_of(browser, row);

    if (at.index < 0) {
        draw_heading(pen, &screen->now, at.list);
    } else if (at.list == TARGETS) {
        draw_target(pen, &screen->now, name);
    } else if (at.list == PORTS) {
        tr_pen_put(&pen, TR_STYLE_ACCENT,
                   screen->now.sequencer->ports[at.index].connected ? "▸ " : "  ");
        tr_pen_put(&pen, TR_STYLE_PLAIN, name);
    } else if (name) {
        tr_pen_put(&pen, TR_STYLE_ACCENT, screen->now.place == (size_t)at.index + 1 ? "▸ " : "  ");
        tr_pen_printf(&pen, TR_STYLE_FAINT, "%3d  ", at.index + 1);
        tr_pen_put(&pen, TR_STYLE_PLAIN, name);
    }
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    const midi_row at = row_at((midi_browser *)browser, browser->list.chosen);
    const char *const name = name_of(browser, browser->list.chosen);

    if (name && at.list == TARGETS) {
        tr_screen_run(screen, "learn %s", name);
    } else if (name && at.list == PORTS) {
        tr_screen_run(screen, "midi %s",
                      screen->now.sequencer->ports[at.index].connected ? "none" : name);
    } else if (name) {
        tr_screen_run(screen, "program %d", at.index + 1);
    }
}

static void run_typed(tr_screen *screen, const char *command, const char *text)
{
    tr_screen_run(screen, "%s%s", command, text);
}

static void edit_set_list(tr_screen *screen)
{
    const tr_foot_control *const foot = screen->now.foot;
    char quoted[TR_LINE_SIZE];
    tr_line_editor line = {0};

    for (size_t i = 0; i < foot->set_list_count; ++i) {
        if (foot->set_list[i]) {
            tr_line_editor_replace(&line, line.cursor, *line.text ? ", " : "");
            tr_line_editor_replace(&line, line.cursor,
                                   tr_quote_listed_name(foot->set_list[i], quoted, sizeof quoted));
        }
    }
    tr_screen_say(screen, TR_SAY_RESULT,
                  "names of presets, with commas between; Tab completes one");
    tr_prompt_open(screen, &(const tr_question){
                               .label = " set list: ",
                               .text = line.text,
                               .command = "setlist ",
                               .completes = true,
                               .accept = run_typed,
                           });
}

/* Of the mapping that the target has, or else of the one that is about to be learnt. */
static void edit_range(tr_screen *screen, const char *target)
{
    const tr_mapping *const learning = screen->now.learning;
    const tr_mapping *const stored = tr_foot_control_find(screen->now.foot, target);
    const bool learns = !stored || (learning && tr_names_match(learning->target, target));
    char command[TR_PARAM_NAME_SIZE + TR_QUANTITY_SIZE];
    char text[TR_MAPPING_TEXT_SIZE];

    if (learns && !(learning && tr_names_match(learning->target, target)) &&
        !tr_screen_run(screen, "learn %s", target)) {
        return;
    }

    const tr_mapping *const mapping = learns ? screen->now.learning : stored;
    const char *const range = tr_mapping_show(mapping, text) + strlen(mapping->target);

    if (learns) {
        snprintf(command, sizeof command, "learn %s ", target);
    } else {
        snprintf(command, sizeof command, "map %s%d %s ", stored->control.is_note ? "note " : "",
                 stored->control.number, target);
    }
    tr_screen_say(screen, TR_SAY_RESULT,
                  "the values with the heel down and with the toe down; either may be the higher");
    tr_prompt_open(screen, &(const tr_question){
                               .label = " range: ",
                               .text = mapping->has_range ? range + strlen(" from ") : "",
                               .command = command,
                               .accept = run_typed,
                           });
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    const char *const target = chosen_target((midi_browser *)browser);

    if (key == TR_KEY_ESCAPE && screen->now.learning) {
        tr_screen_run(screen, "learn off");
    } else if ((key == TR_KEY_DELETE || key == TR_KEY_BACKSPACE) && target) {
        tr_screen_run(screen, "unmap %s", target);
    } else if (key == 'r' && target) {
        edit_range(screen, target);
    } else if (key == 's') {
        edit_set_list(screen);
    } else if (key == 'h') {
        tr_prompt_open(screen, &(const tr_question){.label = " MIDI channel, 1 to 16 or all: ",
                                                    .command = "midi-channel ",
                                                    .accept = run_typed});
    } else {
        return false;
    }
    return true;
}

/* A key that only one node has needs no node's name, and then works in other presets too. */
static const char *widest_target(const tr_snapshot *now, const char *name)
{
    const char *const dot = strrchr(name, '.');
    tr_param_id ids[TR_MAX_NODES];
    tr_mapping bare = {0};

    if (!dot || tr_foot_control_find(now->foot, name)) {
        return name;
    }
    snprintf(bare.target, sizeof bare.target, "%s", dot + 1);
    return tr_mapping_reach(&bare, now->patch, ids) == 1 && ids[0].node < TR_PRESET ? dot + 1
                                                                                    : name;
}

void tr_midi_browser_open(tr_screen *screen, const char *wanted)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .take_key = take_key,
    };
    midi_browser *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (!self) {
        return;
    }
    self->browser.title = "MIDI control";
    self->now = &screen->now;
    add_target(self, widest_target(&screen->now, wanted));
    for (size_t i = 0; i < TR_COUNT(USUAL_TARGETS); ++i) {
        add_target(self, USUAL_TARGETS[i]);
    }
    count_rows(self, 1);
}
