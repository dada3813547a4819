/* How a response is cut into stages of partitions, chosen by a model of what each costs. */
#ifndef TR_DSP_CONVOLVER_LAYOUT_H
#define TR_DSP_CONVOLVER_LAYOUT_H

#include "base/audio.h"

enum {
    TR_MAX_STAGES = 4,
    TR_TRUE_STEREO_CHANNELS = 4,
};

typedef enum {
    TR_PARTITIONING_AUTO,    /* stages of growing size, from a cost model */
    TR_PARTITIONING_UNIFORM, /* one stage */
} tr_partitioning;

typedef struct {
    /*
     * The usual length of a call. Any other is right too, but costs more. 0 is offline: calls are
     * TR_MAX_BLOCK long, and work is not spread over them.
     */
    size_t block_frames;
    tr_partitioning partitioning;
    /*
     * The longest later response, or 0 if none is longer. Memory for it is taken only when it
     * comes, so it does not reach input that is over a quarter older than the responses before it
     * did.
     */
    size_t capacity_frames;
    /* How much later a response may start than the one before, and still reach all its input. */
    size_t shift_frames;
} tr_convolver_spec;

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
