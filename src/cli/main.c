#include "base/names.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/subcommands.h"
#include "cli/work_memory.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_WRONG_CALL = 2
};

static tr_status find_subcommand(const char *name, const tr_subcommand **found, tr_error *error)
{
    tr_nearest nearest = {.typed = name, .lister = "tailroom --help"};

    for (const tr_subcommand *const *each = tr_subcommands; *each; ++each) {
        if (tr_names_match(name, (*each)->name)) {
            *found = *each;
            return TR_OK;
        }
        tr_nearest_consider(&nearest, (*each)->name);
    }
    return tr_fail_unknown(error, "command", &nearest);
}

static tr_status run_subcommand(const tr_subcommand *subcommand, int argc, char **argv,
                                tr_error *error)
{
    tr_call call;
    tr_status status = tr_call_parse(subcommand, argc, argv, &call, error);

    if (status == TR_OK && tr_call_has(&call, "help")) {
        tr_help_subcommand(subcommand);
    } else if (status == TR_OK) {
        /* `live` speaks of repeated flags itself, where its screen does not hide that. */
        if (subcommand == &tr_live_subcommand) {
            tr_live_memory_prepare();
        } else {
            tr_call_notify_repeats(&call, &tr_console_notices);
        }
        status = subcommand->run(&call, error);
    }
    tr_call_free(&call);
    return status;
}

static tr_status run(int argc, char **argv, tr_error *error)
{
    const char *const first = argc > 1 ? argv[1] : "--";
    const tr_subcommand *subcommand = NULL;

    if (strcmp(first, "--version") == 0) {
        printf("tailroom %s\n", TR_VERSION);
        return TR_OK;
    }
    if (strcmp(first, "help") == 0 && argc > 2) {
        TR_TRY(find_subcommand(argv[2], &subcommand, error));
        tr_help_subcommand(subcommand);
        return TR_OK;
    }
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        tr_help_overview();
        return TR_OK;
    }
    if (first[0] == '-') {
        return run_subcommand(&tr_live_subcommand, argc, argv, error);
    }
    TR_TRY(find_subcommand(first, &subcommand, error));
    return run_subcommand(subcommand, argc - 1, argv + 1, error);
}

int main(int argc, char **argv)
{
    tr_error error = {0};

    /* Only the character set follows the locale: numbers always have a decimal point. */
    setlocale(LC_CTYPE, "");

    /* A file that passes the size limit then fails like one on a full disk, and is cleaned up. */
    signal(SIGXFSZ, SIG_IGN);

    tr_status status = run(argc, argv, &error);

    if (status == TR_OK && (fflush(stdout) != 0 || ferror(stdout))) {
        status = tr_fail(&error, TR_ERR_FILE, "cannot write the results: %s", strerror(errno));
    }
    if (status == TR_OK) {
        return EXIT_SUCCESS;
    }
    tr_console_say("%s", error.message);
    return status == TR_ERR_VALUE ? EXIT_WRONG_CALL : EXIT_FAILURE;
}
