/* The ways in to each mode. One that cannot open says why. */
#ifndef TR_TUI_MODES_H
#define TR_TUI_MODES_H

#include "tui/screen.h"

void tr_playing_open(tr_screen *screen);

/* Tasks. */
void tr_stage_view_open(tr_screen *screen);
void tr_preset_browser_open(tr_screen *screen);
void tr_amp_browser_open(tr_screen *screen);
void tr_response_browser_open(tr_screen *screen);
void tr_cabinet_browser_open(tr_screen *screen);
void tr_file_browser_open(tr_screen *screen, const char *key, const char *present);
void tr_device_browser_open(tr_screen *screen);
void tr_node_menu_open(tr_screen *screen);
void tr_midi_browser_open(tr_screen *screen, const char *first_key);
void tr_measuring_open(tr_screen *screen);

/* Dialogues. The pager copies its text, but not its title. */
void tr_pager_open(tr_screen *screen, const char *title, const char *text);
void tr_log_open(tr_screen *screen);
void tr_help_open(tr_screen *screen);

/* Shows the tuner while it is on, whoever turned it on, unless another dialogue is open. */
void tr_tuner_view_follow(tr_screen *screen);

/* Ends the instance, but asks first if that would lose edits to a preset of the user's own. */
void tr_ask_to_quit(tr_screen *screen);

/* The same, unless the screen is attached: then it just leaves. */
void tr_ask_to_leave(tr_screen *screen);

/* Its texts are copied. */
typedef struct tr_question {
    const char *label;   /* stands before what is typed */
    const char *text;    /* to start from, or NULL */
    const char *command; /* that the typed text is the rest of, or NULL */
    size_t sound;        /* the address of the sound that it is about, or 0 */
    bool completes;      /* Tab works as it does after that command */

    /* Gets the trimmed text, and may open another dialogue. NULL is tr_run_answer. */
    void (*accept)(tr_screen *screen, const struct tr_question *question, const char *text);
} tr_question;

/* A line to type on, at the bottom. */
void tr_prompt_open(tr_screen *screen, tr_question question);
void tr_run_answer(tr_screen *screen, const tr_question *question, const char *text);
void tr_command_line_open(tr_screen *screen);

#endif
