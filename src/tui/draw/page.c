#include "tui/draw/page.h"

#include <stdlib.h>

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
    page->has_cursor = false;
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

const tr_spot *tr_page_spot_at(const tr_page *page, int x, int y)
{
    for (size_t i = page->spot_count; i-- > 0;) {
        if (tr_rect_holds(page->spots[i].area, x, y)) {
            return &page->spots[i];
        }
    }
    return NULL;
}
