/* Stores a session's settings as they change, and takes up those of the last run. */
#ifndef TR_APP_STATE_LAST_RUN_H
#define TR_APP_STATE_LAST_RUN_H

#include "app/commands/queue.h"
#include "app/state/settings.h"

/* A setting that this run has not chosen stays stored as it was. */
typedef struct {
    bool is_kept;
    tr_settings stored;     /* when the run began */
    tr_setting_set known;   /* of those */
    tr_setting_set chosen;  /* by a flag, a command or resuming */
    tr_setting_set offered; /* what `resume` would bring back */

    unsigned changes; /* the queue's count of them at the last store */
    double due_s;     /* of the next store, or 0 while nothing has changed */
    double rest_s;    /* no store is due before it */
    double steady_s;  /* when the plug-ins that play will count as safe */
    bool failing;
    char *texts[TR_LAST_FILES]; /* as they are on the disk, or on their way there */
} tr_last_run;

/* Before the device is opened: reads the last run. If it `resumes`, it takes that up. */
void tr_resume_start(tr_session *session, tr_setting_set given, bool resumes,
                     tr_host_config *device);

/* Once the device is opened: keeps on offer only what would change something. */
void tr_resume_offer(tr_session *session, tr_setting_set given);

/* In each turn, and as the session closes. Changes share a store, and one that fails is repeated.
 */
void tr_last_run_serve(tr_session *session);

void tr_last_run_release(tr_last_run *last);

#endif
