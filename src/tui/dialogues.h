/* What opens over the other modes for a moment. */
#ifndef TR_TUI_DIALOGUES_H
#define TR_TUI_DIALOGUES_H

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

/* Quits, but asks first if that would lose edits to a preset of the user's own. */
void tr_ask_to_quit(tr_screen *screen);

typedef struct {
    const char *label;   /* stands before what is typed */
    const char *text;    /* to start from, or NULL */
    const char *command; /* what the typed text is the rest of: "" for a whole command; or NULL */
    bool completes;      /* Tab works as it does after that command */
    /* Gets the trimmed text. It may open another dialogue. */
    void (*accept)(tr_screen *screen, const char *command, const char *text);
} tr_question;

/* A line to type on, at the bottom. The question is copied. */
void tr_prompt_open(tr_screen *screen, const tr_question *question);
void tr_command_line_open(tr_screen *screen);

#endif
