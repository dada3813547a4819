/* What can be wrong with the samples of a recording. */
#ifndef TR_ACOUSTICS_SWEEP_FAULTS_H
#define TR_ACOUSTICS_SWEEP_FAULTS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    TR_BREAK_NONE,
    TR_BREAK_GAP, /* a run of zeros */
    TR_BREAK_JUMP,
} tr_break_kind;

/*
 * Looks through the sound of a sweep for a gap or a jump, as lost samples leave one, and gives the
 * frame of the first. A click in the room or from a lossy codec looks like a jump.
 */
tr_break_kind tr_find_break(const float *samples, size_t frames, double rate_hz, size_t *frame);

#endif
