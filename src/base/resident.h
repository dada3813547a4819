#ifndef TR_BASE_RESIDENT_H
#define TR_BASE_RESIDENT_H

#include <stdlib.h>
#include <string.h>

/*
 * Zeroed and aligned to a cache line, or NULL; release it with free(). Unlike calloc's, its pages
 * have been written to, so the audio thread takes no page fault when it first uses them.
 */
static inline void *tr_resident_new(size_t bytes)
{
    const size_t cache_line = 64;
    const size_t padded = (bytes / cache_line + 1) * cache_line;
    void *const memory = aligned_alloc(cache_line, padded);

    return memory ? memset(memory, 0, padded) : NULL;
}

#endif
