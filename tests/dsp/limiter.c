#include "dsp/limiter.h"

#include "dsp/gain.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

enum {
    RATE_HZ = 48000
};

/* Runs a second of noise at `level`, and returns whether it came out untouched. */
static bool passes_untouched(tr_limiter *limiter, double level)
{
    float *const before = new_noise(RATE_HZ, level, 1);
    float *const sides[] = {new_noise(RATE_HZ, level, 1), new_noise(RATE_HZ, level, 1)};

    tr_limiter_run(limiter, sides, RATE_HZ, tr_peak(before, RATE_HZ));
    assert_at_most(tr_gain_to_db((double)tr_peak(sides[1], RATE_HZ)), -0.9999);

    const bool untouched = difference_db(sides[0], before, RATE_HZ) < -1000.0;

    free(before);
    free(sides[0]);
    free(sides[1]);
    return untouched;
}

static void it_holds_the_ceiling_and_is_transparent_again_afterwards(void **state)
{
    tr_limiter limiter = tr_limiter_at_rest(RATE_HZ);

    (void)state;
    assert_true(passes_untouched(&limiter, 0.17));
    assert_false(passes_untouched(&limiter, 10.0));
    assert_false(passes_untouched(&limiter, 0.17));
    assert_true(passes_untouched(&limiter, 0.17));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_holds_the_ceiling_and_is_transparent_again_afterwards),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
