#include "base/cpu.h"

#include "support/check.h"

#include <float.h>

/* Through memory, so that the processor multiplies and not the compiler. */
static float product(float a, float b)
{
    volatile float factors[] = {a, b};
    volatile float result = factors[0] * factors[1];

    return result;
}

static void denormals_are_flushed_until_the_mode_is_restored(void **state)
{
    const float denormal = FLT_MIN / 4;

    (void)state;
#if !defined(__SSE2__) && !defined(__aarch64__) && !defined(__ARM_FP)
    skip();
#endif
    const uint64_t mode = tr_denormals_flush();
    const float flushed_result = product(FLT_MIN, 0.25f);
    const float flushed_operand = product(denormal, 1024.0f);

    tr_denormals_restore(mode);
    assert_true(flushed_result == 0.0f);
    assert_true(flushed_operand == 0.0f);
    assert_true(product(FLT_MIN, 0.25f) > 0.0f);
    assert_true(product(denormal, 1024.0f) == 256.0f * FLT_MIN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(denormals_are_flushed_until_the_mode_is_restored),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
