/* Recording a session's output. Opening and finishing a file wait for the disk, so both are tasks.
 */
#ifndef TR_APP_DEVICE_RECORDING_H
#define TR_APP_DEVICE_RECORDING_H

#include "app/commands/queue.h"

/* Opens the recording that starts with the sound, once there is a device, and ends a failed one. */
tr_status tr_recording_serve(tr_session *session, tr_error *error);

/* For a new stream: gives it the recorder, if the rate is the same, and lets it play. */
void tr_recording_connect(tr_session *session);

tr_status tr_recording_stop(tr_session *session, tr_error *error);

#endif
