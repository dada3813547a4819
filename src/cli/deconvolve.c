#include "cli/subcommands.h"

static tr_status run(const tr_call *call, tr_error *error)
{
    (void)call;
    return tr_fail(error, TR_ERR_VALUE, "deconvolve is not written yet");
}

const tr_subcommand tr_deconvolve_subcommand = {.name = "deconvolve",
                                                .operands = "",
                                                .summary = "",
                                                .description = "",
                                                .example = "",
                                                .run = run};
