/* The plug-in's side away from the audio thread: loading, reshaping and the saved state. */
#ifndef TR_LV2_SOUND_H
#define TR_LV2_SOUND_H

#include <tailroom/reverb.h>

#include <lv2/log/logger.h>
#include <lv2/state/state.h>

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>

enum {
    TR_LV2_MAX_RESPONSES = 128 /* four files in each of a preset's nodes */
};

/* What a project holds. It is kept as it came, so that a file that is missing stays in it. */
typedef struct {
    char *file;
    char *text; /* NULL if `file` is to be loaded */
    char *responses[TR_LV2_MAX_RESPONSES + 1];
} tr_lv2_record;

typedef struct {
    tr_reverb *reverb;
    LV2_URID_Map *map; /* NULL if the host has none, and so no state either */
    LV2_Log_Logger log;

    /* For the audio thread. */
    atomic_int choice;             /* the `sound` port */
    atomic_bool missing;           /* what is chosen cannot be played, and the sound is to be dry */
    atomic_bool renamed;           /* the host has yet to be told the file */
    atomic_bool restored_response; /* the last state holds one, which the ports may reshape */
    _Atomic float rt_s;            /* reached; 0 if the sound has none */
    _Atomic float edt_s;

    pthread_mutex_t lock; /* a host may save or restore while its worker runs */
    char *bundle;

    /* The record plays while the port is at 0 or at `chosen_at`, and else the port's preset. */
    tr_lv2_record record;
    atomic_int chosen_at;
    int followed;       /* the port, when it was last looked at */
    atomic_int shipped; /* the preset that plays, or 0 for the record */
} tr_lv2_sound;

/* Fill in `map` and `log` first. Close it even if this fails. Failures go to the log. */
bool tr_lv2_sound_open(tr_lv2_sound *sound, const char *bundle, double rate_hz,
                       size_t block_frames);
void tr_lv2_sound_close(tr_lv2_sound *sound);

/* The audio thread. It gives the `sound` port in each run, and learns whether that has moved. */
TR_REALTIME bool tr_lv2_sound_choose(tr_lv2_sound *sound, int choice);

/* The audio thread: whether that port asks for another sound than the one that plays. */
TR_REALTIME bool tr_lv2_sound_must_load(const tr_lv2_sound *sound);

/* Not while it runs. As tr_reverb_restart. */
void tr_lv2_sound_restart(tr_lv2_sound *sound);

/*
 * Loads `path` unless it is empty, and follows the ports. `file` gets the one now chosen. Returns
 * whether the host is yet to be told of it, and takes that as done.
 */
bool tr_lv2_sound_work(tr_lv2_sound *sound, const char *path, char file[PATH_MAX]);

/* For an instance that starts with its tr_lv2_sound. */
extern const LV2_State_Interface tr_lv2_sound_state;

#endif
