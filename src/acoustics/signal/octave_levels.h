/* A spectrogram by octave, from 63 Hz to 8 kHz, in blocks that do not overlap. */
#ifndef TR_ACOUSTICS_SIGNAL_OCTAVE_LEVELS_H
#define TR_ACOUSTICS_SIGNAL_OCTAVE_LEVELS_H

#include "acoustics/signal/bands.h"
#include "base/error.h"

typedef struct {
    size_t blocks;
    double block_s;
    double *energy[TR_OCTAVE_BANDS]; /* 0 for an octave above half the rate */
} tr_octave_levels;

/* The frames in a block: `block_s`, rounded up to a fast size. */
size_t tr_octave_levels_block(double rate_hz, double block_s);

/* Clear the levels even if this fails. */
tr_status tr_octave_levels_of(const float *samples, size_t frames, double rate_hz, double block_s,
                              tr_octave_levels *levels, tr_error *error);
void tr_octave_levels_clear(tr_octave_levels *levels);

/* The block with the most energy in an octave. */
size_t tr_loudest_block(const tr_octave_levels *levels, size_t octave);

#endif
