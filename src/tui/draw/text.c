#include "tui/draw/text.h"

#include "base/maths.h"
#include "base/printable.h"

#include <stdio.h>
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
    const size_t length = tr_utf8_length(text);
    const wchar_t code = length > 0 ? decode(bytes, length) : 0;

    if (bytes[0] == '\0') {
        return (tr_glyph){0};
    }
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

/* How many bytes from the start fit in `columns`. */
static size_t fit(const char *text, int columns)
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

/*
 * The length of the first line, which ends at a newline or else at the last space that fits.
 * Moves `*text` to the next line, or to NULL after the last.
 */
static size_t take_line(const char **text, int columns)
{
    const char *const start = *text;
    const size_t whole = strcspn(start, "\n");
    size_t length = fit(start, columns);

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
        take_line(&text, columns);
    }
    return lines;
}

tr_pen tr_pen_at(tr_page *page, tr_rect area, int row)
{
    const bool there = row >= 0 && row < area.height;

    return (tr_pen){page, {area.x, area.y + row, there ? area.width : 0, 1}};
}

tr_pen tr_pen_title(tr_page *page, tr_rect box)
{
    return tr_pen_at(page, tr_rect_inset(box, 1, 0), 0);
}

tr_pen tr_pen_footer(tr_page *page, tr_rect box)
{
    return tr_pen_at(page, tr_rect_inset(box, 1, 0), box.height > 1 ? box.height - 1 : -1);
}

/* Marks that would reorder or join the text around them, and so move what is drawn beside it. */
static bool steers_text(wchar_t code)
{
    return code == 0x61c || (code >= 0x200b && code <= 0x206f) || code >= 0xfe00;
}

static void put_code(tr_pen *pen, tr_style style, wchar_t code)
{
    tr_page_fill(pen->page, tr_cut_left(&pen->area, 1), code, style);
}

static void put_glyph(tr_pen *pen, tr_style style, tr_glyph glyph)
{
    if (glyph.spelt) {
        static const char hex[] = "0123456789abcdef";

        put_code(pen, style, L'\\');
        put_code(pen, style, L'x');
        put_code(pen, style, (unsigned char)hex[glyph.code >> 4]);
        put_code(pen, style, (unsigned char)hex[glyph.code & 0xf]);
        return;
    }

    const tr_rect cells = tr_cut_left(&pen->area, glyph.columns);
    tr_cell *const last = tr_page_cell(pen->page, cells.x + cells.width - 1, cells.y);

    if (last) {
        tr_page_fill(pen->page, cells, glyph.code, style);
        last->code = cells.width > 1 ? 0 : glyph.code;
    }
}

/* The bytes are known to fit. */
static void put_bytes(tr_pen *pen, tr_style style, const char *text, size_t length)
{
    tr_cell *base = NULL;

    for (size_t at = 0; at < length;) {
        const tr_glyph glyph = tr_glyph_at(text + at);

        if (glyph.columns > 0) {
            base = tr_page_cell(pen->page, pen->area.x, pen->area.y);
            put_glyph(pen, style, glyph);
        } else if (base && !base->mark && !steers_text(glyph.code)) {
            base->mark = glyph.code;
        }
        at += glyph.bytes;
    }
}

bool tr_pen_fits(const tr_pen *pen, const char *text)
{
    return text[fit(text, pen->area.width)] == '\0';
}

tr_rect tr_pen_put(tr_pen *pen, tr_style style, const char *text)
{
    const int x = pen->area.x;

    if (tr_pen_fits(pen, text)) {
        put_bytes(pen, style, text, strlen(text));
    } else {
        put_bytes(pen, style, text, fit(text, pen->area.width - 1));
        put_code(pen, style, L'…');
        tr_page_fill(pen->page, tr_cut_left(&pen->area, pen->area.width), L' ', style);
    }
    return (tr_rect){x, pen->area.y, pen->area.x - x, 1};
}

tr_rect tr_pen_put_right(tr_pen *pen, tr_style style, const char *text)
{
    tr_pen end = {pen->page, tr_cut_right(&pen->area, tr_text_columns(text))};

    return tr_pen_put(&end, style, text);
}

tr_rect tr_pen_put_tail(tr_pen *pen, tr_style style, const char *text)
{
    const char *const tail = tr_text_tail(text, pen->area.width - 1);

    return tr_pen_put(pen, style, tr_pen_fits(pen, text) ? text : tr_format("…%s", tail).text);
}

void tr_pen_put_column(tr_pen *pen, tr_style style, const char *text, int columns)
{
    tr_pen column = {pen->page, tr_cut_left(&pen->area, columns)};

    tr_cut_right(&column.area, 1);
    if (!tr_pen_fits(&column, text)) {
        tr_pen_put_right(&column, style, tr_text_tail(text, columns / 4));
    }
    tr_pen_put(&column, style, text);
}

void tr_pen_skip(tr_pen *pen, int columns)
{
    tr_cut_left(&pen->area, columns);
}

void tr_pen_put_line(tr_pen *pen, tr_style style, const char **text)
{
    const char *const line = *text;
    const size_t length = take_line(text, pen->area.width);

    put_bytes(pen, style, line, tr_min_size(length, fit(line, pen->area.width)));
}

void tr_paragraph(tr_page *page, tr_rect *area, tr_style style, const char *text)
{
    while (text && area->height > 0) {
        tr_pen pen = {page, tr_cut_top(area, 1)};

        tr_pen_put_line(&pen, style, &text);
        if (text && area->height == 0 && area->width > 0) {
            tr_page_put(page, pen.area.x - (pen.area.width == 0), pen.area.y, L'…', style);
        }
    }
}

void tr_paragraph_centred(tr_page *page, tr_rect area, tr_style style, const char *text)
{
    tr_cut_left(&area, (area.width - tr_text_columns(text)) / 2);
    tr_cut_top(&area, (area.height - tr_text_count_lines(text, area.width)) / 2);
    tr_paragraph(page, &area, style, text);
}
