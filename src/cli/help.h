/* The --help texts, on stdout. */
#ifndef TR_CLI_HELP_H
#define TR_CLI_HELP_H

#include "cli/call.h"

void tr_help_overview(void);
void tr_help_subcommand(const tr_subcommand *subcommand);

#endif
