#include "dsp/arena.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE_BYTES = 64,
    HUGE_PAGE_BYTES = 2 << 20,
    CLEAR_STEP_BYTES = 512 << 10,
};

/* One allocation. Its pieces start at the next cache line. */
struct tr_arena_block {
    struct tr_arena_block *earlier;
    size_t bytes;
};

static size_t round_up(size_t bytes, size_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

static unsigned char *add_block(tr_arena *arena, size_t bytes)
{
    const size_t alignment = bytes < HUGE_PAGE_BYTES ? CACHE_LINE_BYTES : HUGE_PAGE_BYTES;
    void *memory = NULL;

    if (posix_memalign(&memory, alignment, bytes) != 0) {
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    /* Huge pages fault in sooner and spare the TLB. It is only advice, so a refusal is no error. */
    if (bytes >= HUGE_PAGE_BYTES) {
        (void)madvise(memory, bytes - bytes % HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    }
#endif
    struct tr_arena_block *const block = memset(memory, 0, bytes);

    block->earlier = arena->blocks;
    block->bytes = bytes;
    arena->blocks = block;
    return memory;
}

bool tr_arena_reserve(tr_arena *arena, size_t bytes)
{
    const size_t block_bytes = round_up(bytes, arena->packed ? HUGE_PAGE_BYTES : CACHE_LINE_BYTES);
    unsigned char *const block = add_block(arena, block_bytes);

    if (block) {
        arena->spare = block;
        arena->spare_bytes = block_bytes;
    }
    return block != NULL;
}

size_t tr_arena_bytes(size_t count, size_t size)
{
    return CACHE_LINE_BYTES + round_up(count * size, CACHE_LINE_BYTES);
}

/* The line before each piece also keeps pieces of a power of two out of the same cache sets. */
void *tr_arena_take(tr_arena *arena, size_t count, size_t size)
{
    const size_t bytes = tr_arena_bytes(count, size);

    if (bytes > arena->spare_bytes && !tr_arena_reserve(arena, bytes)) {
        return NULL;
    }
    arena->spare += bytes;
    arena->spare_bytes -= bytes;
    return arena->spare - bytes + CACHE_LINE_BYTES;
}

void tr_arena_release(tr_arena *arena)
{
    for (struct tr_arena_block *block = arena->blocks; block;) {
        struct tr_arena_block *const earlier = block->earlier;

        free(block);
        block = earlier;
    }
    *arena = (tr_arena){0};
}

bool tr_arena_clear_step(tr_arena *arena)
{
    const size_t from = arena->cleared_bytes;
    const size_t to = from + CLEAR_STEP_BYTES;
    size_t start = 0;

    for (struct tr_arena_block *block = arena->blocks; block; block = block->earlier) {
        const size_t first = tr_max_size(from, start + CACHE_LINE_BYTES);
        const size_t end = tr_min_size(to, start + block->bytes);

        if (first < end) {
            memset((unsigned char *)block + (first - start), 0, end - first);
        }
        start += block->bytes;
    }
    arena->cleared_bytes = to < start ? to : 0;
    return to >= start;
}
