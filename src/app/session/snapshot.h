/* All that a front end shows of a session. */
#ifndef TR_APP_SESSION_SNAPSHOT_H
#define TR_APP_SESSION_SNAPSHOT_H

#include "app/midi/foot_control.h"
#include "app/session/session_types.h"
#include "engine/meters.h"
#include "engine/rig.h"
#include "files/preset/catalogue.h"
#include "host/host.h"
#include "host/sequencer.h"

/* Its pointers hold until the next update or command. */
typedef struct {
    const tr_patch *patch;
    const tr_rig *rig;
    const tr_preset_entry *origin; /* NULL for a bare response */
    bool edited;                   /* it differs from what was loaded or saved */
    bool unsaved_own_preset;       /* so quitting should ask */
    bool comparing;                /* side B of the comparison is playing */
    bool can_undo;
    bool bypassed;
    bool muted;
    bool can_freeze;
    bool frozen;
    bool loading;   /* a command is waiting for a file */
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
    size_t place;          /* in the set list, from 1; 0 if the sound is not in it */
    const char *next_song; /* what `next` would play of the set list, or NULL */
    const tr_sequencer_state *sequencer;
    size_t midi_channel;        /* from 1; 0 for all */
    const tr_mapping *learning; /* what the next control that moves gets, or NULL */
    const char *offer;          /* what `resume` would bring back, or NULL */

    bool quit; /* by the command, or by a signal */
} tr_snapshot;

void tr_session_peek(const tr_session *session, tr_snapshot *snapshot);

/* The same, and it starts a new stretch for the meters. */
void tr_session_snapshot(tr_session *session, tr_snapshot *snapshot);

#endif
