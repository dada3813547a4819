/* How a response is cut into stages of partitions, chosen by a model of what each costs. */
#ifndef TR_DSP_CONVOLVER_LAYOUT_H
#define TR_DSP_CONVOLVER_LAYOUT_H

#include "dsp/convolver/spec.h"

enum {
    TR_MAX_STAGES = 4,
    TR_TRUE_STEREO_CHANNELS = 4,
};

/*
 * The first stage, the head, starts at 0 and answers within the call. A later one starts at least a
 * partition in; whatever it starts later than that is the time that its work is spread over.
 */
typedef struct {
    size_t size;       /* of a partition: a power of two */
    size_t row_bins;   /* of its transform, and so of one step of its work */
    size_t offset;     /* of its first partition in the response: a multiple of the head's size */
    size_t partitions; /* at the capacity */
    size_t catch_up_frames; /* the time that a new kernel may take over each block that it missed */
    bool heavy;             /* too costly for a new kernel to do several blocks' work in one call */
} tr_stage_layout;

typedef struct {
    size_t channels;
    size_t capacity_frames;
    bool packed; /* see tr_arena */
    size_t stage_count;
    tr_stage_layout stages[TR_MAX_STAGES];
} tr_stack_layout;

/* The cheapest for a response like this one. Its samples are not read. */
tr_stack_layout tr_stack_choose(const tr_convolver_spec *spec, const tr_audio *response);

/* How many of the stage's partitions a response of this length reaches. */
size_t tr_stage_partitions(const tr_stage_layout *stage, size_t frames);

#endif
