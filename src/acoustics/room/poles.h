/* The damped sinusoids that keep their frequency and damping throughout a decay. */
#ifndef TR_ACOUSTICS_ROOM_POLES_H
#define TR_ACOUSTICS_ROOM_POLES_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_FEWEST_POLE_FRAMES = 48, /* that a fit needs */
    TR_MAX_TRACKS = 512
};

/* One pole, followed through the fits from several starting times. Rates are for each frame. */
typedef struct {
    size_t fits;
    double radians;
    double damping;
    double scatter; /* of the poles, over the damping */
    double span_db; /* of decay between its first and last starts */
    double level_db;
    bool is_long;
    bool is_even; /* its poles agree with each other, and with the fall of their amplitudes */
} tr_pole_track;

typedef struct {
    size_t count;
    tr_pole_track track[TR_MAX_TRACKS];
} tr_pole_tracks;

/* Adds the poles between two frequencies, in cycles a frame. The decay lasts for all of `frames`.
 */
tr_status tr_track_poles(const float *samples, size_t frames, double low, double high,
                         tr_pole_tracks *tracks, tr_error *error);

#endif
