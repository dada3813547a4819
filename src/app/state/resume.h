/* Storing a session's settings, and taking up those of the last run where no flag has chosen. */
#ifndef TR_APP_STATE_RESUME_H
#define TR_APP_STATE_RESUME_H

#include "app/commands/queue.h"
#include "app/state/settings.h"

/* Before the device is opened: reads the last run. If it `resumes`, it takes that up. */
void tr_resume_start(tr_session *session, tr_setting_set given, bool resumes,
                     tr_host_config *device);

/* Once the device is opened: keeps on offer only what would change something. */
void tr_resume_offer(tr_session *session, tr_setting_set given);

/* Starts to store what the next run can resume. */
void tr_resume_store(tr_session *session);

/* Call it in each turn of the session, and as that ends: it notes that the plug-ins have survived.
 */
void tr_resume_serve(tr_session *session);

#endif
