#include "app/commands/typed_line.h"
#include "base/names.h"
#include "tui/modes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    HINT_COLUMNS = 40,
    HINT_GAP = 8,
};

typedef struct {
    tr_question question; /* it points to the next two */
    tr_formatted label;
    tr_formatted command;
    tr_line_editor line;
} prompt;

static const tr_binding HINTS[] = {
    {"Tab", "complete", .keys = {TR_KEY_TAB}},
    {"Enter", "accept", .keys = {TR_KEY_ENTER}},
    {"Esc", "cancel", .keys = {TR_KEY_ESCAPE}},
    {0},
};

static void draw(tr_screen *screen)
{
    const prompt *const self = screen->dialogue.state;
    tr_page *const page = &screen->page;
    tr_pen pen = {page, {0, page->height - 1, page->width, 1}};
    char before[TR_LINE_SIZE];

    tr_page_fill(page, pen.area, L' ', TR_STYLE_PLAIN);
    if (tr_text_columns(self->question.label) <= pen.area.width / 2) {
        tr_pen_put(&pen, TR_STYLE_FOCUS, self->question.label);
    }

    snprintf(before, sizeof before, "%.*s", (int)self->line.cursor, self->line.text);
    tr_pen_put(&pen, TR_STYLE_PLAIN, tr_text_tail(before, pen.area.width - 2));
    page->cursor = pen.area;
    tr_pen_put(&pen, TR_STYLE_PLAIN, self->line.text + self->line.cursor);

    if (pen.area.width >= HINT_COLUMNS + HINT_GAP) {
        tr_draw_hints(page, tr_cut_right(&pen.area, HINT_COLUMNS),
                      HINTS + !self->question.completes);
    }
}

static void complete(prompt *self, tr_screen *screen)
{
    const size_t hidden = strlen(self->question.command);
    char typed[sizeof self->command + TR_LINE_SIZE];
    tr_completion found;

    snprintf(typed, sizeof typed, "%s%.*s", self->question.command, (int)self->line.cursor,
             self->line.text);
    tr_complete(typed, screen->now.state, &found);
    if (found.count > 0 && found.from >= hidden &&
        strlen(found.common) >= strlen(typed + found.from)) {
        tr_line_editor_replace(&self->line, found.from - hidden, found.common);
    }
    if (found.count != 1) {
        tr_screen_say(screen, TR_SAY_RESULT, found.count ? found.choices : "nothing matches");
    }
}

static void handle(tr_screen *screen, tr_event event)
{
    prompt *const self = screen->dialogue.state;
    const bool is_command_line = self->question.completes && !*self->question.command;
    const int key = event.key;

    if (key == TR_KEY_ENTER) {
        const char *const text = tr_trim(self->line.text);

        screen->dialogue = (tr_mode){0}; /* the answer may open another */
        if (*text) {
            self->question.accept(screen, &self->question, text);
        }
        free(self);
    } else if (key == TR_KEY_ESCAPE || key == TR_CTRL('c') ||
               (key == TR_KEY_BACKSPACE && is_command_line && !*self->line.text)) {
        tr_leave_dialogue(screen);
    } else if (key == TR_KEY_TAB && self->question.completes) {
        complete(self, screen);
    } else if ((key == TR_KEY_UP || key == TR_KEY_DOWN) && is_command_line) {
        tr_line_history_step(&screen->history, key == TR_KEY_UP, &self->line);
    } else {
        tr_line_editor_edit(&self->line, key);
    }
}

void tr_prompt_open(tr_screen *screen, tr_question question)
{
    prompt *const self = tr_screen_enter(screen, &screen->dialogue,
                                         (tr_mode){.draw = draw, .handle = handle}, sizeof *self);

    if (self) {
        self->label = tr_format("%s", question.label);
        self->command = tr_format("%s", question.command ? question.command : "");
        tr_line_editor_set(&self->line, question.text ? question.text : "");
        question.label = self->label.text;
        question.command = self->command.text;
        question.accept = question.accept ? question.accept : tr_run_answer;
        self->question = question;
    }
}

static void show_result(tr_screen *screen)
{
    if (screen->result && *screen->result) {
        tr_pager_open(screen, "Result", screen->result);
    }
}

void tr_run_answer(tr_screen *screen, const tr_question *question, const char *text)
{
    char typed[sizeof(tr_formatted) + TR_LINE_SIZE];

    snprintf(typed, sizeof typed, "%s%s", question->command, text);

    char *const line = tr_typed_line(typed, screen->is_attached);

    tr_screen_run(screen, show_result, "@%zu %s", question->sound, line ? line : typed);
    free(line);
}

static void run_command(tr_screen *screen, const tr_question *question, const char *text)
{
    tr_line_history_add(&screen->history, text);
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
    screen->history.depth = 0;
    tr_prompt_open(screen, (tr_question){":", .completes = true, .accept = run_command});
}
