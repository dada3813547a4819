/* Memory that the audio thread streams through, taken piece by piece and released all at once. */
#ifndef TR_DSP_CONVOLVER_ARENA_H
#define TR_DSP_CONVOLVER_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Start with zeros but for the first. */
typedef struct {
    /*
     * Pack small pieces into huge pages too, at the price of up to 2 MiB. A period then touches a
     * few pages and not dozens, which is what it pays for whenever the system flushes the TLB.
     */
    bool packed;
    struct tr_arena_block *runs;
    unsigned char *spare;
    size_t spare_bytes;
} tr_arena;

/* Zeros that start on a cache line, with every page already faulted in. NULL when memory is short.
 */
void *tr_arena_take(tr_arena *arena, size_t count, size_t size);
void tr_arena_release(tr_arena *arena);

#endif
