#include "cli/help.h"

#include "cli/subcommands.h"

#include <stdio.h>
#include <string.h>

enum {
    WIDTH = 79,
    FLAG_COLUMN = 28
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
        int column = printf("  --%s%s%s", flag->name, flag->value ? " " : "",
                            flag->value ? flag->value : "");

        if (column >= FLAG_COLUMN) {
            putchar('\n');
            column = 0;
        }
        printf("%*s", FLAG_COLUMN - column, "");
        print_wrapped(flag->help, FLAG_COLUMN);
    }
}

void tr_help_subcommand(const tr_subcommand *subcommand)
{
    printf("Usage: tailroom %s%s%s [FLAGS]\n\n", subcommand->name, *subcommand->operands ? " " : "",
           subcommand->operands);
    print_wrapped(subcommand->description, 0);

    for (size_t i = 0; i < TR_MAX_FLAG_GROUPS && subcommand->groups[i]; ++i) {
        print_group(subcommand->groups[i]);
    }
    print_group(&tr_common_flags);

    printf("\nExample:\n");
    for (const char *line = subcommand->example; *line; line += strspn(line, "\n")) {
        const int length = (int)strcspn(line, "\n");

        printf("  %.*s\n", length, line);
        line += length;
    }
}

void tr_help_overview(void)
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
