#include "tui/draw/big_digits.h"

#include "tui/draw/pen.h"
#include "tui/draw/text.h"

#include <string.h>

enum {
    PIXELS_ACROSS = 3,
    PIXELS_DOWN = 5,
};

static const char alphabet[] = "0123456789.";

static const char *const pixels[PIXELS_DOWN] = {
    "### ##  ### ### # # ### ### ### ### ###    ", /**/
    "# #  #    #   # # # #   #     # # # # #    ", /**/
    "# #  #  ### ### ### ### ###   # ### ###    ", /**/
    "# #  #  #     #   #   # # #   # # #   #    ", /**/
    "### ### ### ###   # ### ###   # ### ### #  ",
};

static const char *const segments[TR_BIG_ROWS] = {
    " _       _   _       _   _   _   _   _     ", /**/
    "| |   |  _|  _| |_| |_  |_    | |_| |_|    ", /**/
    "|_|   | |_   _|   |  _| |_|   | |_|  _| .  ",
};

/* A pixel is half a cell at scale 1, and two cells at scale 2: square either way. */
static wchar_t shape_at(const tr_page *page, int scale, size_t font_x, int row)
{
    if (page->ascii) {
        return (unsigned char)(scale == 1 ? segments : pixels)[row][font_x];
    }
    if (scale == 2) {
        return pixels[row][font_x] == '#' ? L'█' : L' ';
    }

    const int lower_y = 2 * row;
    const bool upper = row > 0 && pixels[lower_y - 1][font_x] == '#';
    const bool lower = pixels[lower_y][font_x] == '#';

    return L" ▀▄█"[upper + 2 * lower];
}

/* With the gap that follows it. */
static int pixels_across(char digit)
{
    return (digit == '.' ? 1 : PIXELS_ACROSS) + 1;
}

static void draw_digit(tr_page *page, tr_rect area, tr_style style, char digit, int scale)
{
    const size_t first = (size_t)(strchr(alphabet, digit) - alphabet) * (PIXELS_ACROSS + 1);

    for (int row = 0; row < area.height; ++row) {
        for (int x = 0; x < area.width - scale; ++x) {
            tr_page_put(page, area.x + x, area.y + row,
                        shape_at(page, scale, first + (size_t)(x / scale), row), style);
        }
    }
}

void tr_big_digits(tr_page *page, tr_rect area, tr_style style, const char *value)
{
    const size_t digits = strspn(value, alphabet);
    const char *const unit = value + digits + strspn(value + digits, " ");
    const int unit_columns = tr_text_columns(unit);
    int across = 0;

    for (size_t i = 0; i < digits; ++i) {
        across += pixels_across(value[i]);
    }
    if (digits == 0 || area.height < TR_BIG_ROWS || area.width < across + unit_columns) {
        tr_paragraph_centred(page, area, style, value);
        return;
    }

    const int scale =
        area.height >= TR_HUGE_ROWS && area.width >= 2 * across + unit_columns ? 2 : 1;
    const int rows = scale == 2 ? TR_HUGE_ROWS : TR_BIG_ROWS;

    tr_cut_left(&area, (area.width - scale * across - unit_columns) / 2);
    tr_cut_top(&area, (area.height - rows) / 2);
    area.height = rows;
    for (size_t i = 0; i < digits; ++i) {
        draw_digit(page, tr_cut_left(&area, scale * pixels_across(value[i])), style, value[i],
                   scale);
    }

    tr_pen pen = tr_pen_at(page, area, rows - 1);

    tr_pen_put(&pen, style, unit);
}
