/* The full-screen interface. It is a client of a session, which may be in another process. */
#ifndef TR_TUI_TUI_H
#define TR_TUI_TUI_H

#include "app/control/channel.h"
#include "base/error.h"

/*
 * Runs until the user leaves, a stop signal arrives, or the terminal or the channel closes. It
 * leaves the terminal as it found it. `is_attached` says that the session plays on afterwards.
 */
tr_status tr_tui_run(tr_channel *channel, bool is_attached, tr_error *error);

#endif
