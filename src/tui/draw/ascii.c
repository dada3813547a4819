#include "tui/draw/ascii.h"

#include "tui/draw/canvas.h"

enum {
    FILLED_DOTS = 5 /* of a cell's eight */
};

static const wchar_t symbols[] = L"─│┃╭╮╰╯┤━●■·…←→↑↓▸";
static const wchar_t stand_ins[] = L"-|#+++++=O#.~<>^v>";

_Static_assert(sizeof symbols == sizeof stand_ins, "each symbol has a stand-in");

wchar_t tr_ascii_stand_in(const tr_cell *cell)
{
    if (tr_is_braille(cell->code)) {
        if (cell->style == TR_STYLE_FAINT) {
            return L'.';
        }
        return __builtin_popcount((unsigned)(cell->code & 0xff)) >= FILLED_DOTS ? L'#' : L'*';
    }

    const wchar_t *const symbol = cell->code ? wcschr(symbols, cell->code) : NULL;

    return symbol ? stand_ins[symbol - symbols] : cell->code;
}
