/* What opens over the other modes for a moment. */
#ifndef TR_TUI_DIALOGUES_H
#define TR_TUI_DIALOGUES_H

#include "tui/list.h"
#include "tui/screen.h"

/* A dialogue that scrolls, and that any other key closes. */
typedef struct {
    tr_mode mode;
    tr_list lines;
} tr_reading;

extern const tr_hint tr_reading_hints[];
void tr_reading_handle(tr_mode *mode, tr_screen *screen, tr_event event, const tr_spot *spot);

/* For text of any length. It is copied, but the title is not. */
void tr_pager_open(tr_screen *screen, const char *title, const char *text);

void tr_help_open(tr_screen *screen);

/* Ends the instance, but asks first if that would lose edits to a preset of the user's own. */
void tr_ask_to_quit(tr_screen *screen);

/* The same, unless the screen is attached: then it just leaves. */
void tr_ask_to_leave(tr_screen *screen);

enum {
    TR_QUESTION_SIZE = TR_PARAM_NAME_SIZE + TR_QUANTITY_SIZE
};

typedef struct tr_question {
    char label[TR_QUESTION_SIZE];   /* stands before what is typed */
    const char *text;               /* to start from, or NULL */
    char command[TR_QUESTION_SIZE]; /* what the typed text is the rest of: "" for a whole command */
    size_t sound;                   /* the address of the sound that it is about, or 0 */
    bool completes;                 /* Tab works as it does after that command */

    /* Gets the trimmed text, and may open another dialogue. NULL is tr_run_answer. */
    void (*accept)(tr_screen *screen, const struct tr_question *question, const char *text);
} tr_question;

void tr_run_answer(tr_screen *screen, const tr_question *question, const char *text);

/* A line to type on, at the bottom. The question is copied. */
void tr_prompt_open(tr_screen *screen, const tr_question *question);
void tr_command_line_open(tr_screen *screen);

#endif
