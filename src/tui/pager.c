#include "tui/dialogues.h"
#include "tui/draw/pen.h"
#include "tui/draw/text.h"

#include <string.h>

typedef struct {
    tr_reading reading;
    const char *title;
    char text[];
} pager;

const tr_hint tr_reading_hints[] = {{"↑↓", "scroll", 0}, {"Esc", "close", TR_KEY_ESCAPE}, {0}};

void tr_reading_handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    (void)spot;
    if (!tr_list_scroll(&((tr_reading *)mode)->lines, event.key) && event.key <= TR_MOUSE_PRESS) {
        tr_screen_leave(screen, TR_LAYER_DIALOGUE);
        tr_stage_key(screen, event.key);
        if (event.key == ':' && !tr_screen_mode(screen, TR_LAYER_TASK)) {
            tr_command_line_open(screen);
        }
    }
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    pager *const self = (pager *)mode;
    tr_list *const lines = &self->reading.lines;
    const tr_rect inside = tr_draw_panel(tr_screen_page(screen), layout->sheet, self->title, true);
    const char *text = self->text;

    lines->count = tr_text_count_lines(text, inside.width);
    lines->rows = inside.height;
    tr_list_draw_scroll_bar(tr_screen_page(screen), layout->sheet, lines);
    for (int row = -lines->top; text && row < inside.height; ++row) {
        tr_pen pen = tr_pen_at(tr_screen_page(screen), inside, row);
        const char *const line = text;
        const int length = (int)tr_text_take_line(&text, inside.width);

        tr_pen_printf(&pen, TR_STYLE_PLAIN, "%.*s", length, line);
    }
}

void tr_pager_open(tr_screen *screen, const char *title, const char *text)
{
    static const tr_mode_type type = {.draw = draw, .handle = tr_reading_handle};
    const size_t size = strlen(text) + 1;
    pager *const self = tr_screen_enter(screen, TR_LAYER_DIALOGUE, &type, sizeof *self + size);

    if (self) {
        self->reading.mode.hints = tr_reading_hints;
        self->title = title;
        memcpy(self->text, text, size);
    }
}
