#include "base/maths.h"
#include "tui/dialogues.h"
#include "tui/draw/pen.h"

enum {
    KEY_COLUMNS = 10,
    ENTRY_COLUMNS = 38,
    SECTION_ROWS = 18 /* each half of the table */
};

/* An entry without keys is a heading. */
static const struct {
    const char *keys;
    const char *meaning;
} entries[2 * SECTION_ROWS] = {
    {NULL, "Shape the sound"},
    {"↑ ↓ Tab", "choose a value, or a node"},
    {"← →", "turn it finely"},
    {"PgUp PgDn", "coarsely; also Shift ← →"},
    {"Enter 0-9", "type it"},
    {"r", "reset it"},
    {"u U", "undo, redo"},
    {"a", "swap sounds A and B"},
    {"s", "save as a preset"},
    {"n", "add or remove a node"},
    {NULL, "Look"},
    {"v V", "next, previous plot"},
    {"z", "enlarge the plot"},
    {"e", "all keys, or the main ones"},
    {"w", "read past warnings"},
    {NULL, "Mouse"},
    {"click", "choose, or press a key"},
    {"drag", "turn; so does the wheel"},

    {NULL, "On stage"},
    {"S", "stage view, in large letters"},
    {"b Space", "bypass; the tail rings out"},
    {"m x", "mute; panic: end every tail"},
    {"f", "freeze the tail"},
    {"t T", "tap the tempo; tuner"},
    {"[ ]", "previous, next preset"},
    {"R", "start or stop recording"},
    {"y", "resume the last run"},
    {NULL, "Go to"},
    {"p", "presets"},
    {"i A C", "rooms, amplifiers, cabinets"},
    {"d", "devices and inputs"},
    {"c", "MIDI control and learn"},
    {"M", "measure a room"},
    {":", "a command; try :help"},
    {"Esc", "back, or cancel a load"},
    {"q", "quit, or detach"},
};

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    tr_list *const lines = &((tr_reading *)mode)->lines;
    const tr_rect inside = tr_draw_panel(tr_screen_page(screen), layout->sheet, "Keys", true);
    const bool side_by_side = inside.width >= 2 * ENTRY_COLUMNS;

    lines->count = side_by_side ? SECTION_ROWS : (int)TR_COUNT(entries);
    lines->rows = inside.height;
    tr_list_draw_scroll_bar(tr_screen_page(screen), layout->sheet, lines);
    for (int i = 0; i < (int)TR_COUNT(entries); ++i) {
        tr_pen pen = tr_pen_at(tr_screen_page(screen), inside, i % lines->count - lines->top);

        tr_pen_skip(&pen, i / lines->count * ENTRY_COLUMNS);
        if (entries[i].keys) {
            tr_pen_put_column(&pen, TR_STYLE_FOCUS, entries[i].keys, KEY_COLUMNS);
        }
        tr_pen_put(&pen, entries[i].keys ? TR_STYLE_PLAIN : TR_STYLE_STRONG, entries[i].meaning);
    }
}

void tr_help_open(tr_screen *screen)
{
    static const tr_mode_type type = {.draw = draw, .handle = tr_reading_handle};
    tr_reading *const self = tr_screen_enter(screen, TR_LAYER_DIALOGUE, &type, sizeof *self);

    if (self) {
        self->mode.hints = tr_reading_hints;
    }
}
