#include "tui/draw/pen.h"

#include "tui/draw/text.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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
    const tr_rect cell = tr_cut_left(&pen->area, 1);

    tr_page_fill(pen->page, cell, code, style);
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

static tr_rect used_since(const tr_pen *pen, int x)
{
    return (tr_rect){x, pen->area.y, pen->area.x - x, 1};
}

bool tr_pen_fits(const tr_pen *pen, const char *text)
{
    return text[tr_text_fit(text, pen->area.width)] == '\0';
}

tr_rect tr_pen_put(tr_pen *pen, tr_style style, const char *text)
{
    const int x = pen->area.x;

    if (tr_pen_fits(pen, text)) {
        put_bytes(pen, style, text, strlen(text));
    } else {
        put_bytes(pen, style, text, tr_text_fit(text, pen->area.width - 1));
        put_code(pen, style, L'…');
        tr_page_fill(pen->page, tr_cut_left(&pen->area, pen->area.width), L' ', style);
    }
    return used_since(pen, x);
}

tr_rect tr_pen_printf(tr_pen *pen, tr_style style, const char *format, ...)
{
    char text[PATH_MAX];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    return tr_pen_put(pen, style, text);
}

tr_rect tr_pen_put_right(tr_pen *pen, tr_style style, const char *text)
{
    tr_pen end = {pen->page, tr_cut_right(&pen->area, tr_text_columns(text))};

    return tr_pen_put(&end, style, text);
}

tr_rect tr_pen_put_tail(tr_pen *pen, tr_style style, const char *text)
{
    const int x = pen->area.x;

    if (!tr_pen_fits(pen, text)) {
        put_code(pen, style, L'…');
        text = tr_text_tail(text, pen->area.width);
    }
    tr_pen_put(pen, style, text);
    return used_since(pen, x);
}

void tr_pen_put_column(tr_pen *pen, tr_style style, const char *text, int columns)
{
    tr_pen column = {pen->page, tr_cut_left(&pen->area, columns)};

    tr_pen_put(&column, style, text);
}

void tr_pen_skip(tr_pen *pen, int columns)
{
    tr_cut_left(&pen->area, columns);
}

int tr_paragraph(tr_page *page, tr_rect area, tr_style style, const char *text)
{
    int row = 0;

    for (; text && row < area.height; ++row) {
        tr_pen pen = tr_pen_at(page, area, row);
        const char *const line = text;
        const size_t length = tr_text_take_line(&text, area.width);
        const bool cut = text && row == area.height - 1;
        const size_t fitting = tr_text_fit(line, area.width - cut);

        put_bytes(&pen, style, line, length < fitting ? length : fitting);
        if (cut) {
            put_code(&pen, style, L'…');
        }
    }
    return row;
}

void tr_paragraph_centred(tr_page *page, tr_rect area, tr_style style, const char *text)
{
    tr_cut_left(&area, (area.width - tr_text_columns(text)) / 2);
    tr_cut_top(&area, (area.height - tr_text_count_lines(text, area.width)) / 2);
    tr_paragraph(page, area, style, text);
}
