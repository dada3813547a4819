#include "cli/work_memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE_BYTES = 2 << 20,
    HEAP_BYTES = 256 << 20, /* of addresses; only what is touched takes memory */
    LARGE_BLOCK_BYTES = 256 << 10,
};

void tr_work_memory_prepare(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_BYTES);

    char *const heap = malloc(HEAP_BYTES);

    if (heap) {
        madvise(heap + -(uintptr_t)heap % HUGE_PAGE_BYTES, HEAP_BYTES - HUGE_PAGE_BYTES,
                MADV_HUGEPAGE);
        free(heap);
    }
#endif
}

void tr_live_memory_prepare(void)
{
#if defined(__GLIBC__)
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
#endif
}
