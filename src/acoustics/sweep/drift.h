/* How fast the recorder's clock ran against the player's, from the distance between the markers. */
#ifndef TR_ACOUSTICS_SWEEP_DRIFT_H
#define TR_ACOUSTICS_SWEEP_DRIFT_H

#include "acoustics/sweep/take.h"

typedef struct {
    double ppm;    /* positive for a fast recorder; 0 if too small to tell; NAN without markers */
    bool doubtful; /* samples lost in a dropout would explain it as well */
} tr_drift;

/* Also sets each take's slip. */
tr_status tr_find_drift(const tr_excitation *excitation, const tr_audio *recording, size_t channel,
                        tr_takes *takes, tr_drift *drift, tr_error *error);

/* Gives a fault to each take whose markers do not fit this drift. */
void tr_mark_slips(const tr_excitation *excitation, double ppm, tr_takes *takes);

/* The recording as the player's clock would have sampled it. */
tr_status tr_undo_drift(const tr_audio *recording, double ppm, tr_audio **steady, tr_error *error);

#endif
