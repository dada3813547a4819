#include "dsp/arena.h"

#include "base/maths.h"
#include "dsp/block.h"

#include <sys/mman.h>

enum {
    HUGE_PAGE_BYTES = 2 << 20,
    CLEAR_STEP_BYTES = 512 << 10,
};

/* The cache line before a piece. It also keeps pieces of a power of two in different cache sets. */
typedef struct tr_arena_piece {
    struct tr_arena_piece *earlier;
    size_t signal_bytes;
    bool starts_block;
} piece;

static size_t round_up(size_t bytes, size_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

size_t tr_arena_bytes(size_t count, size_t size)
{
    return TR_CACHE_LINE + round_up(count * size, TR_CACHE_LINE);
}

/* A block starts with the header of its first piece. */
void tr_arena_reserve(tr_arena *arena, size_t bytes)
{
    const size_t block_bytes = round_up(bytes, arena->packed ? HUGE_PAGE_BYTES : TR_CACHE_LINE);
    const size_t alignment = block_bytes < HUGE_PAGE_BYTES ? TR_CACHE_LINE : HUGE_PAGE_BYTES;
    void *block = NULL;

    if (arena->failed || posix_memalign(&block, alignment, block_bytes) != 0) {
        arena->failed = true;
        return;
    }
#ifdef MADV_HUGEPAGE
    /* Huge pages fault in sooner and spare the TLB. It is only advice, so a refusal is no error. */
    if (block_bytes >= HUGE_PAGE_BYTES) {
        (void)madvise(block, block_bytes - block_bytes % HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    }
#endif
    arena->spare = memset(block, 0, block_bytes);
    arena->spare_bytes = block_bytes;
    *(piece *)block = (piece){arena->latest, .starts_block = true};
    arena->latest = block;
}

void *tr_arena_take(tr_arena *arena, size_t count, size_t size)
{
    const size_t bytes = tr_arena_bytes(count, size);

    if (!arena->spare || bytes > arena->spare_bytes) {
        tr_arena_reserve(arena, bytes);
    }
    if (arena->failed) {
        return NULL;
    }

    piece *const taken = (piece *)arena->spare;

    taken->earlier = taken->starts_block ? taken->earlier : arena->latest;
    arena->latest = taken;
    arena->spare += bytes;
    arena->spare_bytes -= bytes;
    return (unsigned char *)taken + TR_CACHE_LINE;
}

void *tr_arena_take_signal(tr_arena *arena, size_t count, size_t size)
{
    void *const memory = tr_arena_take(arena, count, size);

    if (memory) {
        arena->latest->signal_bytes = count * size;
    }
    return memory;
}

void *tr_arena_new(size_t bytes, bool packed)
{
    tr_arena arena = {.packed = packed};
    tr_arena *const owner = tr_arena_take(&arena, 1, bytes);

    if (owner) {
        *owner = arena;
    }
    return owner;
}

void tr_arena_release(void *owner)
{
    const tr_arena *const arena = owner;

    for (piece *next = arena ? arena->latest : NULL; next;) {
        piece *const released = next;

        next = released->earlier;
        if (released->starts_block) {
            free(released);
        }
    }
}

bool tr_arena_clear_step(tr_arena *arena)
{
    const size_t from = arena->cleared_bytes;
    const size_t to = from + CLEAR_STEP_BYTES;
    size_t start = 0;

    for (piece *each = arena->latest; each; each = each->earlier) {
        const size_t first = tr_max_size(from, start);
        const size_t end = tr_min_size(to, start + each->signal_bytes);

        if (first < end) {
            memset((unsigned char *)each + TR_CACHE_LINE + (first - start), 0, end - first);
        }
        start += each->signal_bytes;
    }
    arena->cleared_bytes = to < start ? to : 0;
    return to >= start;
}

void tr_arena_clear(tr_arena *arena)
{
    while (!tr_arena_clear_step(arena)) {
    }
}
