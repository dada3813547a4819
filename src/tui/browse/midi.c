#include "tui/modes.h"

#include "base/maths.h"
#include "base/names.h"
#include "tui/browse/browser.h"
#include "tui/dialogues.h"
#include "tui/play/controls.h"

#include <stdio.h>
#include <string.h>

static const char *const usual_targets[] = {
    "rt", "edt", "mix", "bypass", "freeze", "tap", "mute", "panic", "next", "previous", "volume_db",
};

enum {
    MOST_TARGETS = 1 + TR_COUNT(usual_targets) + TR_MIDI_NUMBERS,
    TARGET_COLUMNS = 28,
};

/* The rows are a heading, the targets, another heading, and the set list. */
typedef struct {
    tr_browser browser;
    const tr_foot_control *foot;
    int target_count;
    char targets[MOST_TARGETS][TR_PARAM_NAME_SIZE];
} midi;

static const tr_hint hints[] = {
    {"↑↓", "choose", TR_KEY_DOWN},   {"Del", "forget", TR_KEY_DELETE},
    {"s", "edit the set list", 's'}, {"Enter", "learn", TR_KEY_ENTER},
    {"Esc", "close", TR_KEY_ESCAPE}, {0},
};

static void add_target(midi *self, const char *target)
{
    for (int i = 0; i < self->target_count; ++i) {
        if (tr_names_match(self->targets[i], target)) {
            return;
        }
    }
    snprintf(self->targets[self->target_count++], TR_PARAM_NAME_SIZE, "%s", target);
}

static const char *target_at(const midi *self, int row)
{
    return row >= 1 && row <= self->target_count ? self->targets[row - 1] : NULL;
}

/* Negative for the rows above the set list. */
static int program_at(const midi *self, int row)
{
    return row - self->target_count - 2;
}

static const char *name_of(const tr_browser *browser, int row)
{
    const midi *const self = (const midi *)browser;

    return program_at(self, row) >= 0 ? self->foot->set_list[program_at(self, row)]
                                      : target_at(self, row);
}

static void draw_target(tr_pen pen, const tr_snapshot *now, const char *target)
{
    tr_pen_skip(&pen, 2);
    tr_pen_put_column(&pen, TR_STYLE_PLAIN, target,
                      tr_clamp_int(pen.room.width / 2, 0, TARGET_COLUMNS));
    if (now->learning && tr_names_match(now->learning, target)) {
        tr_pen_put(&pen, TR_STYLE_WARNING, "waiting  ");
    } else if (tr_controller_of(now->foot, target) < 0) {
        tr_pen_put(&pen, TR_STYLE_FAINT, "--");
    }
    for (int number = 0; number < TR_MIDI_NUMBERS; ++number) {
        if (now->foot->targets[number] && tr_names_match(now->foot->targets[number], target)) {
            tr_pen_printf(&pen, TR_STYLE_ACCENT, "CC %d  ", number);
        }
    }
}

static void draw_row(tr_browser *browser, tr_screen *screen, tr_pen pen, int row)
{
    const midi *const self = (const midi *)browser;

    if (target_at(self, row)) {
        draw_target(pen, &screen->now, target_at(self, row));
    } else if (program_at(self, row) >= 0) {
        tr_pen_printf(&pen, TR_STYLE_FAINT, "%5d  ", program_at(self, row) + 1);
        tr_pen_put(&pen, TR_STYLE_PLAIN, name_of(browser, row));
    } else if (row == 0) {
        tr_pen_put(&pen, TR_STYLE_STRONG, "Controllers");
        tr_pen_put(&pen, screen->now.host.has_midi ? TR_STYLE_FAINT : TR_STYLE_WARNING,
                   screen->now.host.has_midi ? " on the JACK port midi_in"
                                             : " need JACK, which is not in use");
    } else {
        tr_pen_put(&pen, TR_STYLE_STRONG, "Set list");
        tr_pen_put(&pen, TR_STYLE_FAINT,
                   self->foot->set_list_count ? " by program change" : " is empty; s writes one");
    }
}

static void count_rows(midi *self, int chosen)
{
    tr_browser_show(&self->browser, self->target_count + 2 + (int)self->foot->set_list_count,
                    chosen);
}

static void choose(tr_browser *browser, tr_screen *screen)
{
    const char *const target = target_at((midi *)browser, browser->list.chosen);

    if (target) {
        tr_screen_run(screen, "learn %s", target);
    } else {
        tr_screen_run(screen, "program %d", program_at((midi *)browser, browser->list.chosen) + 1);
    }
}

static void store_set_list(tr_screen *screen, const char *command, const char *text)
{
    midi *const self = (midi *)screen->modes[TR_LAYER_TASK];

    tr_screen_run(screen, "%s%s", command, text);
    count_rows(self, self->browser.list.chosen);
}

static void edit_set_list(tr_screen *screen)
{
    const tr_foot_control *const foot = screen->now.foot;
    tr_line_editor line = {0};

    for (size_t i = 0; i < foot->set_list_count; ++i) {
        tr_line_editor_replace(&line, line.cursor, i > 0 ? ", " : "");
        tr_line_editor_replace(&line, line.cursor, foot->set_list[i]);
    }
    tr_screen_say(screen, TR_SAY_RESULT,
                  "names of presets, with commas between; Tab completes one");
    tr_prompt_open(screen, &(const tr_question){
                               .label = " set list: ",
                               .text = line.text,
                               .command = "setlist ",
                               .completes = true,
                               .accept = store_set_list,
                           });
}

static bool take_key(tr_browser *browser, tr_screen *screen, int key)
{
    const char *const target = target_at((midi *)browser, browser->list.chosen);

    if (key == TR_KEY_ESCAPE && screen->now.learning) {
        tr_screen_run(screen, "learn off");
    } else if ((key == TR_KEY_DELETE || key == TR_KEY_BACKSPACE) && target) {
        tr_screen_run(screen, "unmap %s", target);
    } else if (key == 's') {
        edit_set_list(screen);
    } else {
        return false;
    }
    return true;
}

void tr_midi_browser_open(tr_screen *screen, const char *wanted)
{
    static const tr_browser_type type = {
        .draw_row = draw_row,
        .choose = choose,
        .name_of = name_of,
        .take_key = take_key,
    };
    midi *const self = tr_browser_open(screen, &type, hints, sizeof *self);

    if (!self) {
        return;
    }
    self->browser.title = "MIDI control";
    self->foot = screen->now.foot;
    add_target(self, wanted);
    for (size_t i = 0; i < TR_COUNT(usual_targets); ++i) {
        add_target(self, usual_targets[i]);
    }
    for (size_t number = 0; number < TR_MIDI_NUMBERS; ++number) {
        if (self->foot->targets[number]) {
            add_target(self, self->foot->targets[number]);
        }
    }
    count_rows(self, 1);
}
