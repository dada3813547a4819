/* Stores the last run as it changes, and tries again when that fails. */
#ifndef TR_APP_STATE_AUTOSAVE_H
#define TR_APP_STATE_AUTOSAVE_H

#include "app/commands/queue.h"
#include "app/state/settings.h"

/* Initialise to zero. */
typedef struct {
    unsigned changes; /* the queue's count of them, when it was last looked at */
    double due_s;     /* of the next store, or 0 while nothing has changed */
    double rest_s;    /* no store is due before it */
    bool failing;
    char *texts[TR_LAST_FILES]; /* as they are on the disk, or on their way there */
} tr_autosave;

/* Whether to call tr_autosave_store now. A run of changes shares one store. */
bool tr_autosave_is_due(tr_autosave *autosave, const tr_queue *queue);

/* Starts to write the files that hold any of `which`, and that differ from the store before. */
void tr_autosave_store(tr_autosave *autosave, tr_queue *queue, const char *instance,
                       const tr_settings *settings, tr_setting_set which);

void tr_autosave_release(tr_autosave *autosave);

#endif
