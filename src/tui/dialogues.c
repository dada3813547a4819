/* What opens over the other modes for a moment: text to read, and the question before quitting. */
#include "base/maths.h"
#include "tui/modes.h"

#include <stdlib.h>
#include <string.h>

enum {
    KEY_COLUMNS = 10,
    ENTRY_COLUMNS = 38,
    SECTION_ROWS = 18, /* each half of the help */
    QUESTION_COLUMNS = 60,
    QUESTION_ROWS = 7,
};

/* An entry without keys is a heading. */
static const struct {
    const char *keys;
    const char *meaning;
} HELP[2 * SECTION_ROWS] = {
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
    {"e /", "show all keys; find one"},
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

/* Text that scrolls, and that any other key closes. */
typedef struct {
    tr_list lines;
    const char *title;
    char text[];
} reading;

static void draw_text(tr_screen *screen)
{
    reading *const self = screen->dialogue.state;
    const tr_rect inside = tr_draw_panel(&screen->page, screen->layout.sheet, self->title, true);
    const char *text = self->text;

    self->lines.count = tr_text_count_lines(text, inside.width);
    self->lines.rows = inside.height;
    tr_list_draw_scroll_bar(&screen->page, screen->layout.sheet, &self->lines);
    for (int row = -self->lines.top; text && row < inside.height; ++row) {
        tr_pen pen = {&screen->page, {inside.x, row < 0 ? -1 : inside.y + row, inside.width, 1}};

        tr_pen_put_line(&pen, TR_STYLE_PLAIN, &text);
    }
}

static void draw_help(tr_screen *screen)
{
    tr_list *const lines = &((reading *)screen->dialogue.state)->lines;
    const tr_rect inside = tr_draw_panel(&screen->page, screen->layout.sheet, "Keys", true);

    lines->count = inside.width >= 2 * ENTRY_COLUMNS ? SECTION_ROWS : (int)TR_COUNT(HELP);
    lines->rows = inside.height;
    tr_list_draw_scroll_bar(&screen->page, screen->layout.sheet, lines);
    for (int i = 0; i < (int)TR_COUNT(HELP); ++i) {
        tr_pen pen = tr_pen_at(&screen->page, inside, i % lines->count - lines->top);

        tr_pen_skip(&pen, i / lines->count * ENTRY_COLUMNS);
        if (HELP[i].keys) {
            tr_pen_put_column(&pen, TR_STYLE_FOCUS, HELP[i].keys, KEY_COLUMNS);
        }
        tr_pen_put(&pen, HELP[i].keys ? TR_STYLE_PLAIN : TR_STYLE_STRONG, HELP[i].meaning);
    }
}

static void scroll_or_close(tr_screen *screen, tr_event event)
{
    reading *const self = screen->dialogue.state;

    if (!tr_list_scroll(&self->lines, event.key) && event.key <= TR_MOUSE_PRESS) {
        tr_leave_dialogue(screen);
        if (event.key == ':') {
            tr_screen_press(screen, screen->task.draw ? &screen->task : &screen->playing, ':');
        }
        tr_stage_key(screen, event.key);
    }
}

static void open_reading(tr_screen *screen, tr_screen_action *draw, const char *title,
                         const char *text)
{
    static const tr_binding bindings[] = {
        {"↑↓", "scroll", .keys = {0}}, {"Esc", "close", .keys = {TR_KEY_ESCAPE}}, {0}};
    const tr_mode mode = {bindings, draw, .handle = scroll_or_close};
    const size_t size = strlen(text) + 1;
    reading *const self = tr_screen_enter(screen, &screen->dialogue, mode, sizeof *self + size);

    if (self) {
        self->title = title;
        memcpy(self->text, text, size);
    }
}

void tr_pager_open(tr_screen *screen, const char *title, const char *text)
{
    open_reading(screen, draw_text, title, text ? text : tr_status_text(TR_ERR_MEMORY));
}

void tr_help_open(tr_screen *screen)
{
    open_reading(screen, draw_help, NULL, "");
}

void tr_log_open(tr_screen *screen)
{
    char *const log = tr_messages_log(&screen->messages);

    tr_pager_open(screen, "Warnings, the latest first", log);
    free(log);
}

static size_t unsaved_sound(const tr_screen *screen)
{
    return tr_json_get_count(screen->now.state, "unsaved_sound");
}

/* Either side of the comparison may have edits, or both. */
static void save_and_quit(tr_screen *screen)
{
    tr_leave_dialogue(screen);
    if (unsaved_sound(screen) == 0) {
        tr_screen_run(screen, NULL, "quit");
    } else {
        tr_screen_run(screen, save_and_quit, "@%zu save", unsaved_sound(screen));
    }
}

static void draw_quit_question(tr_screen *screen)
{
    const tr_rect sheet = screen->layout.sheet;
    const tr_rect box = tr_rect_inset(sheet, (sheet.width - QUESTION_COLUMNS) / 2,
                                      (sheet.height - QUESTION_ROWS) / 2);
    const bool is_playing = unsaved_sound(screen) == tr_json_get_count(screen->now.state, "sound");
    const tr_formatted question = tr_format("Your preset %s has unsaved edits%s.",
                                            tr_json_get_text(screen->now.state, "unsaved"),
                                            is_playing ? "" : " on the other side of A/B");
    tr_rect inside = tr_draw_panel(&screen->page, box, "Quit", true);

    tr_draw_hints(&screen->page, tr_cut_bottom(&inside, inside.height > 1),
                  screen->dialogue.bindings);
    tr_paragraph_centred(&screen->page, inside, TR_STYLE_STRONG, question.text);
}

static void play_on(tr_screen *screen, tr_event event)
{
    if (tr_stage_key(screen, event.key)) {
        tr_leave_dialogue(screen);
    }
}

void tr_ask_to_quit(tr_screen *screen)
{
    static const tr_binding answers[] = {
        {"s", "save and quit", {'s'}, .act = save_and_quit},
        {"q", "quit anyway", {'q', TR_CTRL('c')}, .command = "quit"},
        {"Esc", "stay", {TR_KEY_ESCAPE}, .act = tr_leave_dialogue},
        {0},
    };
    const tr_mode mode = {answers, draw_quit_question, .handle = play_on};

    if (unsaved_sound(screen) == 0 || !tr_screen_enter(screen, &screen->dialogue, mode, 0)) {
        tr_screen_run(screen, NULL, "quit");
    }
}

void tr_ask_to_leave(tr_screen *screen)
{
    screen->finished = screen->is_attached;
    if (!screen->finished) {
        tr_ask_to_quit(screen);
    }
}
