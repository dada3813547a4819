#include "dsp/fft.h"

#include "support/check.h"

#include <math.h>
#include <stdlib.h>

static void it_matches_the_sum_that_defines_it_and_inverts(void **state)
{
    float *const noise = new_noise(50, 1.0, 1);
    tr_fft *fft = NULL;

    (void)state;
    require_ok(tr_fft_new(60, &fft, NULL));
    tr_fft_load(fft, noise, 50);
    tr_fft_forward(fft);
    for (size_t k = 0; k < fft->bins; ++k) {
        double complex sum = 0.0;

        for (size_t n = 0; n < 50; ++n) {
            sum +=
                (double)noise[n] * cexp(-2.0 * M_PI * (double complex)I * (double)(k * n) / 60.0);
        }
        assert_at_most(cabs(fft->spectrum[k] - sum), 1e-11);
    }
    tr_fft_inverse(fft);
    assert_at_most(error_db(noise, fft->samples, 50), -250);
    tr_fft_free(fft);
    free(noise);
}

static void fast_sizes_are_the_next_even_ones_with_small_factors(void **state)
{
    const size_t sizes[][2] = {{1, 2}, {15, 16}, {97, 100}, {1025, 1080}, {48000, 48000}};

    (void)state;
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; ++i) {
        assert_int_equal(tr_fft_fast_size(sizes[i][0]), sizes[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_matches_the_sum_that_defines_it_and_inverts),
        cmocka_unit_test(fast_sizes_are_the_next_even_ones_with_small_factors),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
