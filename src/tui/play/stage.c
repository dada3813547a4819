/* The stage view: the song, the next one, the tempo and the switches, to be read standing up. */
#include "app/control/json.h"
#include "tui/common_keys.h"
#include "tui/dialogues.h"
#include "tui/draw/big_digits.h"
#include "tui/draw/pen.h"
#include "tui/modes.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_LAMPS = 8
};

typedef struct {
    const char *label;
    bool on;
    tr_style lit;
    int key; /* or 0 */
} lamp;

static const tr_hint hints[] = {
    {"→", "next", TR_KEY_RIGHT},
    {"←", "previous", TR_KEY_LEFT},
    {"t", "tap", 't'},
    {"T", "tuner", 'T'},
    {"x", "panic", 'x'},
    {":", "command", ':'},
    {"Esc", "back", TR_KEY_ESCAPE},
    {0},
};

/* After the fixed switches comes each node that a pedal flips. */
static void draw_lamps(tr_page *page, tr_rect area, const tr_snapshot *now)
{
    const json_t *const state = now->state;
    lamp lamps[MOST_LAMPS] = {
        {"BYPASS", tr_json_get_flag(state, "bypass"), TR_STYLE_LIT_WARNING, 'b'},
        {"FREEZE", tr_json_get_flag(state, "freeze"), TR_STYLE_LIT, 'f'},
        {"MUTE", tr_json_get_flag(state, "mute"), TR_STYLE_LIT_ALARM, 'm'},
        {"RECORD", *tr_json_get_text(state, "recording") != '\0', TR_STYLE_LIT_ALARM, 'R'},
    };
    int count = 0;

    while (lamps[count].label) {
        ++count;
    }
    TR_JSON_EACH (group, state, "groups") {
        const char *const name = tr_json_get_text(group, "name");
        char target[TR_PARAM_NAME_SIZE];

        snprintf(target, sizeof target, "toggle-%s.bypass", name);
        if (count < MOST_LAMPS && (tr_snapshot_mapping(now, target) ||
                                   tr_snapshot_mapping(now, target + strlen("toggle-")))) {
            lamps[count++] =
                (lamp){name, !tr_json_get_flag(group, "bypassed"), TR_STYLE_LIT_GOOD, 0};
        }
    }
    for (int i = 0; i < count; ++i) {
        const tr_rect box = tr_cut_left(&area, area.width / (count - i));
        const tr_style style = lamps[i].on ? lamps[i].lit : TR_STYLE_FAINT;

        if (lamps[i].on) {
            tr_page_fill(page, tr_rect_inset(box, 1, 0), L' ', style);
        } else if (box.height > 2) {
            tr_page_box(page, tr_rect_inset(box, 1, 0), style);
        }
        tr_paragraph_centred(page, tr_rect_inset(box, 2, 0), style, lamps[i].label);
        tr_page_add_spot(page, box, TR_SPOT_KEY, lamps[i].key);
    }
}

static void draw_field(tr_page *page, tr_rect box, const char *title, tr_style style,
                       const char *text)
{
    tr_big_text(page, tr_draw_panel(page, box, title, false), style, text);
}

/* A file in the set list goes by its name, as it does once it plays. */
static void name_entry(const char *entry, char name[TR_NAME_SIZE])
{
    const char *const slash = strrchr(entry, '/');
    const char *const dot = slash ? strrchr(slash, '.') : NULL;
    const char *const start = slash ? slash + 1 : entry;

    snprintf(name, TR_NAME_SIZE, "%.*s", dot ? (int)(dot - start) : TR_NAME_SIZE - 1, start);
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    const json_t *const state = tr_screen_now(screen)->state;
    const char *const preset = tr_json_get_text(state, "preset");
    const double bpm = tr_json_get_number(state, "tempo");
    tr_page *const page = tr_screen_page(screen);
    tr_rect area = layout->body;
    char tempo[TR_QUANTITY_SIZE] = "-";
    char next[TR_NAME_SIZE];

    (void)mode;
    if (bpm > 0.0) {
        snprintf(tempo, sizeof tempo, "%.0f", bpm);
    }
    name_entry(tr_json_get_text(state, "next"), next);
    draw_lamps(page, tr_cut_bottom(&area, area.height / 6 | 1), tr_screen_now(screen));

    tr_rect lower = tr_cut_bottom(&area, area.height / 2);

    draw_field(page, area, "Song", TR_STYLE_STRONG,
               *preset ? preset : tr_json_get_text(state, "name"));
    draw_field(page, tr_cut_right(&lower, lower.width * 7 / 20), "Tempo", TR_STYLE_ACCENT, tempo);
    draw_field(page, lower, "Next", TR_STYLE_PLAIN, *next ? next : "-");
}

/* A page turner sends the arrows, or Page Down and Page Up. */
static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    const int key = event.key;

    (void)mode;
    if (key == ']' || key == TR_KEY_RIGHT || key == TR_KEY_DOWN || key == TR_KEY_PAGE_DOWN) {
        tr_screen_run(screen, "next");
    } else if (key == '[' || key == TR_KEY_LEFT || key == TR_KEY_UP || key == TR_KEY_PAGE_UP) {
        tr_screen_run(screen, "previous");
    } else if (key == ':') {
        tr_command_line_open(screen);
    } else if (key == TR_KEY_ESCAPE || key == 'S' || key == 'q' || key == TR_CTRL('c')) {
        tr_screen_leave(screen, TR_LAYER_TASK);
    } else {
        tr_common_event(screen, event, spot);
    }
}

void tr_stage_view_open(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle};
    tr_mode *const mode = tr_screen_enter(screen, TR_LAYER_TASK, &type, sizeof *mode);

    if (mode) {
        mode->hints = hints;
    }
}
