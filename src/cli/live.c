#include "cli/subcommands.h"

static tr_status run(const tr_call *call, tr_error *error)
{
    (void)call;
    return tr_fail(error, TR_ERR_VALUE, "live is not written yet");
}

const tr_subcommand tr_live_subcommand = {
    .name = "live", .operands = "", .summary = "", .description = "", .example = "", .run = run};
