#include "cli/headless.h"

#include "app/commands.h"
#include "app/line_splitter.h"
#include "cli/console.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

static const double WAIT_S = 1.0;

static size_t line_number; /* of the command being run, or 0 */

static void print_saying(void *context, tr_say kind, const char *text)
{
    (void)context;
    if (kind == TR_SAY_RESULT) {
        puts(text);
        fflush(stdout);
    } else if (kind == TR_SAY_FAILURE && line_number > 0) {
        tr_console_say("line %zu: %s", line_number, text);
    } else if (kind != TR_SAY_DONE || isatty(STDERR_FILENO)) {
        tr_console_say("%s", text);
    }
}

const tr_listener tr_headless_listener = {print_saying, NULL};

static bool has_quit(const tr_session *session)
{
    tr_snapshot now;

    tr_session_peek(session, &now);
    return now.quit;
}

static void run_line(void *context, size_t number, const char *line, const tr_error *fault)
{
    tr_session *const session = context;

    if (has_quit(session)) {
        return;
    }
    line_number = number;
    if (line) {
        tr_command_run(session, line);
    } else {
        print_saying(NULL, TR_SAY_FAILURE, fault->message);
    }
    line_number = 0;

    /* The next line may be `status`, or may undo this one before it was heard. */
    tr_session_wait(session, -1, 0.0);
}

void tr_headless_run(tr_session *session)
{
    tr_line_splitter splitter = {.take = run_line, .context = session};
    int input = STDIN_FILENO;

    while (!has_quit(session)) {
        unsigned char bytes[BUFSIZ];

        if (!tr_session_wait(session, input, WAIT_S)) {
            continue;
        }

        const ssize_t size = read(input, bytes, sizeof bytes);

        if (size > 0) {
            tr_line_splitter_feed(&splitter, bytes, (size_t)size);
        } else if (size == 0 || (errno != EINTR && errno != EAGAIN)) {
            tr_line_splitter_finish(&splitter);
            input = -1;
        }
    }
}
