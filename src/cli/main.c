#include "base/names.h"
#include "cli/subcommands.h"
#include "host/library_noise.h"
#include "lv2host/lv2host.h"

#include <errno.h>
#include <locale.h>
#include <malloc.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    EXIT_WRONG_CALL = 2,
    WIDTH = 79,
    FLAG_COLUMN = 28,
    HUGE_PAGE_BYTES = 2 << 20,
    HEAP_BYTES = 256 << 20, /* of addresses; only what is touched takes memory */
    LARGE_BLOCK_BYTES = 256 << 10,
};

/* Prints `text` from the cursor, which stands at `indent`, and breaks its lines between words. */
static void print_wrapped(const char *text, int indent)
{
    int column = indent;

    while (*text) {
        const int length = (int)strcspn(text, " \n");

        if (column > indent && column + 1 + length > WIDTH) {
            column = printf("\n%*s", indent, "") - 1;
        }
        column += printf("%s%.*s", column > indent ? " " : "", length, text);
        text += length;
        if (*text == '\n') {
            column = printf("\n%*s", indent, "") - 1;
        }
        text += *text != '\0';
    }
    putchar('\n');
}

static void print_group(const tr_flag_group *group)
{
    printf("\n%s:\n", group->title);
    for (const tr_flag *flag = group->flags; flag->name; ++flag) {
        const int column = printf("  --%s%s%s", flag->name, flag->value ? " " : "",
                                  flag->value ? flag->value : "");
        const bool fits = column < FLAG_COLUMN;

        printf("%s%*s", fits ? "" : "\n", FLAG_COLUMN - (fits ? column : 0), "");
        print_wrapped(flag->help, FLAG_COLUMN);
    }
}

static void print_help(const tr_subcommand *subcommand)
{
    printf("Usage: tailroom %s%s%s [FLAGS]\n\n", subcommand->name, *subcommand->operands ? " " : "",
           subcommand->operands);
    print_wrapped(subcommand->description, 0);

    for (size_t i = 0; i < TR_MAX_FLAG_GROUPS && subcommand->groups[i]; ++i) {
        print_group(subcommand->groups[i]);
    }
    print_group(&tr_common_flags);

    printf("\nExample:\n  ");
    for (const char *at = subcommand->example; *at; ++at) {
        printf("%c%s", *at, *at == '\n' ? "  " : "");
    }
    putchar('\n');
}

static void print_overview(void)
{
    printf("Usage: tailroom [COMMAND] [FLAGS]\n\n"
           "Plays a guitar or a microphone through a reverb, a delay or a room that it has\n"
           "measured. Without a command, it runs 'live'.\n\nCommands:\n");
    for (const tr_subcommand *const *each = tr_subcommands; *each; ++each) {
        printf("  %-12s%s\n", (*each)->name, (*each)->summary);
    }
    printf("\n'tailroom COMMAND --help' shows a command's flags, and --version the release.\n\n"
           "Example:\n  tailroom --demo --preset plate --rt 3\n");
}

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

/*
 * Playing live locks memory, so large blocks go back to the system when freed. Where memory churns,
 * page faults can take half of the time, so it is used again and comes in huge pages.
 */
static void prepare_memory(const tr_subcommand *subcommand)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    if (subcommand == &tr_live_subcommand) {
        mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
    } else if (subcommand->churns_memory) {
        mallopt(M_MMAP_MAX, 0);
        mallopt(M_TRIM_THRESHOLD, 2 * HEAP_BYTES);

        char *const heap = malloc(HEAP_BYTES);

        if (heap) {
            madvise(heap + -(uintptr_t)heap % HUGE_PAGE_BYTES, HEAP_BYTES - HUGE_PAGE_BYTES,
                    MADV_HUGEPAGE);
            free(heap);
        }
    }
#else
    (void)subcommand;
#endif
}

static tr_status run_subcommand(const tr_subcommand *subcommand, int argc, char **argv,
                                tr_error *error)
{
    tr_call call;
    tr_status status = tr_call_parse(subcommand, argc, argv, &call, error);

    if (status == TR_OK && call.wants_help) {
        print_help(subcommand);
    } else if (status == TR_OK) {
        /* `live` speaks of repeated flags itself, where its screen does not hide that. */
        tr_call_notify_repeats(&call,
                               subcommand == &tr_live_subcommand ? NULL : &tr_console_notices);
        tr_library_noise_show(tr_call_has(&call, "verbose"));
        prepare_memory(subcommand);
        status = subcommand->run(&call, error);
        tr_console_progress_end();
    }
    free(call.flags);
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
        print_help(subcommand);
        return TR_OK;
    }
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        print_overview();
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
    tr_lv2_register();

    tr_status status = run(argc, argv, &error);

    tr_lv2_finish();
    if (status == TR_OK && (fflush(stdout) != 0 || ferror(stdout))) {
        status = tr_fail(&error, TR_ERR_FILE, "cannot write the results: %s", strerror(errno));
    }
    if (status == TR_OK) {
        return EXIT_SUCCESS;
    }
    tr_console_say("%s", error.message);
    return status == TR_ERR_VALUE ? EXIT_WRONG_CALL : EXIT_FAILURE;
}
