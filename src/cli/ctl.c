#include "app/commands/typed_line.h"
#include "app/control/control_socket.h"
#include "base/names.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "cli/subcommands.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    PATIENCE_S = 120,
    TAG_LENGTH = sizeof "out",
};

static const char NAME_FLAG[] = "--name";

const tr_flag_group tr_instance_flags = {
    "Instance",
    (const tr_flag[]){
        {"name", "NAME", "the instance that was started with this --name (default tailroom)"},
        {NULL, NULL, NULL},
    },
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
    return tr_instance_check_name(*name, error);
}

/* A command that is too long is answered before it is all sent, so a failure here says nothing. */
static tr_status send_command(int fd, const char *words, tr_error *error)
{
    char *const line = tr_typed_line(words, true);

    if (!line) {
        return tr_fail_memory(error);
    }
    send(fd, line, strlen(line), MSG_NOSIGNAL);
    send(fd, "\n", 1, MSG_NOSIGNAL);
    free(line);
    return TR_OK;
}

/* Each message is kept back until the next line, which may make it the reason for a failure. */
static tr_status relay_answer(FILE *answer, const char *name, bool watches, tr_error *error)
{
    char message[TR_MESSAGE_SIZE] = "";
    char *line = NULL;
    size_t capacity = 0;
    long status = -1;

    while (getline(&line, &capacity, answer) > TAG_LENGTH) {
        char *const text = line + TAG_LENGTH;

        text[strcspn(text, "\n")] = '\0';
        status = *line == 'e' ? strtol(text, NULL, 10) : status;
        if (*message && status <= TR_OK) {
            tr_console_say("%s", message);
            *message = '\0';
        }
        if (*line == 's') {
            snprintf(message, sizeof message, "%s", text);
        } else if (*line == 'o') {
            puts(text);
            fflush(stdout);
        }
    }
    free(line);

    if (status < TR_OK && watches) {
        return TR_OK;
    }
    if (status < TR_OK) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "the instance '%s' gave no answer: it has ended, or is stopped or stuck",
                       name);
    }
    return status == TR_OK ? TR_OK : tr_fail(error, (tr_status)status, "%s", message);
}

static tr_status call_instance(const char *name, const char *words, tr_error *error)
{
    const bool watches = tr_names_match(words, "watch");
    const struct timeval patience = {.tv_sec = watches ? 0 : PATIENCE_S};
    int fd = -1;

    TR_TRY(tr_control_connect(name, &fd, error));
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);

    FILE *const answer = fdopen(fd, "r");

    if (!answer) {
        close(fd);
        return tr_fail_memory(error);
    }

    tr_status status = send_command(fd, words, error);

    status = status == TR_OK ? relay_answer(answer, name, watches, error) : status;
    fclose(answer);
    return status;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    const char *name = tr_call_has(call, "name") ? tr_call_text(call, "name") : TR_DEFAULT_INSTANCE;
    char *words = NULL;
    tr_status status = join_words(call, &name, &words, error);

    status = status == TR_OK ? call_instance(name, tr_trim(words), error) : status;
    free(words);
    return status;
}

const tr_subcommand tr_ctl_subcommand = {
    .name = "ctl",
    .operands = "COMMAND...",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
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
    .groups = {&tr_instance_flags},
    .run = run,
};
