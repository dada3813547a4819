/* Editing one line of text, with the keys, the history and the completion of a shell. */
#ifndef TR_TUI_LINE_EDITOR_H
#define TR_TUI_LINE_EDITOR_H

#include "base/error.h"

#include <jansson.h>
#include <limits.h>
#include <stdbool.h>

enum {
    TR_LINE_SIZE = 16384, /* room for the longest list */
    TR_HISTORY_LINES = 100,
};

/* All zeros is an empty one. */
typedef struct {
    char text[TR_LINE_SIZE];
    size_t cursor; /* in bytes */
} tr_line_editor;

void tr_line_editor_set(tr_line_editor *line, const char *text);

/* Puts `text` in place of what lies between `from` and the cursor, if it fits. */
void tr_line_editor_replace(tr_line_editor *line, size_t from, const char *text);

/* Ignores a key that does not edit. */
void tr_line_editor_edit(tr_line_editor *line, int key);

/* All zeros is an empty one. Its owner releases `lines`. */
typedef struct {
    json_t *lines;        /* the latest first */
    size_t depth;         /* how far back the line being shown is; 0 for a fresh one */
    tr_line_editor draft; /* that fresh line, meanwhile */
} tr_line_history;

void tr_line_history_add(tr_line_history *history, const char *text);
void tr_line_history_step(tr_line_history *history, bool back, tr_line_editor *line);

/* What Tab can make of a command that is partly typed. */
typedef struct {
    size_t from;                   /* where the part being completed starts */
    size_t count;                  /* of matches */
    char common[PATH_MAX];         /* what they all start with */
    char choices[TR_MESSAGE_SIZE]; /* as many of them as fit, to show */
} tr_completion;

/* Knows commands, the keys in a screen's state and their choices, presets and paths. */
void tr_complete(const char *line, const json_t *state, tr_completion *completion);

#endif
