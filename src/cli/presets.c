#include "base/printable.h"
#include "cli/subcommands.h"
#include "files/preset/catalogue.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME_COLUMNS = 16
};

static void print_entry(const tr_preset_entry *entry)
{
    char name[4 * TR_NAME_SIZE];
    const char *const mark = entry->broken ? "(cannot be read) " : "(yours) ";

    printf("%-*s  %s%s\n", NAME_COLUMNS, tr_printable(entry->name, name, sizeof name),
           entry->shipped && !entry->broken ? "" : mark, entry->description);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_catalogue catalogue;
    const tr_status status = tr_catalogue_read(&catalogue, false, error);

    (void)call;
    for (size_t i = 0; status == TR_OK && i < catalogue.count; ++i) {
        print_entry(&catalogue.entries[i]);
    }
    tr_catalogue_free(&catalogue);
    return status;
}

const tr_subcommand tr_presets_subcommand = {
    .name = "presets",
    .operands = "",
    .summary = "list the presets",
    .description =
        "Lists the shipped presets and your own, with their descriptions. Yours are in "
        "~/.config/tailroom/presets, or under XDG_CONFIG_HOME if that is set, and hide a "
        "shipped one of the same name.",
    .example = "tailroom presets",
    .run = run,
};
