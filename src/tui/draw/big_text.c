/* Numbers and names that can be read from across a stage. */
#include "base/maths.h"
#include "tui/draw/widgets.h"

#include <ctype.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

enum {
    PIXELS_DOWN = 5,
    LONGEST_TEXT = 127,
};

static const char ELLIPSIS[] = "...";

/* A bar ends each character. */
static const struct {
    const char *characters;
    const char *pixels[PIXELS_DOWN];
} FONT[] = {
    {"0123456789.",
     {
         "###|## |###|###|# #|###|###|###|###|###| |", /**/
         "# #| # |  #|  #|# #|#  |#  |  #|# #|# #| |", /**/
         "# #| # |###|###|###|###|###|  #|###|###| |", /**/
         "# #| # |#  |  #|  #|  #|# #|  #|# #|  #| |", /**/
         "###|###|###|###|  #|###|###|  #|###|###|#|", /**/
     }},
    {"ABCDEFGHIJKLM",
     {
         " # |## | ##|## |###|###| ##|# #|###|  #|# #|#  |#   #|", /**/
         "# #|# #|#  |# #|#  |#  |#  |# #| # |  #|# #|#  |## ##|", /**/
         "###|## |#  |# #|## |## |# #|###| # |  #|## |#  |# # #|", /**/
         "# #|# #|#  |# #|#  |#  |# #|# #| # |# #|# #|#  |#   #|", /**/
         "# #|## | ##|## |###|#  | ##|# #|###| # |# #|###|#   #|", /**/
     }},
    {"NOPQRSTUVWXYZ",
     {
         "#  #| # |## | # |## | ##|###|# #|# #|#   #|# #|# #|###|", /**/
         "## #|# #|# #|# #|# #|#  | # |# #|# #|#   #|# #|# #|  #|", /**/
         "# ##|# #|## |# #|## | # | # |# #|# #|# # #| # | # | # |", /**/
         "#  #|# #|#  |## |# #|  #| # |# #|# #|## ##|# #| # |#  |", /**/
         "#  #| # |#  | ##|# #|## | # |###| # |#   #|# #| # |###|", /**/
     }},
    {" -_',!?()&+#",
     {
         " |  |  |#| |#|## | #|# | # |   | # # |", /**/
         " |  |  |#| |#|  #|# | #|# #| # |#####|", /**/
         " |##|  | | |#| # |# | #| # |###| # # |", /**/
         " |  |  | |#| |   |# | #|# #| # |#####|", /**/
         " |  |##| |#|#| # | #|# | ##|   | # # |", /**/
     }},
};

/* Small digits for a terminal that has no blocks. */
static const char *const segments[TR_BIG_ROWS] = {
    " _       _   _       _   _   _   _   _     ", /**/
    "| |   |  _|  _| |_| |_  |_    | |_| |_|    ", /**/
    "|_|   | |_   _|   |  _| |_|   | |_|  _| .  ",
};

typedef struct {
    const char *const *pixels; /* NULL for a character that the font lacks */
    size_t first;
    int across; /* with the gap that follows it */
} glyph;

static glyph glyph_of(char character)
{
    for (size_t i = 0; i < TR_COUNT(FONT); ++i) {
        const char *const row = FONT[i].pixels[0];
        size_t first = 0;

        for (const char *each = FONT[i].characters; *each; ++each) {
            const size_t across = strcspn(row + first, "|") + 1;

            if (*each == toupper((unsigned char)character)) {
                return (glyph){FONT[i].pixels, first, (int)across};
            }
            first += across;
        }
    }
    return (glyph){0};
}

static int pixels_across(const char *text, size_t count)
{
    int across = 0;

    for (size_t i = 0; i < count; ++i) {
        across += glyph_of(text[i]).across;
    }
    return across;
}

/* A pixel is `down` half cells high. */
static wchar_t shape_at(const tr_page *page, glyph shape, int down, size_t column, int row)
{
    const int lower_y = 2 * row + 1 - down % 2;
    const bool upper = lower_y > 0 && shape.pixels[(lower_y - 1) / down][column] == '#';
    const bool lower = shape.pixels[lower_y / down][column] == '#';

    if (page->ascii) {
        return down == 1 ? (unsigned char)segments[row][column] : L" #"[lower];
    }
    return L" ▀▄█"[upper + 2 * lower];
}

