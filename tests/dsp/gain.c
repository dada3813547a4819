#include "dsp/gain.h"

#include "dsp/effects/vector.h"
#include "support/check.h"

enum {
    FRAMES = 200
};

static void a_gain_glides_smoothly_and_ends_exactly(void **state)
{
    tr_glide gain = tr_glide_at(1.0F, 0.1, 1000.0);
    float ones[FRAMES];
    float out[TR_SIDES][FRAMES];

    (void)state;
    for (size_t i = 0; i < FRAMES; ++i) {
        ones[i] = 1.0F;
    }
    tr_glide_to(&gain, 0.3F);
    tr_gain_apply(&gain, (const float *const[]){ones, ones}, (float *const[]){out[0], out[1]},
                  FRAMES);

    /* A smoothstep is steepest in its middle, at 1.5 times the mean slope. */
    for (size_t i = 1; i < FRAMES; ++i) {
        assert_between(out[1][i - 1] - out[1][i], 0, 1.5 * 0.7 / 100 + 1e-6);
    }
    assert_near(out[0][49], 0.65, 1e-6);
    assert_near(out[0][99], 0.3F, 0);

    tr_gain_add(&gain, (const float *const[]){ones, ones}, (float *const[]){out[0], out[1]},
                FRAMES);
    assert_near(out[1][FRAMES - 1], 0.6F, 0);
}

static void the_peak_is_the_largest_magnitude_or_nan(void **state)
{
    float samples[] = {0.1F, -0.75F, 0.5F, -0.0F, 0.2F};

    (void)state;
    assert_near(tr_peak(samples, 5), 0.75, 0);
    samples[4] = -NAN;
    assert_true(isnan(tr_peak(samples, 5)));
}

static void every_set_of_loops_adds_at_any_length(void **state)
{
    const tr_block_kernels *const sets[] = {&tr_block_kernels_portable, TR_WIDEST(tr_block_kernels),
                                            TR_WIDEST_512(tr_block_kernels)};
    float *const noise = new_noise(FRAMES + 1, 1.0, 1);
    float sum[FRAMES];

    (void)state;
    for (size_t round = 0; round < TR_COUNT(sets) * FRAMES; ++round) {
        const size_t frames = round % FRAMES;

        memcpy(sum, noise, sizeof sum);
        sets[round / FRAMES]->scale(1.0F, true, noise + 1, sum, frames);
        for (size_t i = 0; i < FRAMES; ++i) {
            assert_near(sum[i], i < frames ? noise[i] + noise[i + 1] : noise[i], 0.0);
        }
    }
    free(noise);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_set_of_loops_adds_at_any_length),
        cmocka_unit_test(a_gain_glides_smoothly_and_ends_exactly),
        cmocka_unit_test(the_peak_is_the_largest_magnitude_or_nan),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
