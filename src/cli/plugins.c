#include "base/printable.h"
#include "cli/console.h"
#include "cli/subcommands.h"
#include "lv2host/lv2host.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME_COLUMNS = 32
};

typedef struct {
    const char *word;
    size_t found;
} search;

static void print_plugin(void *context, const char *name, const char *uri)
{
    search *const own = context;
    char shown[TR_MESSAGE_SIZE];

    if (strcasestr(name, own->word) || strcasestr(uri, own->word)) {
        printf("%-*s  %s\n", NAME_COLUMNS, name, tr_printable(uri, shown, sizeof shown));
        ++own->found;
    }
}

static tr_status run(const tr_call *call, tr_error *error)
{
    search own = {call->operand_count > 0 ? call->operands[0] : "", 0};

    TR_TRY(tr_lv2_list(print_plugin, &own, error));
    if (own.found == 0) {
        tr_console_say("no such LV2 effect is installed; guitarix-lv2 is a package of amplifiers "
                       "and pedals, and LV2_PATH sets the folders that are searched");
    }
    return TR_OK;
}

const tr_subcommand tr_plugins_subcommand = {
    .name = "plugins",
    .operands = "[WORD]",
    .max_operands = 1,
    .summary = "list the installed LV2 effects",
    .description = "Lists the name and URI of each installed LV2 effect that can be played, or of "
                   "those that have WORD in either. --amp, 'add' and an lv2 node take both.",
    .example = "tailroom plugins overdrive",
    .run = run,
};
