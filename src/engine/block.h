/* Room for the longest stereo block. */
#ifndef TR_ENGINE_BLOCK_H
#define TR_ENGINE_BLOCK_H

#include "base/bounds.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

enum {
    TR_CACHE_LINE = 64,
    /* Buffers a whole number of pages apart would all compete for the same cache sets. */
    TR_BLOCK_STAGGER = 80,
};

typedef struct {
    alignas(TR_CACHE_LINE) float samples[TR_SIDES][TR_MAX_BLOCK + TR_BLOCK_STAGGER];
} tr_block;

#define TR_SIDES_OF(block) ((float *const[TR_SIDES]){(block).samples[0], (block).samples[1]})

/* C does not add const below the top level by itself. */
static inline const float *const *tr_read_only(float *const *sides)
{
    return (const float *const *)sides;
}

/* Zeroed memory for a struct that holds blocks, with every page touched. NULL when it is short. */
static inline void *tr_allocate_with_blocks(size_t size)
{
    void *const memory = aligned_alloc(TR_CACHE_LINE, size);

    return memory ? memset(memory, 0, size) : NULL;
}

#endif
