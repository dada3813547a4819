/*
 * Live playing: a device, the sound on it, and the edits. All calls are for the main thread. A
 * front end draws the snapshot, and changes things through app/commands.h.
 */
#ifndef TR_APP_SESSION_H
#define TR_APP_SESSION_H

#include "app/foot_control.h"
#include "engine/meters.h"
#include "files/preset/catalogue.h"
#include "host/host.h"

typedef struct tr_session tr_session;

typedef enum {
    TR_SAY_RESULT,  /* what `status` or `help` was asked for; may be several lines */
    TR_SAY_DONE,    /* a command's confirmation */
    TR_SAY_NOTICE,  /* something that the user should know */
    TR_SAY_FAILURE, /* why a command, the device or the recording failed */
} tr_say;

typedef struct {
    void (*hear)(void *context, tr_say kind, const char *text);
    void *context;
} tr_listener;

typedef struct {
    tr_host_config device;
    const tr_patch *patch;         /* copied; NULL for the default preset */
    const tr_preset_entry *origin; /* the preset that the patch came from, or NULL */
    bool raw;                      /* sounds that are loaded later are raw too */
    bool demo;                     /* play the built-in phrase in place of the input */
    const char *play_path;         /* or loop this file */
    const char *record_path;       /* must outlive the session */
    bool force;                    /* the recording may replace a file */
    bool muted;                    /* start with the output muted */

    /* Remember the device and sound, and offer the last ones where flags did not choose. */
    bool interactive;
    bool device_chosen;
    bool sound_chosen;

    tr_listener listener;
} tr_session_setup;

/* Its pointers hold until the next update or command. */
typedef struct {
    const tr_patch *patch;
    const tr_preset_entry *origin; /* NULL for a bare response */
    bool edited;                   /* it differs from what was loaded or saved */
    bool unsaved_own_preset;       /* so quitting should ask */
    bool comparing;                /* side B of the comparison is playing */
    bool can_undo;
    bool bypassed;
    bool muted;
    bool can_freeze;
    bool frozen;
    bool can_tap;
    bool preparing; /* the worker has not caught up with the last change */

    /* The wet response as it sounds now, and as it was loaded. Share them to keep them. */
    tr_audio *response;
    tr_audio *original;
    unsigned response_serial; /* changes when they do */
    tr_decay_times measured;  /* on the response; NAN where there is none */

    tr_meters meters; /* since the update before; empty if `audio_s` is 0 */
    double load;      /* the engine's share of real time, smoothed */

    const tr_host_config *device;
    tr_host_state host;
    bool connected; /* if not, `trouble` says why, and the session keeps trying */
    const char *trouble;
    const char *source; /* "demo", a file's name, or NULL for the device's input */
    const char *record_path;
    double recorded_s;

    const tr_foot_control *foot;
    const char *learning; /* the target that the next controller gets, or NULL */
    const char *offer;    /* what `resume` would bring back, or NULL */

    bool quit; /* by the command, or by a signal */
} tr_snapshot;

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

void tr_session_peek(const tr_session *session, tr_snapshot *snapshot);

/* The same, and it starts a new stretch for the meters. */
void tr_session_snapshot(tr_session *session, tr_snapshot *snapshot);

/*
 * For a browser that plays each entry at once. All changes between the two are one step to undo,
 * and without `keep` the sound from before comes back.
 */
void tr_session_audition_begin(tr_session *session);
void tr_session_audition_end(tr_session *session, bool keep);

/*
 * Fades the sound out, and then hands each cycle of the device to `process`, for measuring. Until
 * it is reclaimed, no input reaches the output. After that, `process` is no longer running.
 */
void tr_session_lend(tr_session *session, tr_host_process process, void *context);
void tr_session_reclaim(tr_session *session);

#endif
