#include "app/commands/typed_line.h"
#include "base/names.h"
#include "tui/completion.h"
#include "tui/dialogues.h"
#include "tui/draw/pen.h"
#include "tui/draw/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {

    HINT_COLUMNS = 40,
    HINT_GAP = 8,
};

typedef struct {
    tr_mode mode;
    tr_question question;
    tr_line_editor line;
} prompt;

static const tr_hint hints[] = {
    {"Tab", "complete", TR_KEY_TAB},
    {"Enter", "accept", TR_KEY_ENTER},
    {"Esc", "cancel", TR_KEY_ESCAPE},
    {0},
};

static bool is_command_line(const prompt *self)
{
    return self->question.completes && self->question.command[0] == '\0';
}

static void draw(tr_mode *mode, tr_screen *screen, const tr_screen_layout *layout)
{
    const prompt *const self = (const prompt *)mode;
    tr_page *const page = tr_screen_page(screen);
    tr_pen pen = tr_pen_at(page, (tr_rect){0, 0, page->width, page->height}, page->height - 1);
    char before[TR_LINE_SIZE];

    (void)layout;
    tr_page_fill(page, pen.area, L' ', TR_STYLE_PLAIN);
    if (tr_text_columns(self->question.label) <= pen.area.width / 2) {
        tr_pen_put(&pen, TR_STYLE_FOCUS, self->question.label);
    }

    snprintf(before, sizeof before, "%.*s", (int)self->line.cursor, self->line.text);
    tr_pen_put(&pen, TR_STYLE_PLAIN, tr_text_tail(before, pen.area.width - 2));
    page->has_cursor = true;
    page->cursor_x = pen.area.x;
    page->cursor_y = pen.area.y;
    tr_pen_put(&pen, TR_STYLE_PLAIN, self->line.text + self->line.cursor);

    if (pen.area.width >= HINT_COLUMNS + HINT_GAP) {
        tr_draw_hints(page, tr_cut_right(&pen.area, HINT_COLUMNS),
                      hints + !self->question.completes);
    }
}

static void complete(prompt *self, tr_screen *screen)
{
    const size_t hidden = strlen(self->question.command);
    char typed[TR_QUESTION_SIZE + TR_LINE_SIZE];
    tr_completion found;

    snprintf(typed, sizeof typed, "%s%.*s", self->question.command, (int)self->line.cursor,
             self->line.text);
    tr_complete(typed, tr_screen_now(screen)->state, &found);
    if (found.count > 0 && found.from >= hidden &&
        strlen(found.common) >= strlen(typed + found.from)) {
        tr_line_editor_replace(&self->line, found.from - hidden, found.common);
    }
    if (found.count != 1) {
        tr_screen_say(screen, TR_SAY_RESULT, "%s", found.count ? found.choices : "nothing matches");
    }
}

static void accept(const prompt *self, tr_screen *screen)
{
    prompt answered = *self; /* leaving frees the prompt itself */
    const char *const text = tr_trim(answered.line.text);

    tr_screen_leave(screen, TR_LAYER_DIALOGUE);
    if (*text) {
        answered.question.accept(screen, &answered.question, text);
    }
}

static void handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot)
{
    prompt *const self = (prompt *)mode;
    const bool backed_out =
        event.key == TR_KEY_BACKSPACE && is_command_line(self) && !self->line.text[0];

    (void)spot;
    if (event.key == TR_KEY_ENTER) {
        accept(self, screen);
    } else if (event.key == TR_KEY_ESCAPE || event.key == TR_CTRL('c') || backed_out) {
        tr_screen_leave(screen, TR_LAYER_DIALOGUE);
    } else if (event.key == TR_KEY_TAB && self->question.completes) {
        complete(self, screen);
    } else if (event.key == TR_KEY_UP && is_command_line(self)) {
        tr_line_history_older(&tr_screen_kept(screen)->history, &self->line);
    } else if (event.key == TR_KEY_DOWN && is_command_line(self)) {
        tr_line_history_newer(&tr_screen_kept(screen)->history, &self->line);
    } else {
        tr_line_editor_edit(&self->line, event.key);
    }
}

void tr_prompt_open(tr_screen *screen, const tr_question *question)
{
    static const tr_mode_type type = {.draw = draw, .handle = handle};
    prompt *const self = tr_screen_enter(screen, TR_LAYER_DIALOGUE, &type, sizeof *self);

    if (self) {
        self->question = *question;
        self->question.accept = question->accept ? question->accept : tr_run_answer;
        tr_line_editor_set(&self->line, question->text ? question->text : "");
    }
}

static void show_result(tr_screen *screen, const char *result)
{
    if (*result) {
        tr_pager_open(screen, "Result", result);
    }
}

void tr_run_answer(tr_screen *screen, const tr_question *question, const char *text)
{
    char typed[TR_QUESTION_SIZE + TR_LINE_SIZE];

    snprintf(typed, sizeof typed, "%s%s", question->command, text);

    char *const line = tr_typed_line(typed, tr_screen_kept(screen)->is_attached);

    tr_screen_run(screen, "@%zu %s", question->sound, line ? line : typed);
    tr_screen_then(screen, show_result);
    free(line);
}

static void run_command(tr_screen *screen, const tr_question *question, const char *text)
{
    tr_line_history_add(&tr_screen_kept(screen)->history, text);
    if (tr_names_match(text, "q")) {
        tr_ask_to_leave(screen);
    } else if (tr_names_match(text, "quit")) {
        tr_ask_to_quit(screen);
    } else {
        tr_run_answer(screen, question, text);
    }
}

void tr_command_line_open(tr_screen *screen)
{
    tr_screen_kept(screen)->history.depth = 0;
    tr_prompt_open(screen,
                   &(const tr_question){.label = ":", .completes = true, .accept = run_command});
}