/* A pixel is `scale` columns wide. It fills the height of `area`, and is cut off its left. */
static void draw(tr_page *page, tr_rect *area, tr_style style, char character, int scale)
{
    const glyph shape = glyph_of(character);
    const tr_rect cells = tr_cut_left(area, scale * shape.across);
    const int down = 2 * cells.height / PIXELS_DOWN;

    for (int row = 0; shape.pixels && down > 0 && row < cells.height; ++row) {
        for (int x = 0; x < scale * (shape.across - 1); ++x) {
            tr_page_put(page, cells.x + x, cells.y + row,
                        shape_at(page, shape, down, shape.first + (size_t)(x / scale), row), style);
        }
    }
}

static tr_rect centred(tr_rect area, int columns, int rows)
{
    tr_cut_left(&area, (area.width - columns) / 2);
    tr_cut_top(&area, (area.height - rows) / 2);
    area.height = rows;
    return area;
}

void tr_big_digits(tr_page *page, tr_rect area, tr_style style, const char *value)
{
    const size_t digits = strspn(value, FONT[0].characters);
    const char *const unit = value + digits + strspn(value + digits, " ");
    const int unit_columns = tr_text_columns(unit);
    const int across = pixels_across(value, digits);

    if (digits == 0 || area.height < TR_BIG_ROWS || area.width < across + unit_columns) {
        tr_paragraph_centred(page, area, style, value);
        return;
    }

    const int scale =
        area.height >= TR_HUGE_ROWS && area.width >= 2 * across + unit_columns ? 2 : 1;

    area = centred(area, scale * across + unit_columns, scale == 2 ? TR_HUGE_ROWS : TR_BIG_ROWS);
    for (size_t i = 0; i < digits; ++i) {
        draw(page, &area, style, value[i], scale);
    }
    tr_pen_put(&(tr_pen){page, tr_cut_bottom(&area, 1)}, style, unit);
}

/* Without accents, and with a space for a sign that the font lacks. "" for another script. */
static void spell(const char *name, char text[LONGEST_TEXT + 1])
{
    iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8");
    tr_formatted copy = tr_format("%s", name);
    char *in = copy.text;
    char *out = text;

    if ((intptr_t)converter != -1) {
        iconv(converter, &in, &(size_t){strlen(in)}, &out, &(size_t){LONGEST_TEXT});
        iconv_close(converter);
    }
    *(memchr(text, '?', (size_t)(out - text)) && !strchr(name, '?') ? text : out) = '\0';
    for (char *at = text; *at; ++at) {
        *at = (char)(glyph_of(*at).pixels ? *at : ' ');
    }
}

void tr_big_text(tr_page *page, tr_rect area, tr_style style, const char *name)
{
    char text[LONGEST_TEXT + sizeof ELLIPSIS] = "";
    const int most_down =
        page->ascii ? area.height / PIXELS_DOWN * 2 : 2 * area.height / PIXELS_DOWN;

    spell(name, text);
    for (size_t kept = strlen(text); kept > 1 && pixels_across(text, strlen(text)) > area.width;) {
        memcpy(text + --kept, ELLIPSIS, sizeof ELLIPSIS);
    }

    const int across = pixels_across(text, strlen(text));

    if (across == 0 || across > area.width || most_down == 0) {
        tr_paragraph_centred(page, area, style, name);
        return;
    }

    /* Where the width runs out first, a pixel is up to twice as high as it is wide. */
    const int scale = tr_clamp_int(area.width / across, 1, most_down);
    const int down = tr_clamp_int(2 * scale, 1, most_down);

    area = centred(area, scale * (across - 1), (PIXELS_DOWN * down + 1) / 2);
    for (size_t i = 0; text[i]; ++i) {
        draw(page, &area, style, text[i], scale);
    }
}
