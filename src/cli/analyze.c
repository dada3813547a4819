#include "cli/subcommands.h"

static tr_status run(const tr_call *call, tr_error *error)
{
    (void)call;
    return tr_fail(error, TR_ERR_VALUE, "analyze is not written yet");
}

const tr_subcommand tr_analyze_subcommand = {
    .name = "analyze", .operands = "", .summary = "", .description = "", .example = "", .run = run};
