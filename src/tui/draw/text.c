#include "tui/draw/text.h"

#include "base/printable.h"

#include <string.h>

enum {
    SPELT_COLUMNS = sizeof "\\x00" - 1
};

static wchar_t decode(const unsigned char *bytes, size_t length)
{
    unsigned code = length == 1 ? bytes[0] : bytes[0] & (0x7fU >> length);

    for (size_t i = 1; i < length; ++i) {
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    return (wchar_t)code;
}

tr_glyph tr_glyph_at(const char *text)
{
    const unsigned char *const bytes = (const unsigned char *)text;

    if (bytes[0] == '\0') {
        return (tr_glyph){0};
    }

    const size_t length = tr_utf8_length(text);
    const wchar_t code = length > 0 ? decode(bytes, length) : 0;

    if (code < L' ' || (code >= 0x7f && code < 0xa0)) {
        return (tr_glyph){.bytes = 1, .columns = SPELT_COLUMNS, .code = bytes[0], .spelt = true};
    }

    /* What the locale does not know gets a stand-in of one column. */
    const int columns = wcwidth(code);

    return (tr_glyph){.bytes = length, .columns = columns < 0 ? 1 : columns, .code = code};
}

int tr_text_columns(const char *text)
{
    int columns = 0;

    while (*text) {
        const tr_glyph glyph = tr_glyph_at(text);

        columns += glyph.columns;
        text += glyph.bytes;
    }
    return columns;
}

size_t tr_text_fit(const char *text, int columns)
{
    size_t used = 0;

    while (text[used]) {
        const tr_glyph glyph = tr_glyph_at(text + used);

        columns -= glyph.columns;
        if (columns < 0) {
            break;
        }
        used += glyph.bytes;
    }
    return used;
}

const char *tr_text_tail(const char *text, int columns)
{
    int excess = tr_text_columns(text) - columns;

    while (*text) {
        const tr_glyph glyph = tr_glyph_at(text);

        if (excess <= 0 && glyph.columns > 0) {
            break;
        }
        excess -= glyph.columns;
        text += glyph.bytes;
    }
    return text;
}

size_t tr_text_take_line(const char **text, int columns)
{
    const char *const start = *text;
    const size_t whole = strcspn(start, "\n");
    size_t length = tr_text_fit(start, columns);

    if (length >= whole) {
        *text = start[whole] && start[whole + 1] ? start + whole + 1 : NULL;
        return whole;
    }

    const char *const space = memrchr(start, ' ', length + 1);

    if (space && space > start) {
        length = (size_t)(space - start);
    } else if (length == 0) {
        length = tr_glyph_at(start).bytes;
    }

    const char *const next = start + length + strspn(start + length, " ");

    *text = *next ? next : NULL;
    return length;
}

int tr_text_count_lines(const char *text, int columns)
{
    int lines = 0;

    for (; text; ++lines) {
        tr_text_take_line(&text, columns);
    }
    return lines;
}
