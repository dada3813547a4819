/* Memory that the audio thread streams through, taken piece by piece and released all at once. */
#ifndef TR_DSP_ARENA_H
#define TR_DSP_ARENA_H

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>

/* Initialise to zero, and set `packed` if it is wanted. */
typedef struct {
    /*
     * Pack small pieces into huge pages too, at the price of up to 2 MiB. A period then touches a
     * few pages and not dozens, which is what it pays for whenever the system flushes the TLB.
     */
    bool packed;
    bool failed; /* memory was short for a piece, so one check serves them all */
    struct tr_arena_piece *latest;
    unsigned char *spare;
    size_t spare_bytes;
    size_t cleared_bytes; /* by a clearing that is under way */
} tr_arena;

/* Zeros that start on a cache line, with every page faulted in. NULL when memory is short. */
void *tr_arena_take(tr_arena *arena, size_t count, size_t size);

/* The same, for a piece that clearing zeroes. */
void *tr_arena_take_signal(tr_arena *arena, size_t count, size_t size);

/* What a piece takes, and room in one block for pieces that add up to `bytes`. */
size_t tr_arena_bytes(size_t count, size_t size);
void tr_arena_reserve(tr_arena *arena, size_t bytes);

/* A struct whose first member is the arena that holds it. NULL when memory is short. */
void *tr_arena_new(size_t bytes, bool packed);

/* Takes an arena, a struct from tr_arena_new, or NULL. */
void tr_arena_release(void *owner);

/* Zeroes all the signal; or its next part, and returns true after the last. */
TR_REALTIME void tr_arena_clear(tr_arena *arena);
TR_REALTIME bool tr_arena_clear_step(tr_arena *arena);

#endif
