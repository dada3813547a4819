/* Each set of vector loops that this processor runs, against plain C in double precision. */
#include "dsp/convolver/simd.h"

#include "base/cpu.h"
#include "base/maths.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

enum {
    ROOM = 2048, /* bins in each array */
    BINS = 3 * TR_SIMD_BINS,
    STRIDE = BINS + 5,
    SLOTS = 13,
};

static const double TOLERANCE = 2e-5; /* sums of some ten products of unit noise */
static const tr_tile TILE = {.runs = 3, .width = (size_t)2 * TR_SIMD_BINS, .stride = 50};

typedef struct {
    const tr_simd *simd;
    float complex *a;
    float complex *b;
    float complex *before; /* what `out` starts as */
    float complex *out;
} fixture;

static float complex *new_bins(uint64_t seed)
{
    return (float complex *)new_noise((size_t)2 * ROOM, 1.0, seed);
}

static int set_up(void **state, const tr_simd *simd)
{
    fixture *const made = must_allocate(1, sizeof(fixture));

    *made = (fixture){simd, new_bins(1), new_bins(2), new_bins(3), new_bins(3)};
    *state = made;
    return 0;
}

static int with_portable(void **state)
{
    return set_up(state, &tr_simd_portable);
}

static int with_best(void **state)
{
    return set_up(state, tr_simd_best(BINS));
}

static int with_avx2(void **state)
{
    return set_up(state, TR_WIDEST(tr_simd));
}

static int tear_down(void **state)
{
    fixture *const test = *state;

    free(test->a);
    free(test->b);
    free(test->before);
    free(test->out);
    free(test);
    return 0;
}

static double complex times(float complex a, float complex b)
{
    return (double complex)a * (double complex)b;
}

static void check_bin(float complex got, double complex want)
{
    assert_at_most(cabs((double complex)got - want), TOLERANCE);
}

static void twiddle_multiplies_a_tile_of_samples(void **state)
{
    const fixture *const test = *state;
    const float *const samples = (const float *)test->a + 1;
    const size_t bins = TILE.runs * TILE.width;

    test->simd->twiddle(samples, &TILE, test->b, test->out);
    for (size_t i = 0; i < bins; ++i) {
        check_bin(test->out[i],
                  times(samples[i / TILE.width * TILE.stride + i % TILE.width], test->b[i]));
    }
    check_bin(test->out[bins], (double complex)test->before[bins]);
}

static void untwiddle_adds_one_overlap_and_leaves_the_next(void **state)
{
    const fixture *const test = *state;
    float *const heard = (float *)test->out + 1;
    float *const carry = heard + ROOM;
    const float *const was_heard = (const float *)test->before + 1;
    const float *const carried = was_heard + ROOM;

    test->simd->untwiddle(test->a, test->b, &TILE, &(tr_overlap){heard, carry, carry});
    for (size_t i = 0; i < TILE.runs * TILE.stride; ++i) {
        const size_t bin = i / TILE.stride * TILE.width + i % TILE.stride;
        const double complex halves = times(test->a[bin], conjf(test->b[bin]));
        const bool inside = i % TILE.stride < TILE.width;

        assert_near(heard[i], inside ? creal(halves) + (double)carried[i] : (double)was_heard[i],
                    TOLERANCE);
        assert_near(carry[i], inside ? cimag(halves) : (double)carried[i], TOLERANCE);
    }
}

static void rotations_multiply_by_a_factor_or_its_conjugate(void **state)
{
    const fixture *const test = *state;

    test->simd->rotate(test->a, test->b, false, test->out, BINS);
    test->simd->rotate(test->a, test->b, true, test->out + STRIDE, BINS);
    for (size_t i = 0; i < BINS; ++i) {
        check_bin(test->out[i], times(test->a[i], test->b[i]));
        check_bin(test->out[STRIDE + i], times(test->a[i], conjf(test->b[i])));
    }
    check_bin(test->out[BINS], (double complex)test->before[BINS]);
}

/* Case `index` of SLOTS * SLOTS: every length of sum at every place in the ring. */
static tr_products products_for(const fixture *test, size_t index)
{
    memcpy(test->out, test->before, ROOM * sizeof(float complex));
    return (tr_products){test->a, test->b, STRIDE, SLOTS, index % SLOTS, index / SLOTS, BINS};
}

static void check_sum(const fixture *test, const tr_products *of, size_t ahead, bool added)
{
    const float complex *const before = test->before + ahead * STRIDE;
    const float complex *const got = test->out + ahead * STRIDE;

    for (size_t bin = 0; bin < BINS; ++bin) {
        double complex want = added ? (double complex)before[bin] : 0.0;

        for (size_t p = 0; p < of->partitions; ++p) {
            const size_t slot = (of->slot + SLOTS - ahead + p) % SLOTS;

            want += times(of->kernel[p * STRIDE + bin], of->history[slot * STRIDE + bin]);
        }
        check_bin(got[bin], want);
    }
    check_bin(got[BINS], (double complex)before[BINS]);
}

static void multiply_sums_round_the_ring(void **state)
{
    const fixture *const test = *state;

    for (size_t i = 0; i < (size_t)2 * SLOTS * (TR_AHEAD_BLOCKS + 1); ++i) {
        const tr_products products = products_for(test, i / 2);

        test->simd->multiply(&products, i % 2 ? test->out : NULL, test->out);
        check_sum(test, &products, 0, i % 2);
    }
}

static void multiply_ahead_sums_for_each_coming_block(void **state)
{
    const fixture *const test = *state;
    float complex *sums[TR_AHEAD_BLOCKS];

    for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
        sums[k] = test->out + k * STRIDE;
    }
    for (size_t i = 0; i < (size_t)2 * SLOTS * SLOTS; ++i) {
        const tr_products products = products_for(test, i / 2);

        test->simd->multiply_ahead(&products, i % 2, sums);
        for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
            check_sum(test, &products, k, i % 2);
        }
    }
}

static void the_choice_follows_the_processor(void **state)
{
    (void)state;
    assert_int_equal(tr_simd_best(TR_SIMD_BINS) != &tr_simd_portable, tr_cpu_has_avx2());
    assert_int_equal(tr_simd_best(BINS) != tr_simd_best(TR_SIMD_BINS), tr_cpu_has_avx512());
}

#define FOR_EACH_SET(test)                                     \
    {#test "_portable", test, with_portable, tear_down, NULL}, \
        {#test "_avx2", test, with_avx2, tear_down, NULL},     \
    {                                                          \
#test "_best", test, with_best, tear_down, NULL        \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOR_EACH_SET(twiddle_multiplies_a_tile_of_samples),
        FOR_EACH_SET(untwiddle_adds_one_overlap_and_leaves_the_next),
        FOR_EACH_SET(rotations_multiply_by_a_factor_or_its_conjugate),
        FOR_EACH_SET(multiply_sums_round_the_ring),
        FOR_EACH_SET(multiply_ahead_sums_for_each_coming_block),
        cmocka_unit_test(the_choice_follows_the_processor),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
