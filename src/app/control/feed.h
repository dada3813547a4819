/* Keeps screens and watchers up to date. One that reads slowly misses steps, and never the last. */
#ifndef TR_APP_CONTROL_FEED_H
#define TR_APP_CONTROL_FEED_H

#include "app/commands/queue.h"

/* Answers a screen's `look`: the state if that has changed, a frame, and in time its traces. */
void tr_feed_screen(tr_queue *queue, tr_client *client, const tr_record *look);

/* Sends the status line to each watcher for whom it has changed. */
void tr_feed_watchers(tr_queue *queue);

#endif
