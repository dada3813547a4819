/* A buffer for the longest stereo block. A struct that holds one comes from tr_resident_new. */
#ifndef TR_DSP_BLOCK_H
#define TR_DSP_BLOCK_H

#include "base/bounds.h"
#include "base/resident.h"

#include <stdalign.h>

enum {
    TR_CACHE_LINE = 64,
    /* Buffers a whole number of pages apart would all compete for the same cache sets. */
    TR_BLOCK_STAGGER = 80,
};

typedef struct {
    alignas(TR_CACHE_LINE) float samples[TR_SIDES][TR_MAX_BLOCK + TR_BLOCK_STAGGER];
} tr_block;

#define TR_SIDES_OF(block) ((float *const[TR_SIDES]){(block).samples[0], (block).samples[1]})

/* Asks for memory that is about to be used, so that its cache misses overlap. */
static inline void tr_prefetch(const void *memory, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += TR_CACHE_LINE) {
        __builtin_prefetch((const char *)memory + at);
    }
}

/* C does not add const below the top level by itself. */
static inline const float *const *tr_read_only(float *const *sides)
{
    return (const float *const *)sides;
}

#endif
