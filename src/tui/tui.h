/* The full-screen interface. It draws a session's snapshot and sends it commands. */
#ifndef TR_TUI_TUI_H
#define TR_TUI_TUI_H

#include "app/session/session.h"
#include "measure/settings.h"

/* Fails, with the remedy, unless standard input and output are a terminal that can be drawn on. */
tr_status tr_tui_check(tr_error *error);

/*
 * Both run until the user quits, a stop signal arrives or the terminal closes. Meanwhile they are
 * the session's listener. They leave the terminal and the listener as they found them.
 */
tr_status tr_tui_play(tr_session *session, tr_error *error);

/*
 * Starts in the measuring mode, from which one key leads on to playing, and unmutes. `saved` gets
 * the path of the last response that was saved, or "".
 */
tr_status tr_tui_measure(tr_session *session, const tr_measure_settings *settings,
                         char saved[PATH_MAX], tr_error *error);

#endif
