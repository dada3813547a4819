/* The test signal: an exponential sine sweep between two marker chirps. */
#ifndef TR_ACOUSTICS_SWEEP_SWEEP_H
#define TR_ACOUSTICS_SWEEP_SWEEP_H

#include "base/audio.h"

typedef struct {
    double seconds;
    double from_hz;
    double to_hz;    /* lowered to what the rate can hold */
    double level_db; /* of the peaks, in dBFS */
    double wait_s;   /* of silence for the room to die away in, and so the longest response */
} tr_sweep_spec;

extern const tr_sweep_spec tr_default_sweep;

/* Where the sweep ends at this rate. */
double tr_sweep_top_hz(const tr_sweep_spec *spec, double rate_hz);

/* Fails with TR_ERR_VALUE unless the sweep covers an octave or more at this rate. */
tr_status tr_sweep_check(const tr_sweep_spec *spec, double rate_hz, tr_error *error);

/*
 * One round: a channel for each of the loudspeakers, which play marker, sweep, wait and
 * marker in turn. Rounds can be played back to back as repeats.
 */
tr_status tr_sweep_round(const tr_sweep_spec *spec, size_t loudspeakers, double rate_hz,
                         tr_audio **round, tr_error *error);

/* The same in brief, for setting levels: no markers, and a short sweep and wait. */
tr_status tr_sweep_trial(const tr_sweep_spec *spec, size_t loudspeakers, double rate_hz,
                         tr_audio **round, tr_error *error);

#endif
