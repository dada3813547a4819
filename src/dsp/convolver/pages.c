#include "dsp/convolver/pages.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    CACHE_LINE_BYTES = 64,
    HUGE_PAGE_BYTES = 2 << 20,
};

void *tr_pages_new(size_t count, size_t size)
{
    const size_t bytes = tr_max_size(count * size, 1);
    const size_t alignment = bytes < HUGE_PAGE_BYTES ? CACHE_LINE_BYTES : HUGE_PAGE_BYTES;
    void *pages = NULL;

    if (posix_memalign(&pages, alignment, bytes) != 0) {
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    /* Huge pages fault in sooner and spare the TLB. It is only advice, so a refusal is no error. */
    if (bytes >= HUGE_PAGE_BYTES) {
        (void)madvise(pages, bytes - bytes % HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    }
#endif
    return memset(pages, 0, bytes);
}
