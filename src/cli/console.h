/* Everything but results goes to stderr through here. Any thread may call these. */
#ifndef TR_CLI_CONSOLE_H
#define TR_CLI_CONSOLE_H

#include "base/notices.h"

/* One line, after "tailroom: ". Control codes in the text are shown, not obeyed. */
TR_PRINTF(1, 2) void tr_console_say(const char *format, ...);

/* Says each notice. */
extern const tr_notices tr_console_notices;

/* Draws a bar for `done` from 0 to 1, if stderr is a terminal. Cheap to call often. */
void tr_console_progress(const char *label, double done);
void tr_console_rendering(double done);
void tr_console_progress_end(void);

#endif
