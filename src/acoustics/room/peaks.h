/* The peaks of a response's bass, whether one mode or several make them, and how they decay. */
#ifndef TR_ACOUSTICS_ROOM_PEAKS_H
#define TR_ACOUSTICS_ROOM_PEAKS_H

#include "base/audio.h"

enum {
    TR_LEAST_PEAK_DB = 3, /* of prominence: a note there has twice the power of its neighbours */
    TR_PEAK_POINTS_PER_OCTAVE = 96,
    TR_PEAK_POINTS = 5 * TR_PEAK_POINTS_PER_OCTAVE + 1
};

/* The gain over each semitone, from half an octave under 20 Hz to half an octave over 320 Hz. */
typedef struct {
    double level_db[TR_PEAK_POINTS];
} tr_bass_levels;

tr_status tr_bass_levels_of(const tr_audio *bass, tr_bass_levels *levels, tr_error *error);
double tr_bass_level_db(const tr_bass_levels *levels, double hz);

/* Over the median of the octave around it. */
double tr_bass_prominence_db(const tr_bass_levels *levels, double hz);

/* The frequency of the first peak above `hz` that is prominent enough, or else NAN. */
double tr_next_peak_hz(const tr_bass_levels *levels, double hz);

/* The T20 of a narrow band around `hz`. NAN if it has too little range. */
tr_status tr_peak_decay_time(const tr_audio *bass, double hz, double *time_s, tr_error *error);

#endif
