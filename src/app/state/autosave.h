/* Stores the last run as it changes, on a worker thread, so that nothing waits for the disk. */
#ifndef TR_APP_STATE_AUTOSAVE_H
#define TR_APP_STATE_AUTOSAVE_H

#include "app/state/last_used.h"
#include "base/worker.h"

/* Set `instance`, and initialise the rest to zero. */
typedef struct {
    const char *instance;
    double due_s;  /* of the next store, or 0 while nothing has changed */
    double rest_s; /* no store is due before it */
    bool failing;

    /* These are the worker's while it runs. */
    tr_worker worker;
    char *texts[TR_LAST_PARTS];
    bool unwritten[TR_LAST_PARTS];
    tr_error fault;
} tr_autosave;

/* Makes a store due soon. A run of changes shares one. */
void tr_autosave_touch(tr_autosave *keeper);

/* Whether to call tr_autosave_store now. `notices` hears once that storing has begun to fail. */
bool tr_autosave_is_due(tr_autosave *keeper, const tr_notices *notices);

/* Starts to write the parts that differ from the store before. */
void tr_autosave_store(tr_autosave *keeper, const tr_last_used *run, const tr_notices *notices);

/* Waits until all is written. */
void tr_autosave_release(tr_autosave *keeper, const tr_notices *notices);

#endif
