/* The inside of a session, for the files that carry out its commands. */
#ifndef TR_APP_SESSION_STATE_H
#define TR_APP_SESSION_STATE_H

#include "app/connection.h"
#include "app/foot_control.h"
#include "app/history.h"
#include "app/last_used.h"
#include "app/session_types.h"
#include "app/tap_tempo.h"

enum {
    TR_UNHEARD_KEPT = 8
};

struct tr_session {
    tr_connection connection;
    tr_history history;
    unsigned playing_id; /* of the sound that the player was given last */
    bool raw;
    tr_tap_tempo taps;
    double command_s; /* when the command being run was given */
    bool quit;
    bool changed; /* since tr_session_wait began */

    tr_foot_control foot;
    tr_error foot_fault; /* why the stored mappings could not be read, so they are not replaced */
    char learning[TR_PARAM_NAME_SIZE];
    size_t program;         /* the place in the set list that was chosen last, from 1 */
    unsigned program_sound; /* the sound that was playing after that */
    uint8_t controllers[TR_MIDI_NUMBERS]; /* the last value of each */
    bool midi_seen;

    bool interactive;
    bool device_chosen;
    bool sound_chosen;
    bool rig_chosen;
    tr_last_used last;
    char offer[TR_MESSAGE_SIZE];

    tr_listener listener;
    tr_notices notices;
    tr_notices faults;
    struct {
        tr_say kind;
        char text[TR_MESSAGE_SIZE];
    } unheard[TR_UNHEARD_KEPT];
    size_t unheard_count;

    const char *record_path;
    tr_meters meters; /* since the last snapshot */
    double load;
    tr_patch *cabinet_before; /* while a browser plays others */
};

void tr_session_tell(tr_session *session, tr_say kind, const char *text);
TR_PRINTF(3, 4) void tr_session_say(tr_session *session, tr_say kind, const char *format, ...);

/* Gives the player the history's present sound. */
tr_status tr_session_play(tr_session *session, tr_error *error);

/* Ends a freeze, for when the tail is lost: an empty graph that is frozen stays silent. */
void tr_session_thaw(tr_session *session);

/* Reads a preset with its responses. The caller frees the patch, even if this fails. */
tr_status tr_session_read_preset(tr_session *session, const char *name, tr_patch **patch,
                                 tr_preset_entry *origin, tr_error *error);

/* Moves the sound to another route, or leaves it where it is. */
tr_status tr_session_reroute(tr_session *session, const tr_route *route, tr_error *error);

/* Turns the messages that have come in into commands. */
void tr_session_serve_midi(tr_session *session);

/* Works out what `resume` would bring back, and stores what the next run can resume. */
void tr_session_recall(tr_session *session);
void tr_session_remember(tr_session *session);

#endif
