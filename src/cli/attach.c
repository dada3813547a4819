#include "app/control/control_socket.h"
#include "app/session/stop_signals.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "cli/subcommands.h"
#include "tui/terminal.h"
#include "tui/tui.h"

#include <poll.h>
#include <string.h>

enum {
    PATIENCE_MS = 10000
};

/* An instance from before `attach` answers that it knows no such command, and hangs up. */
static tr_status greet(tr_channel *channel, const char *name, tr_error *error)
{
    static const char GREETING[] = "attach " TR_PROTOCOL_VERSION "\n";
    tr_record hello = {TR_TAG_UNKNOWN, .text = NULL};

    tr_channel_add(channel, GREETING, strlen(GREETING));
    tr_channel_send(channel);
    while (!tr_channel_take(channel, &hello) && !channel->ended) {
        if (poll(&(struct pollfd){channel->fd, POLLIN, 0}, 1, PATIENCE_MS) <= 0) {
            return tr_fail(error, TR_ERR_DEVICE,
                           "the instance '%s' gave no answer: it is stopped or stuck", name);
        }
        tr_channel_receive(channel);
    }
    if (hello.tag != TR_TAG_HELLO || strcmp(hello.text, TR_PROTOCOL_VERSION) != 0) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "this screen is of version %s, and the instance '%s' is of %s%.40s; restart "
                       "the instance, or attach with the program that started it",
                       TR_PROTOCOL_VERSION, name, hello.tag == TR_TAG_HELLO ? "version " : "",
                       hello.tag == TR_TAG_HELLO ? hello.text : "an earlier version");
    }
    return TR_OK;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    const char *const name =
        tr_call_has(call, "name") ? tr_call_text(call, "name") : TR_DEFAULT_INSTANCE;
    tr_channel channel = {0};

    TR_TRY(tr_instance_check_name(name, error));
    TR_TRY(tr_control_connect(name, &channel.fd, error));
    tr_stop_signals_catch();

    tr_status status = greet(&channel, name, error);

    if (status == TR_OK && tr_terminal_check(NULL) != TR_OK) {
        status = tr_fail(error, TR_ERR_VALUE,
                         "the screen needs a terminal that it can draw on; over SSH, use 'ssh -t', "
                         "and in a script, 'tailroom ctl'");
    }
    status = status == TR_OK ? tr_tui_run(&channel, true, error) : status;
    if (status == TR_OK && channel.ended) {
        tr_console_say("the instance '%s' has ended", name);
    }
    tr_channel_close(&channel);
    return status;
}

const tr_subcommand tr_attach_subcommand = {
    .name = "attach",
    .operands = "",
    .summary = "show the screen of a running instance",
    .description =
        "Gives the whole screen of an instance that is playing, with or without a screen of its "
        "own. Several terminals may attach at once. 'q' or a hang-up leaves it playing, and "
        "':quit' ends it.",
    .example = "tailroom attach\n"
               "tailroom attach --name guitar",
    .groups = {&tr_instance_flags},
    .run = run,
};
