/* How much room text takes on a terminal. The text may hold any bytes. */
#ifndef TR_TUI_DRAW_TEXT_H
#define TR_TUI_DRAW_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

typedef struct {
    size_t bytes; /* 0 at the end of the text */
    int columns;  /* 0 for a combining mark */
    wchar_t code;
    bool spelt; /* a control code or a stray byte, which is shown as \x1b */
} tr_glyph;

tr_glyph tr_glyph_at(const char *text);

int tr_text_columns(const char *text);

/* How many bytes from the start fit in `columns`. */
size_t tr_text_fit(const char *text, int columns);

/* The longest end of the text that fits in `columns`. */
const char *tr_text_tail(const char *text, int columns);

/*
 * The length of the first line, which ends at a newline or else at the last space that fits.
 * Moves `*text` to the next line, or to NULL after the last.
 */
size_t tr_text_take_line(const char **text, int columns);

int tr_text_count_lines(const char *text, int columns);

#endif
