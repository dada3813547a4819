/* The inside of a session, for the files that carry out its commands. */
#ifndef TR_APP_SESSION_SESSION_STATE_H
#define TR_APP_SESSION_SESSION_STATE_H

#include "app/control/control_socket.h"
#include "app/device/connection.h"
#include "app/midi/foot_control.h"
#include "app/midi/midi_input.h"
#include "app/session/history.h"
#include "app/session/session_setup.h"
#include "app/session/tap_tempo.h"
#include "app/state/autosave.h"

enum {
    TR_UNHEARD_KEPT = 8
};

struct tr_session {
    char instance[TR_HOST_CLIENT_NAME_SIZE]; /* "" for the one with no name */
    tr_control_server *server;               /* or NULL */
    tr_connection connection;
    tr_history history;
    unsigned playing_id; /* of the sound that the player was given last */
    bool raw;
    tr_tap_tempo taps;
    double command_s; /* when the command being run was given */
    bool quit;
    bool changed;                           /* since tr_session_wait began */
    bool loading;                           /* a command waits in tr_session_offload */
    void (*meanwhile)(tr_session *session); /* serves for a moment; NULL until it is open */
    tr_attendant attendant;

    tr_foot_control foot;
    tr_midi_input midi;
    tr_mapping learning;    /* its target is empty unless a control is awaited */
    size_t program;         /* the place in the set list that was chosen last, from 1 */
    unsigned program_sound; /* the sound that was playing after that */

    bool remembers; /* what was chosen is stored for the next run */
    tr_autosave keeper;
    bool device_chosen;
    bool midi_chosen;
    bool sound_chosen;
    bool rig_chosen;
    tr_last_used last;
    char offer[TR_MESSAGE_SIZE];

    tr_listener listener;
    tr_listener caller; /* hears in its place, while a command of its own runs */
    tr_notices notices;
    tr_notices faults;
    struct {
        tr_say kind;
        char text[TR_MESSAGE_SIZE];
    } unheard[TR_UNHEARD_KEPT];
    size_t unheard_count;

    tr_meters meters; /* since the last snapshot */
    double load;
    tr_patch *cabinet_before; /* while a browser plays others */
};

void tr_session_tell(tr_session *session, tr_say kind, const char *text);
TR_PRINTF(3, 4) void tr_session_say(tr_session *session, tr_say kind, const char *format, ...);

typedef tr_status tr_slow_work(void *context, const tr_notices *notices, tr_error *error);

/*
 * Does work that may wait for a disk on another thread, and returns when it is done. Meanwhile the
 * device is watched and prompt commands run; they keep the history's patches where they are.
 */
tr_status tr_session_offload(tr_session *session, tr_slow_work *work, void *context,
                             tr_error *error);

/* tr_edit_finish for a patch that is not yet in the history, offloaded if it has files to read. */
tr_status tr_session_finish_patch(tr_session *session, tr_patch *patch, tr_error *error);

/* Gives the player the history's present sound, at the rig's tempo. */
tr_status tr_session_play(tr_session *session, tr_error *error);

/* Ends a freeze, for when the tail is lost: an empty graph that is frozen stays silent. */
void tr_session_thaw(tr_session *session);

/* Reads a preset with its responses. The caller frees the patch, even if this fails. */
tr_status tr_session_read_preset(tr_session *session, const char *name, tr_patch **patch,
                                 tr_preset_entry *origin, tr_error *error);

/* Moves the sound to another route, or leaves it where it is. */
tr_status tr_session_reroute(tr_session *session, const tr_route *route, tr_error *error);

/* These turn what has come in from MIDI and from `tailroom ctl` into commands. */
void tr_session_serve_midi(tr_session *session);

void tr_session_serve_remote(tr_session *session);

/* Where the sound being played stands in the set list, from 1, or 0. */
size_t tr_session_place(const tr_session *session);

/*
 * Before the device is opened. Reads the last run, and takes it up if the setup resumes; otherwise
 * it works out what `resume` would bring back.
 */
void tr_session_recall(tr_session *session, const tr_session_setup *setup, tr_host_config *device);

/* Starts to store what the next run can resume. */
void tr_session_remember(tr_session *session);

#endif
