/*
 * Giving a response another RT and EDT. Here these are the broadband T20 and EDT of the energy of
 * all channels together. The method is envelope warping in the short-time Fourier transform
 * (STFT): each third octave gets a gain over time, and is continued with noise below its noise
 * floor. Nothing here is for the audio thread.
 */
#ifndef TR_ACOUSTICS_RESHAPE_RESHAPE_H
#define TR_ACOUSTICS_RESHAPE_RESHAPE_H

#include "acoustics/reshape/range.h"

#include <stdbool.h>

typedef struct tr_reshaper tr_reshaper;

/* Becomes an owner of `response`, and leaves it as it is. Fails like tr_reshape_range_of. */
tr_status tr_reshaper_new(tr_audio *response, tr_reshaper **reshaper, tr_error *error);
void tr_reshaper_free(tr_reshaper *reshaper);

const tr_reshape_range *tr_reshaper_range(const tr_reshaper *reshaper);

/*
 * Factors on the decay times of the octaves up to 125 Hz, and from 4 kHz up. 500 Hz and 1 kHz stay,
 * and the octave between gets the square root.
 */
typedef struct {
    double bass;
    double treble;
} tr_decay_tilt;

#define TR_NO_TILT ((tr_decay_tilt){1.0, 1.0})
#define TR_MIN_TILT (1.0 / TR_MOST_FACTOR)
#define TR_MAX_TILT TR_MOST_FACTOR

static inline bool tr_is_tilted(tr_decay_tilt tilt)
{
    return tilt.bass != 1.0 || tilt.treble != 1.0;
}

/* An octave's T20, in all channels together. */
typedef struct {
    double own_s; /* NAN if the original's cannot be measured, and then so is the next */
    double reached_s;
    double miss; /* the relative error, if it is over 20% for RT alone or 15% for a tilt; else 0 */
    bool is_noise; /* the original's figure is most likely that of its noise, and was not kept */
} tr_reshaped_octave;

typedef struct {
    tr_audio *audio;        /* the caller frees it, and does not write to it: it may be shared */
    tr_decay_times aimed;   /* what was asked, with each NAN filled in */
    tr_decay_times reached; /* measured on `audio`; 0 where there is no slope to fit */
    bool missed;            /* a time that was asked for cannot be had: this is the nearest */
    tr_reshaped_octave octave[TR_OCTAVE_BANDS];
} tr_reshaped;

/*
 * The result has the rate, channels and timing of the response, and the same level at its onset.
 * NAN means not asked: with RT alone, EDT keeps its ratio to it; with EDT alone, RT stays. Any
 * positive time is taken, and one out of reach gives the nearest. The tilt applies after that, and
 * moves the broadband times. With no time and no tilt, the result is the response itself. Equal
 * calls give equal samples. Several threads may call this at once.
 */
tr_status tr_reshaper_apply(const tr_reshaper *reshaper, tr_decay_times asked, tr_decay_tilt tilt,
                            tr_reshaped *reshaped, tr_error *error);

enum {
    TR_OCTAVE_MISSES_SIZE = 64 * (TR_OCTAVE_BANDS + 1) /* holds the longest text */
};

/* For a notice: a sentence on the octaves that were missed, or "" if none was. */
void tr_reshaped_describe_misses(const tr_reshaped *reshaped, char text[TR_OCTAVE_MISSES_SIZE]);

#endif
