/* Editing one line of text, with the usual keys of a shell, and the lines entered before. */
#ifndef TR_TUI_LINE_EDITOR_H
#define TR_TUI_LINE_EDITOR_H

#include <stdbool.h>
#include <stddef.h>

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

/* All zeros is an empty one. */
typedef struct {
    char *lines[TR_HISTORY_LINES]; /* the latest first */
    size_t count;
    size_t depth;         /* how far back the line being shown is; 0 for a fresh one */
    tr_line_editor draft; /* that fresh line, meanwhile */
} tr_line_history;

void tr_line_history_add(tr_line_history *history, const char *text);
void tr_line_history_older(tr_line_history *history, tr_line_editor *line);
void tr_line_history_newer(tr_line_history *history, tr_line_editor *line);
void tr_line_history_free(tr_line_history *history);

#endif
