/* `attach` and `ctl`: the clients that reach a running instance through its socket. */
#include "app/commands/typed_line.h"
#include "app/control/control_socket.h"
#include "app/session/stop_signals.h"
#include "base/names.h"
#include "cli/subcommands.h"
#include "tui/terminal.h"
#include "tui/tui.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    GREETING_PATIENCE_MS = 10000,
    COMMAND_PATIENCE_MS = 120000,
    TAG_LENGTH = sizeof "out",
};

static const char NAME_FLAG[] = "--name";

static const tr_flag_group INSTANCE_FLAGS = {
    "Instance",
    {
        {"name", "NAME", "the instance that was started with this --name (default tailroom)"},
    }};

/* A line that is too long is answered before it is all sent, so a failure to send says nothing. */
static tr_status call_instance(const char *name, const char *line, tr_channel *channel,
                               tr_error *error)
{
    int fd = -1;

    TR_TRY(tr_instance_check_name(name, error));
    TR_TRY(tr_control_connect(name, &fd, error));
    channel->fd = fd;
    tr_channel_add(channel, line, strlen(line));
    tr_channel_add(channel, "\n", 1);
    tr_channel_send(channel);
    return TR_OK;
}

static tr_status fail_unanswered(const char *name, tr_error *error)
{
    return tr_fail(error, TR_ERR_DEVICE,
                   "the instance '%s' gave no answer: it has ended, or is stopped or stuck", name);
}

static tr_status receive(const char *name, tr_channel *channel, int patience_ms, tr_error *error)
{
    if (poll(&(struct pollfd){channel->fd, POLLIN, 0}, 1, patience_ms) <= 0) {
        return fail_unanswered(name, error);
    }
    tr_channel_receive(channel);
    return TR_OK;
}

/* An instance from before `attach` answers that it knows no such command, and hangs up. */
static tr_status attach(const char *name, tr_channel *channel, tr_error *error)
{
    tr_record hello = {TR_TAG_UNKNOWN, .text = NULL};

    TR_TRY(call_instance(name, "attach " TR_PROTOCOL_VERSION, channel, error));
    tr_stop_signals_catch();
    while (!tr_channel_take(channel, &hello) && !channel->ended) {
        TR_TRY(receive(name, channel, GREETING_PATIENCE_MS, error));
    }
    if (hello.tag != TR_TAG_HELLO || strcmp(hello.text, TR_PROTOCOL_VERSION) != 0) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "this screen is of version %s, and the instance '%s' is of %s%.40s; restart "
                       "the instance, or attach with the program that started it",
                       TR_PROTOCOL_VERSION, name, hello.tag == TR_TAG_HELLO ? "version " : "",
                       hello.tag == TR_TAG_HELLO ? hello.text : "an earlier version");
    }
    if (tr_terminal_check(NULL) != TR_OK) {
        return tr_fail(error, TR_ERR_VALUE,
                       "the screen needs a terminal that it can draw on; over SSH, use 'ssh -t', "
                       "and in a script, 'tailroom ctl'");
    }
    TR_TRY(tr_tui_run(channel, true, error));
    if (channel->ended) {
        tr_console_say("the instance '%s' has ended", name);
    }
    return TR_OK;
}

static tr_status run_attach(const tr_call *call, tr_error *error)
{
    tr_channel channel = {.fd = -1};
    const tr_status status =
        attach(tr_call_text_or(call, "name", TR_DEFAULT_INSTANCE), &channel, error);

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
    .groups = {&INSTANCE_FLAGS},
    .run = run_attach,
};

/* Joins the operands, and takes a --name that stands among them. The caller frees `words`. */
static tr_status join_words(const tr_call *call, const char **name, char **words, tr_error *error)
{
    size_t size = 0;
    FILE *const stream = open_memstream(words, &size);

    if (!stream) {
        return tr_fail_memory(error);
    }
    for (size_t i = 0; i < call->operand_count; ++i) {
        const char *const word = call->operands[i];

        if (strcmp(word, NAME_FLAG) == 0 && i + 1 < call->operand_count) {
            *name = call->operands[++i];
        } else if (strncmp(word, "--name=", sizeof NAME_FLAG) == 0) {
            *name = word + sizeof NAME_FLAG;
        } else {
            fprintf(stream, "%s ", word);
        }
    }
    if (fclose(stream) != 0) {
        return tr_fail_memory(error);
    }
    if (strpbrk(tr_trim(*words), "\r\n")) {
        return tr_fail(error, TR_ERR_VALUE, "ctl takes one command, on one line");
    }
    return TR_OK;
}

/* An instance that ends in order removes its socket before it hangs up, and a crash leaves it. */
static tr_status end_watching(const char *name, tr_error *error)
{
    int fd = -1;

    if (tr_control_connect(name, &fd, NULL) == TR_OK) {
        close(fd);
    } else if (errno == ENOENT) {
        return TR_OK;
    }
    return tr_fail(error, TR_ERR_DEVICE,
                   "the instance '%s' has crashed, or has dropped this watcher", name);
}

/* Each message is kept back until the next line, which may make it the reason for a failure. */
static tr_status relay_answer(const char *name, tr_channel *channel, bool watches, tr_error *error)
{
    char message[TR_MESSAGE_SIZE] = "";

    while (!channel->ended) {
        TR_TRY(receive(name, channel, watches ? -1 : COMMAND_PATIENCE_MS, error));
        for (const char *line = NULL; (line = tr_channel_take_line(channel));) {
            const char *const text = line + strnlen(line, TAG_LENGTH);
            const tr_status status = *line == 'e' ? (tr_status)strtol(text, NULL, 10) : TR_OK;

            if (status != TR_OK) {
                return tr_fail(error, status, "%s", message);
            }
            if (*message) {
                tr_console_say("%s", message);
            }
            snprintf(message, sizeof message, "%s", *line == 's' ? text : "");
            if (*line == 'o') {
                puts(text);
                fflush(stdout);
            } else if (*line == 'e') {
                return TR_OK;
            }
        }
    }
    return watches ? end_watching(name, error) : fail_unanswered(name, error);
}

static tr_status run_ctl(const tr_call *call, tr_error *error)
{
    const char *name = tr_call_text_or(call, "name", TR_DEFAULT_INSTANCE);
    tr_channel channel = {.fd = -1};
    char *words = NULL;
    tr_status status = join_words(call, &name, &words, error);
    char *const line = status == TR_OK ? tr_typed_line(tr_trim(words), true) : NULL;

    if (status == TR_OK) {
        status = line ? call_instance(name, line, &channel, error) : tr_fail_memory(error);
    }
    if (status == TR_OK) {
        status = relay_answer(name, &channel, tr_names_match(tr_trim(line), "watch"), error);
    }
    tr_channel_close(&channel);
    free(line);
    free(words);
    return status;
}

const tr_subcommand tr_ctl_subcommand = {
    .name = "ctl",
    .operands = "COMMAND...",
    .flags_first = true,
    .summary = "send a command to a running instance",
    .description =
        "Runs one of the commands that the screen takes after ':' in an instance that is "
        "playing, with or without a screen. It returns when the command is done, with its "
        "answer and its exit status. 'tailroom ctl help' lists the commands.\n\n"
        "'watch' prints the status line at once, and again after each change, until the instance "
        "ends.",
    .example = "tailroom ctl set rt 3.5\n"
               "tailroom ctl --name guitar next\n"
               "tailroom ctl status\n"
               "tailroom ctl watch",
    .groups = {&INSTANCE_FLAGS},
    .run = run_ctl,
};
