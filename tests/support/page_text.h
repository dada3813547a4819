/* A page of the screen, read back as text. */
#ifndef TR_TESTS_PAGE_TEXT_H
#define TR_TESTS_PAGE_TEXT_H

#include "support/check.h"
#include "tui/draw/page.h"

#include <limits.h>
#include <locale.h>
#include <stdlib.h>

enum {
    MOST_COLUMNS = 256
};

static inline int use_utf8(void **state)
{
    (void)state;
    return setlocale(LC_CTYPE, "C.UTF-8") ? 0 : -1;
}

/* It holds until the next call. */
static inline const char *row_text(const tr_page *page, int y)
{
    static char text[2 * MOST_COLUMNS * MB_LEN_MAX];
    char *end = text;

    require(page->width <= MOST_COLUMNS);
    for (int x = 0; x < page->width; ++x) {
        const tr_cell *const cell = tr_page_cell(page, x, y);

        end += cell->code ? wctomb(end, cell->code) : 0;
        end += cell->mark ? wctomb(end, cell->mark) : 0;
    }
    *end = '\0';
    return text;
}

/* Blanks the one page that a test program has. */
static inline tr_page *blank_page(int width, int height)
{
    static tr_page page;

    require_ok(tr_page_start(&page, width, height, NULL));
    return &page;
}

static inline tr_rect whole(const tr_page *page)
{
    return (tr_rect){0, 0, page->width, page->height};
}

#endif
