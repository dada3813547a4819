/* Memory that the audio thread streams through. */
#ifndef TR_DSP_CONVOLVER_PAGES_H
#define TR_DSP_CONVOLVER_PAGES_H

#include <stddef.h>

/*
 * Zeros that start on a cache line, with every page already faulted in. NULL when memory is short.
 * Released by free().
 */
void *tr_pages_new(size_t count, size_t size);

#endif
