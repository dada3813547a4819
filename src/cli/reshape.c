#include "cli/subcommands.h"

static tr_status run(const tr_call *call, tr_error *error)
{
    (void)call;
    return tr_fail(error, TR_ERR_VALUE, "reshape is not written yet");
}

const tr_subcommand tr_reshape_subcommand = {
    .name = "reshape", .operands = "", .summary = "", .description = "", .example = "", .run = run};
