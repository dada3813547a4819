/* A convolver under test, and the answer in double precision that it must give. */
#ifndef TR_TESTS_DSP_CONVOLVER_RIG_H
#define TR_TESTS_DSP_CONVOLVER_RIG_H

#include "base/random.h"
#include "dsp/convolver/convolver.h"

enum {
    RATE_HZ = 48000,
    ERROR_LIMIT_DB = -125,
    RANDOM_CALLS = 0, /* as a call length: from 1 to TR_MAX_BLOCK, short ones most often */
};

typedef struct {
    tr_convolver *convolver;
    tr_audio *in;
    tr_audio *out;
    size_t done;
    tr_random random;
} rig;

/* Noise that does not decay, so that every partition counts as much as the first. */
tr_audio *new_noise_audio(size_t channels, size_t frames, uint64_t seed);

/* With `frames` of stereo noise to play. The second has the history of its whole capacity. */
rig rig_new_short(const tr_convolver_spec *spec, const tr_audio *response, size_t frames);
rig rig_new(const tr_convolver_spec *spec, const tr_audio *response, size_t frames);
void rig_free(rig *test);

/* Plays on up to frame `end`. */
void rig_play(rig *test, size_t end, size_t call_frames);

/* One side of the rig's input through `response`. The caller frees it. */
double *rig_answer(const rig *test, const tr_audio *response, size_t side);

/* The error of the worse side from frame `start` up to `end`. */
double rig_error_db(const rig *test, const tr_audio *response, size_t start, size_t end);

#endif
