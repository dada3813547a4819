#include "tui/draw/page.h"

#include <stdlib.h>

enum {
    BRAILLE_BLANK = 0x2800, /* the low byte of a pattern holds its dots */
    FILLED_DOTS = 5,        /* of a cell's eight */
};

tr_rect tr_cut_top(tr_rect *rect, int rows)
{
    const tr_rect strip = {rect->x, rect->y, rect->width, tr_clamp_int(rows, 0, rect->height)};

    rect->y += strip.height;
    rect->height -= strip.height;
    return strip;
}

tr_rect tr_cut_bottom(tr_rect *rect, int rows)
{
    const int height = tr_clamp_int(rows, 0, rect->height);

    rect->height -= height;
    return (tr_rect){rect->x, rect->y + rect->height, rect->width, height};
}

tr_rect tr_cut_left(tr_rect *rect, int columns)
{
    const tr_rect strip = {rect->x, rect->y, tr_clamp_int(columns, 0, rect->width), rect->height};

    rect->x += strip.width;
    rect->width -= strip.width;
    return strip;
}

tr_rect tr_cut_right(tr_rect *rect, int columns)
{
    const int width = tr_clamp_int(columns, 0, rect->width);

    rect->width -= width;
    return (tr_rect){rect->x + rect->width, rect->y, width, rect->height};
}

tr_rect tr_rect_inset(tr_rect rect, int columns, int rows)
{
    tr_cut_left(&rect, columns);
    tr_cut_right(&rect, columns);
    tr_cut_top(&rect, rows);
    tr_cut_bottom(&rect, rows);
    return rect;
}

tr_status tr_page_start(tr_page *page, int width, int height, tr_error *error)
{
    const size_t count = (size_t)width * (size_t)height;

    if (!page->cells || width != page->width || height != page->height) {
        tr_cell *const cells = realloc(page->cells, (count + 1) * sizeof *cells);

        if (!cells) {
            return tr_fail_memory(error);
        }
        page->cells = cells;
        page->width = width;
        page->height = height;
    }

    for (size_t i = 0; i < count; ++i) {
        page->cells[i] = (tr_cell){.code = L' '};
    }
    page->cursor = (tr_rect){0};
    page->spot_count = 0;
    return TR_OK;
}

void tr_page_free(tr_page *page)
{
    free(page->cells);
    page->cells = NULL;
}

tr_cell *tr_page_cell(const tr_page *page, int x, int y)
{
    if (!tr_rect_holds((tr_rect){0, 0, page->width, page->height}, x, y)) {
        return NULL;
    }
    return &page->cells[(size_t)y * (size_t)page->width + (size_t)x];
}

void tr_page_put(tr_page *page, int x, int y, wchar_t code, tr_style style)
{
    tr_cell *const cell = tr_page_cell(page, x, y);

    if (!cell) {
        return;
    }

    /* Half a wide character cannot be shown. */
    if (cell->code == 0 && x > 0) {
        cell[-1] = (tr_cell){.code = L' '};
    }
    if (x + 1 < page->width && cell[1].code == 0) {
        cell[1] = (tr_cell){.code = L' '};
    }
    *cell = (tr_cell){.code = code, .style = style};
}

void tr_page_fill(tr_page *page, tr_rect area, wchar_t code, tr_style style)
{
    for (int y = area.y; y < area.y + area.height; ++y) {
        for (int x = area.x; x < area.x + area.width; ++x) {
            tr_page_put(page, x, y, code, style);
        }
    }
}

tr_rect tr_page_box(tr_page *page, tr_rect area, tr_style style)
{
    if (area.width >= 2 && area.height >= 2) {
        const int right = area.x + area.width - 1;
        const int bottom = area.y + area.height - 1;

        tr_page_fill(page, (tr_rect){area.x, area.y, area.width, 1}, L'─', style);
        tr_page_fill(page, (tr_rect){area.x, bottom, area.width, 1}, L'─', style);
        tr_page_fill(page, (tr_rect){area.x, area.y, 1, area.height}, L'│', style);
        tr_page_fill(page, (tr_rect){right, area.y, 1, area.height}, L'│', style);
        tr_page_put(page, area.x, area.y, L'╭', style);
        tr_page_put(page, right, area.y, L'╮', style);
        tr_page_put(page, area.x, bottom, L'╰', style);
        tr_page_put(page, right, bottom, L'╯', style);
    }
    return tr_rect_inset(area, 2, 1);
}

void tr_page_add_spot(tr_page *page, tr_rect area, tr_spot_kind kind, int index)
{
    if (page->spot_count < TR_MAX_SPOTS && !tr_rect_empty(area)) {
        page->spots[page->spot_count++] = (tr_spot){area, kind, index};
    }
}

tr_spot tr_page_spot_at(const tr_page *page, int x, int y)
{
    for (size_t i = page->spot_count; i-- > 0;) {
        if (tr_rect_holds(page->spots[i].area, x, y)) {
            return page->spots[i];
        }
    }
    return (tr_spot){0};
}

bool tr_is_braille(wchar_t code)
{
    return (code & ~(wchar_t)0xff) == BRAILLE_BLANK;
}

void tr_page_dots(tr_page *page, tr_rect area, int x, int from_y, int to_y, tr_style style)
{
    /* Unicode numbers the dots down the left, down the right, and then along the bottom. */
    static const wchar_t bits[TR_DOTS_ACROSS][TR_DOTS_DOWN] = {{0x01, 0x02, 0x04, 0x40},
                                                               {0x08, 0x10, 0x20, 0x80}};
    const int column = area.x + x / TR_DOTS_ACROSS;

    for (int y = from_y < to_y ? from_y : to_y; y <= from_y || y <= to_y; ++y) {
        const int row = area.y + y / TR_DOTS_DOWN;
        const tr_cell *const cell = tr_page_cell(page, column, row);

        if (cell && x >= 0 && y >= 0 && tr_rect_holds(area, column, row)) {
            const bool joins = tr_is_braille(cell->code) && cell->style == style;
            const wchar_t dot = bits[x % TR_DOTS_ACROSS][y % TR_DOTS_DOWN];

            tr_page_put(page, column, row, (joins ? cell->code : BRAILLE_BLANK) | dot, style);
        }
    }
}

wchar_t tr_ascii_stand_in(const tr_cell *cell)
{
    static const wchar_t symbols[] = L"─│┃╭╮╰╯┤━●■█·…←→↑↓▸";
    static const wchar_t stand_ins[] = L"-|#+++++=O##.~<>^v>";
    const wchar_t *const symbol = cell->code ? wcschr(symbols, cell->code) : NULL;
    const bool is_filled = __builtin_popcount((unsigned)(cell->code & 0xff)) >= FILLED_DOTS;

    _Static_assert(sizeof symbols == sizeof stand_ins, "each symbol has a stand-in");
    if (tr_is_braille(cell->code)) {
        return cell->style == TR_STYLE_FAINT ? L'.' : L"*#"[is_filled];
    }
    return symbol ? stand_ins[symbol - symbols] : cell->code;
}
