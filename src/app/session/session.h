/*
 * Live playing: a device, the sound on it, and the edits. All calls are for the main thread. A
 * front end draws the snapshot, and changes things through app/commands/commands.h.
 */
#ifndef TR_APP_SESSION_SESSION_H
#define TR_APP_SESSION_SESSION_H

#include "app/session/session_setup.h"
#include "app/session/snapshot.h"

tr_status tr_session_open(const tr_session_setup *setup, tr_session **session, tr_error *error);

/* Fades out, closes the device and finishes the recording. Fails if that was cut short. */
tr_status tr_session_close(tr_session *session, tr_error *error);

/* Returns the listener before. The new one also hears the notices that nobody has heard yet. */
tr_listener tr_session_listen(tr_session *session, tr_listener listener);

/* All zeros are none. */
void tr_session_set_attendant(tr_session *session, tr_attendant attendant);

/* What is sent here, the listener hears as a notice. */
const tr_notices *tr_session_notices(tr_session *session);

/*
 * Sleeps for at most `timeout_s`, while it serves MIDI, `ctl`, the workers and the device. Returns
 * early on a signal or a change worth drawing, or with true when `fd` (-1 for none) can be read or
 * has closed.
 */
bool tr_session_wait(tr_session *session, int fd, double timeout_s);

/*
 * For a browser that plays each entry at once. All changes between the two are one step to undo,
 * and without `keep` the sound and the cabinet from before come back.
 */
void tr_session_audition_begin(tr_session *session);
void tr_session_audition_end(tr_session *session, bool keep);

/*
 * Fades the sound out, and then hands each cycle of the device to `process`, for measuring. Until
 * it is reclaimed, no input reaches the output. After that, `process` is no longer running.
 * Either may open the device again, as measuring takes a longer period than playing.
 */
void tr_session_lend(tr_session *session, tr_host_process process, void *context);
void tr_session_reclaim(tr_session *session);

#endif
