/* What a terminal without UTF-8 shows in place of lines, dots and symbols. */
#ifndef TR_TUI_DRAW_ASCII_H
#define TR_TUI_DRAW_ASCII_H

#include "tui/draw/page.h"

/* The ASCII stand-in for a symbol that the screen draws with. Any other code comes back as it is.
 */
wchar_t tr_ascii_stand_in(const tr_cell *cell);

#endif
