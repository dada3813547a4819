/* A session on the clock backend, which all inputs share, as opening one is slow. */
#ifndef TR_TOOLS_FUZZ_SESSION_H
#define TR_TOOLS_FUZZ_SESSION_H

#include "app/session/session.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

static tr_session *session;
static tr_channel console;

/* A fuzzer must reach no sound device or server, and no file outside its scratch folder. */
static bool stays_inside(const char *bytes, size_t size)
{
    static const char *const barred[] = {"device", "input", "output", "midi", "source", "/", "~"};

    for (size_t at = 0; at < size; ++at) {
        for (size_t i = 0; i < sizeof barred / sizeof barred[0]; ++i) {
            if (strlen(barred[i]) <= size - at &&
                strncasecmp(bytes + at, barred[i], strlen(barred[i])) == 0) {
                return false;
            }
        }
    }
    return true;
}

static void close_session(void)
{
    tr_session_close(session, NULL);
    tr_channel_close(&console);
}

static void open_session(void)
{
    tr_session_setup setup = {.device = {.backend = TR_BACKEND_CLOCK, .rate_hz = TR_MIN_RATE_HZ},
                              .console = TR_ROLE_SCRIPT};
    int ends[2];

    if (session) {
        return;
    }
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) != 0) {
        abort();
    }
    setup.console_fd = ends[0];
    console.fd = ends[1];
    if (tr_session_open(&setup, &session, NULL) != TR_OK || atexit(close_session) != 0) {
        abort();
    }
}

/* One turn. Returns whether a command of the console has ended. */
static bool serve(double longest_s)
{
    bool has_ended = false;
    tr_record record;

    tr_channel_send(&console);
    tr_session_serve(session, longest_s);
    tr_channel_receive(&console);
    while (tr_channel_take(&console, &record)) {
        has_ended |= record.tag == TR_TAG_END;
    }
    return has_ended;
}

#endif
