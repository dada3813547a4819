/* What can be wrong with the samples of a recording. */
#ifndef TR_ACOUSTICS_SWEEP_FAULTS_H
#define TR_ACOUSTICS_SWEEP_FAULTS_H

#include <stdbool.h>
#include <stddef.h>

/* Quieter than any microphone's own noise. */
bool tr_is_silent(const float *samples, size_t frames);

/* How many samples stick at full scale, or at a flat top below it. */
size_t tr_count_clipped(const float *samples, size_t frames);

/*
 * Looks through the sound of a sweep for a gap or a jump, as lost samples leave one, and gives the
 * frame of the first. A sharp click in the room looks the same.
 */
bool tr_find_dropout(const float *samples, size_t frames, double rate_hz, size_t *frame);

#endif
