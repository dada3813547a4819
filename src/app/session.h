/*
 * Live playing: a device, the sound on it, and the edits. All calls are for the main thread. A
 * front end draws the snapshot, and changes things through app/commands.h.
 */
#ifndef TR_APP_SESSION_H
#define TR_APP_SESSION_H

#include "app/snapshot.h"

typedef struct {
    tr_host_config device;
    const tr_patch *patch;         /* copied; NULL for the default preset */
    const tr_preset_entry *origin; /* the preset that the patch came from, or NULL */
    const tr_rig *rig;             /* copied; may be NULL */
    bool raw;                      /* sounds that are loaded later are raw too */
    bool demo;                     /* play the built-in phrase in place of the input */
    const char *play_path;         /* or loop this file */
    const char *record_path;       /* must outlive the session */
    bool force;                    /* the recording may replace a file */
    bool muted;                    /* start with the output muted */

    /* Remember the device, sound and rig, and offer the last ones where flags did not choose. */
    bool interactive;
    bool device_chosen;
    bool sound_chosen;
    bool rig_chosen;

    tr_listener listener;
} tr_session_setup;

tr_status tr_session_open(const tr_session_setup *setup, tr_session **session, tr_error *error);

/* Fades out, closes the device and finishes the recording. Fails if that was cut short. */
tr_status tr_session_close(tr_session *session, tr_error *error);

/* Returns the listener before. The new one also hears the notices that nobody has heard yet. */
tr_listener tr_session_listen(tr_session *session, tr_listener listener);

/* What is sent here, the listener hears as a notice. */
const tr_notices *tr_session_notices(tr_session *session);

/*
 * Sleeps for at most `timeout_s`, while it serves MIDI, the worker and the device. Returns early on
 * a signal or a change worth drawing, or with true when `fd` (-1 for none) can be read or has
 * closed.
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
