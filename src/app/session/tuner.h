/* The tuner. While it is on, the output is muted and the session's thread reads the pitch. */
#ifndef TR_APP_SESSION_TUNER_H
#define TR_APP_SESSION_TUNER_H

#include "dsp/pitch.h"
#include "engine/engine.h"

#include <jansson.h>

/* How often it is served. With the window, a reading has settled within a third of a second. */
#define TR_TUNER_LOOK_S 0.04

/* All zeros is one that is off. */
typedef struct {
    bool on;
    tr_pitch *pitch; /* NULL until it is first served */
    double rate_hz;
    size_t unread_frames;
    double hz; /* 0 while there is no note */
} tr_tuner;

/* Turning it off frees all that it holds. */
void tr_tuner_switch(tr_tuner *tuner, bool on);

/* Returns whether the reading has changed. */
bool tr_tuner_serve(tr_tuner *tuner, tr_engine *engine, double rate_hz);

/* Null while it is off. `hz`, `note` and `cents` are null while there is no note. */
json_t *tr_tuner_describe(const tr_tuner *tuner, double a4_hz);

#endif
