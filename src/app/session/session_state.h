/* The inside of a session. Its sound changes only through sound.h. */
#ifndef TR_APP_SESSION_SESSION_STATE_H
#define TR_APP_SESSION_SESSION_STATE_H

#include "app/control/control_socket.h"
#include "app/device/device.h"
#include "app/midi/midi_input.h"
#include "app/session/monitor.h"
#include "app/session/song.h"
#include "app/state/settings.h"
#include "dsp/pitch.h"
#include "measure/measurement.h"

#include <jansson.h>

/* Measuring is a mode (measure_mode.c): one measurement after another, while no input is heard. */
typedef struct {
    unsigned client; /* that started it, and with which it ends; TR_NO_CLIENT while playing */
    tr_measure_settings settings;
    char *saved; /* gets the path of each response; may be NULL */

    bool has_input; /* else only the simulated room can be measured */
    bool is_stale;  /* a new measurement is due, for other settings or another device */
    bool starts;    /* as soon as that is made */
    bool has_ample_buffers;
    unsigned opening;            /* of the device that the measurement is for */
    tr_measurement *measurement; /* NULL while it is made, or as `refusal` says */
    tr_error refusal;
    tr_measure_snapshot now;
} tr_measuring;

/* Keeps it in step with the screens and the device. Call it ten times a second while it is on. */
void tr_measuring_serve(tr_session *session);

/* Whether it is listening, sounding or working. */
bool tr_measuring_is_under_way(const tr_measuring *measuring);

/* Stops one that is under way. */
void tr_measuring_stop(tr_measuring *measuring);

/* For a screen; null while playing. It takes the `peaks` of the inputs, and zeroes them. */
json_t *tr_measuring_describe(const tr_measuring *measuring, float peaks[TR_HOST_MAX_CHANNELS]);

/* While it is on, the output is muted and the session's thread reads the pitch. */
typedef struct {
    bool on;
    tr_pitch *pitch; /* NULL until it is first served */
    double rate_hz;
    size_t unread_frames;
    double hz; /* 0 while there is no note */
} tr_tuner;

struct tr_session {
    char instance[TR_HOST_CLIENT_NAME_SIZE]; /* "" for the one with no name */
    tr_control_socket socket;
    tr_queue queue;
    tr_notices notices;
    double idle_s; /* for how long nothing is due by the clock */
    bool quit;

    tr_link *link; /* NULL until the device is first opened */
    tr_connection connection;
    tr_recording recording;
    tr_monitor monitor;
    tr_meters meters; /* since the last `status` */
    double load;      /* the engine's share of real time, smoothed */

    tr_history history;
    tr_rig rig;                     /* it borrows its patches from the history */
    unsigned parts_by_hand;         /* the TR_SONG_PARTS that commands have set since a song did */
    unsigned playing_ids[TR_SLOTS]; /* of the sounds that the player was given last */
    tr_patch *draft;
    tr_slot draft_slot;
    bool raw;
    tr_tap_tempo taps;
    tr_tuner tuner;

    double previewed_bpm; /* of a song on trial; NAN if it has none */

    tr_foot_control foot;
    tr_midi_input midi;
    tr_mapping learning;        /* its target is empty unless a control is awaited */
    size_t program;             /* the place in the set list that was chosen last, from 1 */
    unsigned program_sound;     /* the sound that was playing after that */
    tr_set_list_change deleted; /* the last preset that was, and where it stood */
    tr_song ready[TR_READY_SONGS];

    tr_measuring measuring;
    tr_last_run last_run;
};

#endif
