#include "dsp/convolver/pages.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE_BYTES = 64,
    HUGE_PAGE_BYTES = 2 << 20,
};

/* One allocation. Its pieces start at the next cache line. */
struct tr_page_run {
    struct tr_page_run *earlier;
};

static size_t round_up(size_t bytes, size_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

static unsigned char *add_run(tr_pages *pages, size_t bytes)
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
    struct tr_page_run *const run = memset(memory, 0, bytes);

    run->earlier = pages->runs;
    pages->runs = run;
    return memory;
}

/* The line before each piece also keeps pieces of a power of two out of the same cache sets. */
void *tr_pages_take(tr_pages *pages, size_t count, size_t size)
{
    const size_t bytes = CACHE_LINE_BYTES + round_up(count * size, CACHE_LINE_BYTES);
    unsigned char *piece = pages->spare;

    if (bytes <= pages->spare_bytes) {
        pages->spare += bytes;
        pages->spare_bytes -= bytes;
        return piece + CACHE_LINE_BYTES;
    }

    const size_t run_bytes = pages->packed ? round_up(bytes, HUGE_PAGE_BYTES) : bytes;

    piece = add_run(pages, run_bytes);
    if (piece && run_bytes - bytes > pages->spare_bytes) {
        pages->spare = piece + bytes;
        pages->spare_bytes = run_bytes - bytes;
    }
    return piece ? piece + CACHE_LINE_BYTES : NULL;
}

void tr_pages_release(tr_pages *pages)
{
    for (struct tr_page_run *run = pages->runs; run;) {
        struct tr_page_run *const earlier = run->earlier;

        free(run);
        run = earlier;
    }
    *pages = (tr_pages){0};
}
