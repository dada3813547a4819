#include "cli/console.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "base/printable.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static const char FULL_BAR[] = "##############################";
static const double REDRAW_S = 0.1;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int bar_columns; /* of the bar that is showing */
static double drawn_s;

void tr_console_progress_end(void)
{
    pthread_mutex_lock(&lock);
    if (bar_columns > 0) {
        dprintf(STDERR_FILENO, "\r%*s\r", bar_columns, "");
        bar_columns = 0;
    }
    pthread_mutex_unlock(&lock);
}

void tr_console_progress(const char *label, double done)
{
    const int width = (int)sizeof FULL_BAR - 1;
    const double share = tr_clamp(done, 0.0, 1.0);

    pthread_mutex_lock(&lock);
    if (tr_monotonic_s() - drawn_s >= REDRAW_S) {
        drawn_s = tr_monotonic_s();
        bar_columns = isatty(STDERR_FILENO)
                          ? dprintf(STDERR_FILENO, "\r%-12s [%-*.*s] %3.0f%%", label, width,
                                    (int)(share * width), FULL_BAR, 100.0 * share)
                          : 0;
    }
    pthread_mutex_unlock(&lock);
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
