/* Prints the bash completion, from the same tables as --help. */
#include "cli/subcommands.h"

#include <stdio.h>
#include <string.h>

static const char SCRIPT[] =
    "_tailroom() {\n"
    "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]}\n"
    "    local command=${COMP_WORDS[1]} flags choices name\n"
    "    [[ $command == -* ]] && command=live\n"
    "    _tailroom_flags\n"
    "    COMPREPLY=()\n"
    "    if [[ $before == --preset ]]; then\n"
    "        while IFS= read -r name; do\n"
    "            name=${name%%  *}\n"
    "            [[ $name == \"$word\"* ]] && COMPREPLY+=(\"$(printf %q \"$name\")\")\n"
    "        done < <(\"${COMP_WORDS[0]}\" presets 2>/dev/null)\n"
    "    elif [[ -n $choices ]]; then\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"${choices//|/ }\" -- \"$word\")\n"
    "    elif [[ $word == -* ]]; then\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"$flags\" -- \"$word\")\n"
    "    elif ((COMP_CWORD == 1)); then\n"
    "        mapfile -t COMPREPLY < <(compgen -W \"$_tailroom_commands\" -- \"$word\")\n"
    "    fi\n"
    "}\n\n"
    "complete -o default -F _tailroom tailroom\n";

static void print_group(const tr_flag_group *group)
{
    fputs("        flags+='", stdout);
    for (const tr_flag *flag = group->flags; flag->name; ++flag) {
        printf(" --%s", flag->name);
    }
    puts("'");

    /* Choices are in lower case, and placeholders such as NAME|FILE are not. */
    for (const tr_flag *flag = group->flags; flag->name; ++flag) {
        if (flag->value && strchr(flag->value, '|') && (*flag->value < 'A' || *flag->value > 'Z')) {
            printf("        [[ $before == --%s ]] && choices='%s'\n", flag->name, flag->value);
        }
    }
}

int main(void)
{
    fputs("# bash completion for tailroom\n\n_tailroom_commands='help", stdout);
    for (const tr_subcommand *const *each = tr_subcommands; *each; ++each) {
        printf(" %s", (*each)->name);
    }
    puts("'\n\n_tailroom_flags() {\n    case $command in");

    for (const tr_subcommand *const *each = tr_subcommands; *each; ++each) {
        printf("    %s)\n", (*each)->name);
        for (size_t i = 0; i < TR_MAX_FLAG_GROUPS && (*each)->groups[i]; ++i) {
            print_group((*each)->groups[i]);
        }
        print_group(&tr_common_flags);
        puts("        ;;");
    }
    printf("    esac\n}\n\n%s", SCRIPT);
    return ferror(stdout) != 0;
}
