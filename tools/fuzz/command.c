/* Lines of commands, as standard input gives them. */
#include "app/commands/typed_line.h"
#include "app/control/line_splitter.h"
#include "session.h"
#include "target.h"

static void run_line(void *context, size_t number, const char *typed, const tr_error *fault)
{
    char *const line =
        typed && stays_inside(typed, strlen(typed)) ? tr_typed_line(typed, false) : NULL;

    (void)context;
    (void)fault;
    if (line) {
        tr_channel_put(&console, TR_TAG_RUN, number, line);
        while (!serve(0.001)) {
        }
    }
    free(line);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    tr_line_splitter splitter = {.take = run_line};

    open_session();
    tr_line_splitter_feed(&splitter, bytes, size);
    tr_line_splitter_finish(&splitter);
    return 0;
}
