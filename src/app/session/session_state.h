/* The inside of a session. Commands that only change the sound need no more than sound.h. */
#ifndef TR_APP_SESSION_SESSION_STATE_H
#define TR_APP_SESSION_SESSION_STATE_H

#include "app/control/control_socket.h"
#include "app/device/link.h"
#include "app/midi/midi_file.h"
#include "app/midi/midi_input.h"
#include "app/midi/set_list.h"
#include "app/session/history.h"
#include "app/session/measuring.h"
#include "app/session/monitor.h"
#include "app/session/song.h"
#include "app/session/tap_tempo.h"
#include "app/session/tuner.h"
#include "app/state/autosave.h"

/* A player on a device, kept there through faults and changes of device. */
typedef struct {
    tr_link *link;
    unsigned openings; /* of a device so far */
    size_t earlier_xruns;
    tr_error trouble; /* why there is no device; its status is TR_OK during a change of device */
    double retry_s;

    tr_rig rig;       /* it borrows its patches from the history */
    tr_wakeup wakeup; /* its fd is readable when MIDI has come, or the player's work is done */
    tr_worker worker;
    tr_monitor monitor;

    tr_recorder *recorder;
    const char *first_recording; /* until it is opened, nothing plays that it would miss */
    bool force;
    tr_error recording; /* its status says whether a recording was cut short */
} tr_connection;

struct tr_session {
    char instance[TR_HOST_CLIENT_NAME_SIZE]; /* "" for the one with no name */
    tr_control_socket socket;
    tr_queue queue;
    tr_notices notices;
    double idle_s; /* for how long nothing is due by the clock */
    bool quit;

    tr_connection connection;
    tr_meters meters; /* since the last `status` */
    double load;      /* the engine's share of real time, smoothed */

    tr_history history;
    unsigned playing_ids[TR_SLOTS]; /* of the sounds that the player was given last */
    bool raw;
    tr_tap_tempo taps;
    tr_tuner tuner;

    unsigned previewers[TR_SLOTS]; /* the client that has a sound on trial there, or TR_NO_CLIENT */
    double previewed_bpm;          /* of a song on trial; NAN if it has none */

    tr_foot_control foot;
    bool unstored[TR_MIDI_SECTIONS]; /* the file could not take them */
    tr_midi_input midi;
    tr_mapping learning;        /* its target is empty unless a control is awaited */
    size_t program;             /* the place in the set list that was chosen last, from 1 */
    unsigned program_sound;     /* the sound that was playing after that */
    tr_set_list_change deleted; /* the last preset that was, and where it stood */
    tr_song ready[TR_READY_SONGS];

    tr_measuring measuring;
    tr_last_run last_run;
    tr_autosave autosave;
};

#endif
