/*
 * When a request runs: at once, unless its lane is busy with work that has to end first. A script's
 * requests also wait for each other, but for those that are immediate.
 */
#ifndef TR_APP_COMMANDS_DISPATCH_H
#define TR_APP_COMMANDS_DISPATCH_H

#include "app/commands/queue.h"

/* "@N " before the line gives its sound. NULL stands for a line that was too long. */
void tr_queue_submit(tr_queue *queue, tr_sender sender, const char *line, double time_s);

/* Finishes tasks and runs requests. Returns how long it may be left alone, unless a job ends. */
double tr_queue_serve(tr_queue *queue);

#endif
