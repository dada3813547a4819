/*
 * Live playing: a device, the sound on it, and the edits. One thread makes all these calls. Front
 * ends are clients on other threads or in other processes, and reach it through a socket.
 */
#ifndef TR_APP_SESSION_SESSION_H
#define TR_APP_SESSION_SESSION_H

#include "app/commands/queue.h"
#include "app/state/settings.h"
#include "files/preset/catalogue.h"
#include "measure/settings.h"

typedef struct {
    tr_host_config device;         /* its `midi` may also name ports of the ALSA sequencer */
    const tr_patch *patch;         /* copied; NULL for the default preset */
    const tr_preset_entry *origin; /* the preset that the patch came from, or NULL */
    const tr_rig *rig;             /* copied; may be NULL */
    bool raw;                      /* sounds that are loaded later are raw too */
    bool demo;                     /* play the built-in phrase in place of the input */
    const char *play_path;         /* or loop this file */
    const char *record_path;       /* must outlive the session */
    bool force;                    /* the recording may replace a file */

    const char *name;    /* of the instance, which others can then reach; may be NULL */
    bool name_required;  /* fail, rather than go on without it, if another instance has it */
    bool wait;           /* start although the device or a pedal is missing */
    size_t midi_channel; /* from 1; 0 hears all */

    /* The last run is stored, and offered or resumed but for the settings that flags gave. */
    bool remembers;
    bool resumes;
    tr_setting_set given;

    /* The client that shares the process. The session ends when it leaves. */
    tr_role console;
    int console_fd; /* closed by the session, also by one that fails to open */

    const tr_measure_settings *measuring; /* it starts by measuring; or NULL */
    char *measured;     /* PATH_MAX bytes for the path of each response that is saved; or NULL */
    const char *notice; /* from reading the flags, or NULL */
} tr_session_setup;

tr_status tr_session_open(const tr_session_setup *setup, tr_session **session, tr_error *error);

/*
 * Sleeps until there is something to do, for `longest_s` at most, and does it. It waits for nothing
 * else. Returns false once the session has been told to quit.
 */
bool tr_session_serve(tr_session *session, double longest_s);

/* Fades out, closes the device and finishes the recording. Fails if that was cut short. */
tr_status tr_session_close(tr_session *session, tr_error *error);

#endif
