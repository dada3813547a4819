/* Lines of commands for a session on the clock backend. */
#include "target.h"

#include "app/commands/commands.h"
#include "app/control/line_splitter.h"
#include "app/session/session.h"

#include <stdlib.h>
#include <string.h>

/* A fuzzer must reach no sound device or server, and no file outside its scratch folder. */
static bool stays_inside(const char *line)
{
    static const char *const barred[] = {"device", "input", "output", "midi", "source", "/", "~"};

    for (size_t i = 0; i < sizeof barred / sizeof barred[0]; ++i) {
        if (strcasestr(line, barred[i])) {
            return false;
        }
    }
    return true;
}

static void run_line(void *session, size_t number, const char *line, const tr_error *fault)
{
    (void)number;
    (void)fault;
    if (line && stays_inside(line)) {
        tr_command_run(session, line);
    }
}

/* Opening a session is slow, so all inputs share one. */
static tr_session *session;

static void close_session(void)
{
    tr_session_close(session, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const tr_session_setup setup = {
        .device = {.backend = TR_BACKEND_CLOCK, .rate_hz = TR_MIN_RATE_HZ}};

    if (!session && (tr_session_open(&setup, &session, NULL) != TR_OK || atexit(close_session))) {
        abort();
    }

    tr_line_splitter splitter = {.take = run_line, .context = session};

    tr_line_splitter_feed(&splitter, bytes, size);
    tr_line_splitter_finish(&splitter);
    return 0;
}
