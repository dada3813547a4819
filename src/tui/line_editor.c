#include "tui/line_editor.h"

#include "app/control/json.h"
#include "tui/draw/text.h"
#include "tui/event.h"

#include <stdio.h>
#include <string.h>

void tr_line_editor_set(tr_line_editor *line, const char *text)
{
    snprintf(line->text, sizeof line->text, "%s", text);
    line->cursor = strlen(line->text);
}

static void splice(tr_line_editor *line, size_t from, size_t to, const char *text)
{
    const size_t added = strlen(text);
    const size_t rest = strlen(line->text + to) + 1;

    if (from + added + rest <= sizeof line->text) {
        memmove(line->text + from + added, line->text + to, rest);
        line->cursor = (size_t)((char *)mempcpy(line->text + from, text, added) - line->text);
    }
}

void tr_line_editor_replace(tr_line_editor *line, size_t from, const char *text)
{
    splice(line, from, line->cursor, text);
}

/* A character and its combining marks move as one. */
static size_t after(const tr_line_editor *line, size_t at)
{
    do {
        at += tr_glyph_at(line->text + at).bytes;
    } while (line->text[at] && tr_glyph_at(line->text + at).columns == 0);
    return at;
}

static size_t before_cursor(const tr_line_editor *line)
{
    size_t at = 0;

    while (after(line, at) < line->cursor) {
        at = after(line, at);
    }
    return at;
}

static size_t word_start(const tr_line_editor *line)
{
    size_t at = line->cursor;

    while (at > 0 && strchr(" /", line->text[at - 1])) {
        --at;
    }
    while (at > 0 && !strchr(" /", line->text[at - 1])) {
        --at;
    }
    return at;
}

void tr_line_editor_edit(tr_line_editor *line, int key)
{
    switch (key) {
    case TR_KEY_LEFT:
    case TR_CTRL('b'):
        line->cursor = before_cursor(line);
        break;
    case TR_KEY_RIGHT:
    case TR_CTRL('f'):
        line->cursor = after(line, line->cursor);
        break;
    case TR_KEY_HOME:
    case TR_CTRL('a'):
        line->cursor = 0;
        break;
    case TR_KEY_END:
    case TR_CTRL('e'):
        line->cursor = strlen(line->text);
        break;
    case TR_KEY_BACKSPACE:
        tr_line_editor_replace(line, before_cursor(line), "");
        break;
    case TR_KEY_DELETE:
    case TR_CTRL('d'):
        splice(line, line->cursor, after(line, line->cursor), "");
        break;
    case TR_CTRL('w'):
        tr_line_editor_replace(line, word_start(line), "");
        break;
    case TR_CTRL('u'):
        tr_line_editor_replace(line, 0, "");
        break;
    case TR_CTRL('k'):
        line->text[line->cursor] = '\0';
        break;
    default:
        if (key >= ' ' && key <= UCHAR_MAX) {
            tr_line_editor_replace(line, line->cursor, (const char[]){(char)key, '\0'});
        }
    }
}

void tr_line_history_add(tr_line_history *history, const char *text)
{
    history->lines = history->lines ? history->lines : json_array();
    if (strcmp(tr_json_get_text(json_array_get(history->lines, 0), NULL), text) != 0) {
        json_array_insert_new(history->lines, 0, json_string_nocheck(text));
        json_array_remove(history->lines, TR_HISTORY_LINES);
    }
}

void tr_line_history_step(tr_line_history *history, bool back, tr_line_editor *line)
{
    if (history->depth == 0) {
        history->draft = *line;
    }
    if (back ? history->depth < json_array_size(history->lines) : history->depth > 0) {
        history->depth = back ? history->depth + 1 : history->depth - 1;

        const char *const earlier =
            json_string_value(json_array_get(history->lines, history->depth - 1));

        tr_line_editor_set(line, earlier ? earlier : history->draft.text);
    }
}
