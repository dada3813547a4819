#include "base/ring.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

#include <pthread.h>
#include <sched.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    PAGES = 256,
    ITEMS = 50000,
    LONGEST_BURST = 23,
};

static void a_full_ring_takes_only_what_fits(void **state)
{
    tr_ring *const ring = tr_ring_new(1, 4);
    char got[8] = "";

    (void)state;
    assert_int_equal(tr_ring_write(ring, "abc", 3), 3);
    assert_int_equal(tr_ring_read(ring, got, 2), 2);
    assert_int_equal(tr_ring_write(ring, "defgh", 5), 3);
    assert_int_equal(tr_ring_space(ring), 0);
    assert_int_equal(tr_ring_read(ring, got, 7), 4);
    assert_string_equal(got, "cdef");
    tr_ring_free(ring);
}

static void *write_counts(void *ring)
{
    tr_random random = tr_random_seeded(1);
    size_t burst[LONGEST_BURST];

    for (size_t next = 0; next < ITEMS;) {
        const size_t count = tr_min_size(1 + tr_random_bits(&random) % LONGEST_BURST, ITEMS - next);

        for (size_t i = 0; i < count; ++i) {
            burst[i] = next + i;
        }
        next += tr_ring_write(ring, burst, count);
        if (tr_ring_space(ring) == 0) {
            sched_yield();
        }
    }
    return NULL;
}

static void items_cross_between_threads_once_and_in_order(void **state)
{
    tr_ring *const ring = tr_ring_new(sizeof(size_t), 512);
    size_t burst[LONGEST_BURST];
    size_t misplaced = 0;
    pthread_t writer;

    (void)state;
    require(pthread_create(&writer, NULL, write_counts, ring) == 0);
    for (size_t next = 0; next < ITEMS;) {
        const size_t count = tr_ring_read(ring, burst, 1 + next % LONGEST_BURST);

        for (size_t i = 0; i < count; ++i) {
            misplaced += burst[i] != next++;
        }
        if (count == 0) {
            sched_yield();
        }
    }
    pthread_join(writer, NULL);
    assert_int_equal(misplaced, 0);
    tr_ring_free(ring);
}

static void every_page_is_in_memory_before_it_is_used(void **state)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char resident[PAGES];
    tr_ring *const ring = tr_ring_new(page, PAGES);

    (void)state;
    require(ring && mincore((char *)ring - (uintptr_t)ring % page, PAGES * page, resident) == 0);
    for (size_t i = 0; i < PAGES; ++i) {
        assert_true(resident[i] & 1);
    }
    tr_ring_free(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_ring_takes_only_what_fits),
        cmocka_unit_test(every_page_is_in_memory_before_it_is_used),
        cmocka_unit_test(items_cross_between_threads_once_and_in_order),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
