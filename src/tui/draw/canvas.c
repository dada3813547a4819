#include "tui/draw/canvas.h"

/* Unicode numbers the dots down the left, down the right, and then along the bottom. */
static const uint8_t dot_bits[TR_DOTS_DOWN][TR_DOTS_ACROSS] = {
    {0x01, 0x08},
    {0x02, 0x10},
    {0x04, 0x20},
    {0x40, 0x80},
};

tr_canvas tr_canvas_on(tr_page *page, tr_rect area)
{
    return (tr_canvas){page, area, area.width * TR_DOTS_ACROSS, area.height * TR_DOTS_DOWN};
}

bool tr_is_braille(wchar_t code)
{
    return (code & ~(wchar_t)0xff) == TR_BRAILLE_BLANK;
}

void tr_canvas_dot(const tr_canvas *canvas, int x, int y, tr_style style)
{
    if (!tr_rect_holds((tr_rect){0, 0, canvas->width, canvas->height}, x, y)) {
        return;
    }

    const int column = canvas->area.x + x / TR_DOTS_ACROSS;
    const int row = canvas->area.y + y / TR_DOTS_DOWN;
    const tr_cell *const cell = tr_page_cell(canvas->page, column, row);

    if (cell) {
        const bool joins = tr_is_braille(cell->code) && cell->style == style;
        const wchar_t before = joins ? cell->code : TR_BRAILLE_BLANK;

        tr_page_put(canvas->page, column, row,
                    before | dot_bits[y % TR_DOTS_DOWN][x % TR_DOTS_ACROSS], style);
    }
}

void tr_canvas_column(const tr_canvas *canvas, int x, int from_y, int to_y, tr_style style)
{
    const int top = tr_clamp_int(from_y < to_y ? from_y : to_y, 0, canvas->height);
    const int bottom = tr_clamp_int(from_y < to_y ? to_y : from_y, -1, canvas->height - 1);

    for (int y = top; y <= bottom; ++y) {
        tr_canvas_dot(canvas, x, y, style);
    }
}
