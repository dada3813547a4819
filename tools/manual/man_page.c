/* Prints the man page, from the same tables as --help. */
#include "app/commands/commands.h"
#include "cli/subcommands.h"

#include <stdio.h>

static void print_roff(const char *text)
{
    fputs("\\&", stdout);
    for (; *text; ++text) {
        if (*text == '-' || *text == '\\') {
            fputs(*text == '-' ? "\\-" : "\\e", stdout);
        } else if (*text == '\'' || *text == '~') {
            fputs(*text == '~' ? "\\(ti" : "\\(aq", stdout);
        } else if (*text == '\n') {
            fputs("\n\\&", stdout);
        } else {
            putchar(*text);
        }
    }
}

static void print_item(const char *prefix, const char *name, const char *value, const char *help)
{
    printf(".TP\n\\fB%s", prefix);
    print_roff(name);
    fputs("\\fR \\fI", stdout);
    print_roff(value ? value : "");
    fputs("\\fR\n", stdout);
    print_roff(help);
    putchar('\n');
}

static void print_flags(const tr_flag_group *group)
{
    for (const tr_flag *flag = group->flags; flag->name; ++flag) {
        print_item("\\-\\-", flag->name, flag->value, flag->help);
    }
}

static void print_subcommand(const tr_subcommand *subcommand)
{
    printf(".SS tailroom %s %s\n", subcommand->name, subcommand->operands);
    print_roff(subcommand->description);
    putchar('\n');
    for (size_t i = 0; i < TR_MAX_FLAG_GROUPS && subcommand->groups[i]; ++i) {
        print_flags(subcommand->groups[i]);
    }
    puts(".PP\n.EX");
    print_roff(subcommand->example);
    puts("\n.EE");
}

int main(void)
{
    printf(".TH TAILROOM 1 \"\" \"tailroom %s\" \"User Commands\"\n.nh\n.ad l\n", TR_VERSION);
    puts(".SH NAME\ntailroom \\- live reverb and delay, and room measurement, in a terminal\n"
         ".SH SYNOPSIS\n.B tailroom\n.RI [ COMMAND ]\\ [ FLAGS ]\n"
         ".SH DESCRIPTION\nPlays a guitar or a microphone through a reverb, a delay or an impulse "
         "response, with no added latency.\nIt also measures a room, reports its ISO 3382 figures, "
         "and changes its decay.\nWithout a command, it runs \\fBlive\\fR.\nEvery command takes:");
    print_flags(&tr_common_flags);

    puts(".SH COMMANDS");
    for (const tr_subcommand *const *each = tr_subcommands; *each; ++each) {
        print_subcommand(*each);
    }

    puts(".SH WHILE PLAYING\nThe screen takes these after \\fB:\\fR, and \\fB\\-\\-headless\\fR on "
         "standard input.");
    for (const tr_command *command = tr_commands; command->name; ++command) {
        print_item("", command->name, command->arguments, command->summary);
    }

    puts(".SH FILES");
    print_item("", "~/.config/tailroom/presets", NULL, "your own presets");
    print_item("", "~/.config/tailroom/midi.ini", NULL, "MIDI mappings and the set list");
    print_item("", "~/.local/state/tailroom", NULL, "the last run");
    print_item("", "~/.local/share/tailroom", NULL, "takes, and rooms measured from the screen");
    print_item("", "$XDG_RUNTIME_DIR/tailroom", NULL, "the sockets that 'ctl' calls");
    puts(".SH ENVIRONMENT");
    print_item("", "XDG_CONFIG_HOME, XDG_STATE_HOME, XDG_DATA_HOME", NULL, "move those folders");
    print_item("", "NO_COLOR", NULL, "draws the screen without colour");
    print_item("", "TAILROOM_SIMD", NULL, "'avx2' or 'portable' forces narrower vector loops");
    puts(".SH EXIT STATUS\n0 on success, 1 when the work failed, and 2 for a wrong call.\n"
         ".SH SEE ALSO\nThe manual's pages in \\fIshare/doc/tailroom\\fR.");
    return ferror(stdout) != 0;
}
