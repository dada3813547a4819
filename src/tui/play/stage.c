/* The stage view: the song, the next one, the tempo and the switches, to be read standing up. */
#include "tui/modes.h"

#include <string.h>

enum {
    FIXED_LAMPS = 4,
    MOST_LAMPS = 8,
};

typedef struct {
    const char *label;
    bool on;
    tr_style lit;
    int key; /* or 0 */
} lamp;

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
    int count = FIXED_LAMPS;

    TR_JSON_EACH (group, state, "groups") {
        const char *const name = tr_json_get_text(group, "name");

        if (count < MOST_LAMPS &&
            (tr_snapshot_mapping(now, tr_format("toggle-%s.bypass", name).text) ||
             tr_snapshot_mapping(now, tr_format("%s.bypass", name).text))) {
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
static tr_formatted name_of_entry(const char *entry)
{
    const char *const name = basename(entry);
    const char *const dot = name > entry ? strrchr(name, '.') : NULL;

    return tr_format("%.*s", dot ? (int)(dot - name) : TR_NAME_SIZE, *name ? name : "-");
}

static void draw(tr_screen *screen)
{
    const tr_snapshot *const now = &screen->now;
    const double bpm = tr_json_get_number(now->state, "tempo");
    tr_page *const page = &screen->page;
    tr_rect area = screen->layout.body;
    const tr_rect lamps = tr_cut_bottom(&area, area.height / 6 | 1);
    tr_rect next = tr_cut_bottom(&area, area.height / 2);
    const tr_rect tempo = tr_cut_right(&next, next.width * 7 / 20);

    draw_lamps(page, lamps, now);
    draw_field(page, area, "Song", TR_STYLE_STRONG, tr_snapshot_song(now));
    draw_field(page, tempo, "Tempo", TR_STYLE_ACCENT,
               bpm > 0.0 ? tr_format("%.0f", bpm).text : "-");
    draw_field(page, next, "Next", TR_STYLE_PLAIN,
               name_of_entry(tr_json_get_text(now->state, "next")).text);
}

void tr_stage_view_open(tr_screen *screen)
{
    /* A page turner sends the arrows, or Page Down and Page Up. */
    static const tr_binding bindings[] = {
        {"→", "next", {TR_KEY_RIGHT, TR_KEY_DOWN, TR_KEY_PAGE_DOWN, ']'}, .command = "next"},
        {"←", "previous", {TR_KEY_LEFT, TR_KEY_UP, TR_KEY_PAGE_UP, '['}, .command = "previous"},
        {"t", "tap", .keys = {'t'}},
        {"T", "tuner", .keys = {'T'}},
        {"x", "panic", .keys = {'x'}},
        {":", "command", {':'}, .act = tr_command_line_open},
        {"Esc", "back", {TR_KEY_ESCAPE, 'S', 'q', TR_CTRL('c')}, .act = tr_leave_task},
        {0},
    };

    tr_screen_enter(screen, &screen->task, (tr_mode){bindings, .draw = draw}, 0);
}
