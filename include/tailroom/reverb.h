/*
 * One of tailroom's stereo effects, inside another program. It adds no latency. The library never
 * prints or exits.
 */
#ifndef TAILROOM_REVERB_H
#define TAILROOM_REVERB_H

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tr_reverb tr_reverb;

/* A macro, or one of a sound's parameters as tr_reverb_find gives it. */
typedef uint32_t tr_reverb_id;

/*
 * Macros are the host's controls, laid over whichever sound is loaded. They outlast a load and are
 * no part of a state. Each starts as NAN, which leaves the sound as it is.
 */
enum {
    TR_REVERB_RT,           /* seconds */
    TR_REVERB_EDT,          /* seconds */
    TR_REVERB_MIX,          /* 0 to 1 */
    TR_REVERB_LEVEL_DB,     /* added to the sound's wet level */
    TR_REVERB_PREDELAY_MS,  /* of the first node on each path that has a pre-delay */
    TR_REVERB_BASS_DECAY,   /* multiplies the decay time of the bass */
    TR_REVERB_TREBLE_DECAY, /* and of the treble */
    TR_REVERB_FREEZE,       /* 1 holds the tail of each node that can */
    TR_REVERB_BYPASS,       /* 1 passes the input, while the tail rings out (trails) */
    TR_REVERB_TEMPO_BPM,    /* for each delay that has `beats` */
    TR_REVERB_LOW_CUT_HZ,   /* on the wet sound, 12 dB an octave; 10 is off */
    TR_REVERB_HIGH_CUT_HZ,  /* the same; 20000 is off */
};

typedef enum {
    TR_REVERB_NUMBER,
    TR_REVERB_SWITCH, /* 0 or 1 */
    TR_REVERB_CHOICE, /* an index into `choices` */
    TR_REVERB_TEXT,   /* a list or a file, which has no number */
} tr_reverb_kind;

enum {
    TR_REVERB_NAME_SIZE = 256
};

/* Its pointers stay valid for as long as the library is loaded. */
typedef struct {
    tr_reverb_id id;
    char name[TR_REVERB_NAME_SIZE]; /* as tr_reverb_set takes it: "rt", "hall.width" */
    const char *summary;
    tr_reverb_kind kind;
    const char *unit; /* "s", "ms", "Hz", "dB" or "" */
    double min;       /* for RT and EDT, what this sound can reach now */
    double max;
    bool logarithmic;           /* how a knob for it should move */
    bool realtime;              /* tr_reverb_turn takes it */
    const char *const *choices; /* ends with NULL; or NULL */
} tr_reverb_param;

/* One thread at a time, and not the audio thread. */

/*
 * From a preset's name or file, or from an impulse response. `block_frames` is the usual length of
 * a call to tr_reverb_run, which is tuned for it; 0 suits offline work in long blocks.
 */
TR_API tr_status tr_reverb_from_preset(const char *preset, double rate_hz, size_t block_frames,
                                       tr_reverb **reverb, tr_error *error);
TR_API tr_status tr_reverb_from_response(const char *path, double rate_hz, size_t block_frames,
                                         tr_reverb **reverb, tr_error *error);

/* Once the audio thread is done with it. Takes NULL. */
TR_API void tr_reverb_free(tr_reverb *reverb);

/*
 * `hear` is then told, within the calls of this group, what the user should know although the work
 * went on: how a file's channels were read, a time out of reach, or a macro that does nothing.
 */
TR_API void tr_reverb_listen(tr_reverb *reverb, void (*hear)(void *context, const char *notice),
                             void *context);

/*
 * Plays a preset, if the name ends in .ini, or else an impulse response, while the sound before
 * rings out. Parameters then have the ids of the new sound. A failure changes nothing. A room
 * with a distinct direct sound starts with "ir.direct" off, unlike in tr_reverb_from_response.
 */
TR_API tr_status tr_reverb_load(tr_reverb *reverb, const char *path, tr_error *error);

/*
 * As the `set` command: ("rt", "2.5"), ("mix", "30%"), ("NODE.KEY", "VALUE"). It returns when the
 * change is prepared, and the audio thread then glides there. Values that are set before the first
 * run hold from its first sample. A failure changes nothing.
 */
TR_API tr_status tr_reverb_set(tr_reverb *reverb, const char *key, const char *value,
                               tr_error *error);

/* Lists the parameters: false once `index`, from 0, is past the last. */
TR_API bool tr_reverb_describe(tr_reverb *reverb, size_t index, tr_reverb_param *param);
TR_API tr_status tr_reverb_find(tr_reverb *reverb, const char *key, tr_reverb_id *id,
                                tr_error *error);

/*
 * TR_REVERB_RT and TR_REVERB_EDT give the times that the sound has reached, and an "rt" or "edt"
 * that is not set gives the sound's own. NAN for a time that the sound does not have, for text, and
 * for an id that does not exist.
 */
TR_API double tr_reverb_get(tr_reverb *reverb, tr_reverb_id id);

/* All values but freeze, as the text of a preset that names its files. Release it with free(). */
TR_API tr_status tr_reverb_save(tr_reverb *reverb, char **state, tr_error *error);

/* Lists those files: NULL once `index` is past the last. A path holds until the next change. */
TR_API const char *tr_reverb_file(tr_reverb *reverb, size_t index);

/*
 * Loads the sound that `state` holds. If its files have moved, `files` has their new paths, in the
 * order of tr_reverb_file and with NULL after the last; else it is NULL.
 */
TR_API tr_status tr_reverb_restore(tr_reverb *reverb, const char *state, const char *const *files,
                                   tr_error *error);

/*
 * While the audio thread is stopped: builds the sound anew, reading no file, and sets the macros to
 * NAN. The same calls then give the very same samples, whatever was played before.
 */
TR_API tr_status tr_reverb_restart(tr_reverb *reverb, tr_error *error);

/*
 * Frees what the audio thread is done with, and reshapes a response for what was turned there. A
 * program that changes values while it plays calls this a few times a second.
 */
TR_API tr_status tr_reverb_update(tr_reverb *reverb, tr_error *error);

/* For how long the output goes on after the input stops. */
TR_API size_t tr_reverb_tail_frames(const tr_reverb *reverb);

/* The audio thread. */

/*
 * Sets a macro or a parameter to the nearest value in its range. A network glides there with the
 * next run, and a response after the next tr_reverb_update. False, with nothing done, for a
 * parameter that is not `realtime`.
 */
TR_API TR_REALTIME bool tr_reverb_turn(tr_reverb *reverb, tr_reverb_id id, double value);

/* Cuts the tail off, and starts the modulation over. Long responses take some ms. */
TR_API TR_REALTIME void tr_reverb_reset(tr_reverb *reverb);

/*
 * Any number of frames. Any of the buffers may be the same, except the two outputs. Input that is
 * not finite counts as zero. If the effect overflows, its tail is dropped and it plays on.
 */
TR_API TR_REALTIME void tr_reverb_run(tr_reverb *reverb, const float *in_left,
                                      const float *in_right, float *out_left, float *out_right,
                                      size_t frames);

#ifdef __cplusplus
}
#endif

#endif
