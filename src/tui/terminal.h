/* The terminal, through curses. There is one, so these keep its state. */
#ifndef TR_TUI_TERMINAL_H
#define TR_TUI_TERMINAL_H

#include "tui/event.h"

tr_status tr_terminal_check(tr_error *error);

tr_status tr_terminal_open(tr_error *error);
void tr_terminal_close(void);

/* Gives a blank page that suits the terminal as it is now. */
tr_status tr_terminal_start_page(tr_page *page, tr_error *error);

/* Sends only what has changed. */
void tr_terminal_show(const tr_page *page);

/* Never waits. Returns false when nothing has happened. The mouse is over `page`. */
bool tr_terminal_read(const tr_page *page, tr_event *event);

/* Whether a frame can be sent now without waiting. */
bool tr_terminal_takes_output(void);

#endif
