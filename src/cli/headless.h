/* The client that takes commands from standard input, and prints what comes of them. */
#ifndef TR_CLI_HEADLESS_H
#define TR_CLI_HEADLESS_H

#include "app/control/channel.h"

/* Returns when the session has hung up. With `input_fd` at -1 it only prints. */
void tr_headless_run(tr_channel *channel, int input_fd);

#endif
