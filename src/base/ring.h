/* A wait-free queue of fixed-size items between one writing and one reading thread. */
#ifndef TR_BASE_RING_H
#define TR_BASE_RING_H

#include <tailroom/status.h>

#include <stddef.h>

typedef struct tr_ring tr_ring;

/* Holds at least `capacity` items. NULL when memory is short. */
tr_ring *tr_ring_new(size_t item_size, size_t capacity);
void tr_ring_free(tr_ring *ring);

/* The writing thread. Writes as many of the items as fit, and returns how many. */
TR_REALTIME size_t tr_ring_write(tr_ring *ring, const void *items, size_t count);
TR_REALTIME size_t tr_ring_space(const tr_ring *ring);

/* The same in steps: item `index` of a batch that fits, and then all `count` of them at once. */
TR_REALTIME void tr_ring_place(tr_ring *ring, size_t index, const void *item);
TR_REALTIME void tr_ring_publish(tr_ring *ring, size_t count);

/* The reading thread. Reads up to `count` items, and returns how many. */
TR_REALTIME size_t tr_ring_read(tr_ring *ring, void *items, size_t count);
TR_REALTIME size_t tr_ring_waiting(const tr_ring *ring);

#endif
