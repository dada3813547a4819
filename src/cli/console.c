#include "cli/console.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "base/printable.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

static const char FULL_BAR[] = "##############################";
static const double REDRAW_S = 0.1;

static int bar_columns; /* of the bar that is showing */

void tr_console_progress_end(void)
{
    if (bar_columns > 0) {
        dprintf(STDERR_FILENO, "\r%*s\r", bar_columns, "");
        bar_columns = 0;
    }
}

void tr_console_progress(const char *label, double done)
{
    static double drawn_s;
    const double now_s = tr_monotonic_s();

    if (now_s - drawn_s < REDRAW_S) {
        return;
    }
    drawn_s = now_s;

    if (isatty(STDERR_FILENO)) {
        const int width = (int)sizeof FULL_BAR - 1;
        const double share = tr_clamp(done, 0.0, 1.0);

        bar_columns = dprintf(STDERR_FILENO, "\r%-12s [%-*.*s] %3.0f%%", label, width,
                              (int)(share * width), FULL_BAR, 100.0 * share);
    }
}

void tr_console_rendering(double done)
{
    tr_console_progress("rendering", done);
}

void tr_console_say(const char *format, ...)
{
    char message[2 * TR_MESSAGE_SIZE];
    char shown[4 * TR_MESSAGE_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);

    tr_console_progress_end();
    dprintf(STDERR_FILENO, "tailroom: %s\n", tr_printable(message, shown, sizeof shown));
}

static void say_notice(void *context, const char *message)
{
    (void)context;
    tr_console_say("%s", message);
}

const tr_notices tr_console_notices = {say_notice, NULL};
