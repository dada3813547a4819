/*
 * The command table, through which screens, MIDI, stdin and `ctl` all drive a session. A request
 * runs at once, unless its lane is busy with work that has to end first. A script's requests also
 * wait for each other, but for those that are immediate.
 */
#ifndef TR_APP_COMMANDS_COMMANDS_H
#define TR_APP_COMMANDS_COMMANDS_H

#include "app/commands/command_actions.h"

/* It ends with a NULL name. */
extern const tr_command tr_commands[];

/* By the first word of a line; NULL if there is none. Screens have a few commands of their own. */
const tr_command *tr_command_find(const char *line, bool for_screen);

/* "@N " before the line gives its sound. NULL stands for a line that was too long. */
void tr_queue_submit(tr_queue *queue, tr_sender sender, const char *line, double time_s);

/* Finishes tasks and runs requests. Returns how long it may be left alone, unless a job ends. */
double tr_queue_serve(tr_queue *queue);

#endif
