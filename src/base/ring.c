#include "base/ring.h"

#include "base/maths.h"
#include "base/resident.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct tr_ring {
    size_t item_size;
    size_t capacity;       /* a power of two */
    atomic_size_t written; /* both counts only grow, and wrap */
    atomic_size_t read;
    unsigned char items[];
};

tr_ring *tr_ring_new(size_t item_size, size_t capacity)
{
    const size_t slots = tr_power_of_two(capacity);
    tr_ring *const ring = tr_resident_new(sizeof(tr_ring) + slots * item_size);

    if (ring) {
        ring->item_size = item_size;
        ring->capacity = slots;
    }
    return ring;
}

void tr_ring_free(tr_ring *ring)
{
    free(ring);
}

size_t tr_ring_space(const tr_ring *ring)
{
    return ring->capacity - (atomic_load_explicit(&ring->written, memory_order_relaxed) -
                             atomic_load_explicit(&ring->read, memory_order_acquire));
}

void tr_ring_place(tr_ring *ring, size_t index, const void *item)
{
    const size_t position = atomic_load_explicit(&ring->written, memory_order_relaxed) + index;

    memcpy(ring->items + (position & (ring->capacity - 1)) * ring->item_size, item,
           ring->item_size);
}

void tr_ring_publish(tr_ring *ring, size_t count)
{
    const size_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);

    atomic_store_explicit(&ring->written, written + count, memory_order_release);
}

size_t tr_ring_write(tr_ring *ring, const void *items, size_t count)
{
    const size_t written = atomic_load_explicit(&ring->written, memory_order_relaxed);
    const size_t moved = tr_min_size(count, tr_ring_space(ring));
    const size_t slot = written & (ring->capacity - 1);
    const size_t before_wrap = tr_min_size(moved, ring->capacity - slot) * ring->item_size;

    memcpy(ring->items + slot * ring->item_size, items, before_wrap);
    memcpy(ring->items, (const unsigned char *)items + before_wrap,
           moved * ring->item_size - before_wrap);
    tr_ring_publish(ring, moved);
    return moved;
}

size_t tr_ring_waiting(const tr_ring *ring)
{
    return atomic_load_explicit(&ring->written, memory_order_acquire) -
           atomic_load_explicit(&ring->read, memory_order_relaxed);
}

size_t tr_ring_read(tr_ring *ring, void *items, size_t count)
{
    const size_t read = atomic_load_explicit(&ring->read, memory_order_relaxed);
    const size_t moved = tr_min_size(count, tr_ring_waiting(ring));

    if (moved == 0) {
        return 0;
    }

    const size_t slot = read & (ring->capacity - 1);
    const size_t before_wrap = tr_min_size(moved, ring->capacity - slot) * ring->item_size;

    memcpy(items, ring->items + slot * ring->item_size, before_wrap);
    memcpy((unsigned char *)items + before_wrap, ring->items,
           moved * ring->item_size - before_wrap);
    atomic_store_explicit(&ring->read, read + moved, memory_order_release);
    return moved;
}
