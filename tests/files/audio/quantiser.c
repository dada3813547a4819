#include "files/audio/quantiser.h"

#include "base/maths.h"
#include "support/check.h"

enum {
    FRAMES = 100000,
    STEP_16 = 1 << 16,
};

static float in[FRAMES];
static int32_t out[FRAMES];

static void quantise_constant(tr_quantiser *quantiser, double steps, int32_t *result)
{
    for (size_t i = 0; i < FRAMES; ++i) {
        in[i] = (float)(steps * 0x1p-15);
    }
    tr_quantise(quantiser, in, result, 1, FRAMES);
}

/* Triangular dither adds 1/6 to the 1/12 of rounding, wherever the signal lies between steps. */
static void the_dithered_error_has_no_mean_and_a_power_of_a_quarter(void **state)
{
    static const double levels[] = {0.05, 0.25, 0.5, -1000.75};

    (void)state;
    for (size_t level = 0; level < TR_COUNT(levels); ++level) {
        tr_quantiser quantiser = tr_quantiser_for(16, 0);
        double mean = 0.0;
        double power = 0.0;

        quantise_constant(&quantiser, levels[level], out);
        for (size_t i = 0; i < FRAMES; ++i) {
            mean += ((double)out[i] / STEP_16 - levels[level]) / FRAMES;
            power += tr_square((double)out[i] / STEP_16 - levels[level]) / FRAMES;
        }
        assert_near(mean, 0.0, 0.01);
        assert_near(power, 0.25, 0.01);
    }
}

static void channels_have_unrelated_dither(void **state)
{
    static int32_t other[FRAMES];
    tr_quantiser left = tr_quantiser_for(16, 0);
    tr_quantiser right = tr_quantiser_for(16, 1);
    double covariance = 0.0;

    (void)state;
    quantise_constant(&left, 0.5, out);
    quantise_constant(&right, 0.5, other);
    for (size_t i = 0; i < FRAMES; ++i) {
        covariance +=
            ((double)out[i] / STEP_16 - 0.5) * ((double)other[i] / STEP_16 - 0.5) / FRAMES;
    }
    assert_near(covariance, 0.0, 0.005);
}

static void digital_silence_after_sound_is_silent(void **state)
{
    tr_quantiser quantiser = tr_quantiser_for(16, 0);

    (void)state;
    quantise_constant(&quantiser, 0.3, out);
    quantise_constant(&quantiser, 0.0, out);
    for (size_t i = 256; i < FRAMES; ++i) {
        require(out[i] == 0);
    }
}

static void no_sample_wraps(void **state)
{
    static const float samples[] = {1.0F, 1.5F, INFINITY, -1.0F, -1e30F, NAN};

    (void)state;
    for (unsigned bits = 16; bits <= 32; bits += 8) {
        const int32_t top = INT32_MAX - ((1 << (32 - bits)) - 1);
        const int32_t want[] = {top, top, top, INT32_MIN, INT32_MIN, 0};
        tr_quantiser quantiser = tr_quantiser_for(bits, 0);

        tr_quantise(&quantiser, samples, out, 1, TR_COUNT(samples));
        assert_memory_equal(out, want, sizeof want);
        assert_int_equal(quantiser.clipped, 3);
    }

    tr_quantiser quantiser = tr_quantiser_for(16, 0);

    quantise_constant(&quantiser, 32767.4, out);
    for (size_t i = 0; i < FRAMES; ++i) {
        require(out[i] >= 32766 * STEP_16);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_dithered_error_has_no_mean_and_a_power_of_a_quarter),
        cmocka_unit_test(channels_have_unrelated_dither),
        cmocka_unit_test(digital_silence_after_sound_is_silent),
        cmocka_unit_test(no_sample_wraps),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
