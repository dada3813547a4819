#include "rig.h"

#include "base/maths.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

static void check_case(tr_convolver_spec spec, size_t channels, size_t taps, size_t call_frames)
{
    tr_audio *const response = new_noise_audio(channels, taps, taps);
    const size_t frames = taps + taps / 4 + 20000;
    rig test = rig_new(&spec, response, frames);

    rig_play(&test, frames, call_frames);
    assert_at_most(rig_error_db(&test, response, 0, frames), ERROR_LIMIT_DB);
    rig_free(&test);
    tr_audio_free(response);
}

static void matches_direct_convolution(void **state)
{
    const size_t frames = 5000;
    tr_audio *const response = new_noise_audio(4, 2500, 1);
    rig test = rig_new(&(tr_convolver_spec){.block_frames = 16}, response, frames);
    double *const want = must_allocate(frames, sizeof(double));

    (void)state;
    rig_play(&test, frames, 16);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t i = 0; i < frames; ++i) {
            want[i] = 0.0;
            for (size_t tap = 0; tap <= i && tap < response->frames; ++tap) {
                for (size_t from = 0; from < TR_SIDES; ++from) {
                    want[i] += (double)test.in->samples[from][i - tap] *
                               (double)response->samples[2 * from + side][tap];
                }
            }
        }
        assert_at_most(error_db(test.out->samples[side], want, frames), ERROR_LIMIT_DB);
    }
    free(want);
    rig_free(&test);
    tr_audio_free(response);
}

static void any_period_gives_the_same_sound(void **state)
{
    const size_t periods[] = {1, 7, 48, 64, 104, 256, 441, 1024, 4096, TR_MAX_BLOCK};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(periods); ++i) {
        check_case((tr_convolver_spec){.block_frames = periods[i]}, 2, 60001, periods[i]);
    }
}

static void responses_may_end_anywhere_in_a_partition(void **state)
{
    const size_t lengths[] = {1, 2, 63, 64, 65, 703, 704, 705, 769, 2400, 8192, 8193};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(lengths); ++i) {
        check_case((tr_convolver_spec){.block_frames = 64}, 1, lengths[i], 64);
        check_case((tr_convolver_spec){0}, 2, lengths[i], TR_MAX_BLOCK);
    }
}

static void random_layouts_take_calls_of_random_lengths(void **state)
{
    const size_t channels[] = {1, 2, 4};
    tr_random random = tr_random_seeded(7);

    (void)state;
    for (size_t i = 0; i < 30; ++i) {
        const size_t taps = (size_t)pow(10.0, tr_random_between(&random, 2.0, 5.3));
        const tr_convolver_spec spec = {
            .block_frames = (size_t)pow(2.0, tr_random_between(&random, -1.0, 13.0)),
            .capacity_frames = i % 2 * 5 * taps,
        };

        check_case(spec, channels[i % TR_COUNT(channels)], taps, RANDOM_CALLS);
    }
}

static void thousands_of_uniform_partitions_stay_accurate(void **state)
{
    tr_convolver_spec spec = {.block_frames = 32, .partitioning = TR_PARTITIONING_UNIFORM};

    (void)state;
    check_case(spec, 2, 70000, 32);
    spec.block_frames = 441;
    check_case(spec, 4, 30000, 441);
    spec.block_frames = 0;
    check_case(spec, 2, 150000, TR_MAX_BLOCK);
}

static void the_longest_response_stays_accurate(void **state)
{
    (void)state;
    check_case((tr_convolver_spec){.block_frames = 64}, 1, (size_t)TR_MAX_RESPONSE_S * RATE_HZ, 64);
}

static void the_portable_loops_are_as_accurate(void **state)
{
    (void)state;
    require(setenv("TAILROOM_SIMD", "portable", 1) == 0);
    check_case((tr_convolver_spec){.block_frames = 64}, 4, 200000, RANDOM_CALLS);
    require(unsetenv("TAILROOM_SIMD") == 0);
}

/* Equal sides are worked on once. They part for one frame, and later for good. */
static void sides_may_become_equal_and_part_again(void **state)
{
    const size_t channels[] = {1, 1, 2, 4};
    const size_t frames = 120000;

    (void)state;
    for (size_t i = 0; i < 2 * TR_COUNT(channels); ++i) {
        tr_audio *const response = new_noise_audio(channels[i / 2], i < 2 ? 300 : 15000, i);
        rig test = rig_new(&(tr_convolver_spec){.block_frames = 32}, response, frames);
        float *const *const in = test.in->samples;

        memcpy(in[1] + 1000, in[0] + 1000, 100000 * sizeof(float));
        in[1][50001] = 0.5F;
        rig_play(&test, frames, i % 2 == 0 ? 32 : RANDOM_CALLS);
        assert_at_most(rig_error_db(&test, response, 0, frames), ERROR_LIMIT_DB);
        rig_free(&test);
        tr_audio_free(response);
    }
}

static void equal_runs_are_equal_to_the_bit(void **state)
{
    const size_t frames = 100000;
    tr_audio *const response = new_noise_audio(2, 90000, 2);
    rig first = rig_new(&(tr_convolver_spec){0}, response, frames);
    rig second = rig_new(&(tr_convolver_spec){0}, response, frames);

    (void)state;
    rig_play(&first, frames, TR_MAX_BLOCK);
    rig_play(&second, frames, TR_MAX_BLOCK);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        assert_memory_equal(first.out->samples[side], second.out->samples[side],
                            frames * sizeof(float));
    }
    rig_free(&first);
    rig_free(&second);
    tr_audio_free(response);
}

static void a_bad_sample_spoils_only_its_own_side_and_passes(void **state)
{
    const size_t frames = 60000;
    const size_t recovered = 40000;
    tr_audio *const response = new_noise_audio(2, 20000, 3);
    rig test = rig_new(&(tr_convolver_spec){.block_frames = 64}, response, frames);
    double *const right = rig_answer(&test, response, 1);

    (void)state;
    test.in->samples[0][100] = NAN;
    rig_play(&test, frames, 48);
    test.in->samples[0][100] = 0.0F;
    assert_at_most(error_db(test.out->samples[1], right, frames), ERROR_LIMIT_DB);
    assert_at_most(rig_error_db(&test, response, recovered, frames), ERROR_LIMIT_DB);
    free(right);
    rig_free(&test);
    tr_audio_free(response);
}

static void an_empty_response_gives_silence(void **state)
{
    tr_audio *const response = new_noise_audio(2, 0, 4);
    rig test = rig_new(&(tr_convolver_spec){.block_frames = 64}, response, 1000);

    (void)state;
    test.out->samples[0][500] = 1.0F;
    rig_play(&test, 1000, 100);
    assert_near(tr_audio_peak(test.out), 0.0, 0.0);
    rig_free(&test);
    tr_audio_free(response);
}

static void three_channels_are_refused(void **state)
{
    tr_audio *const response = new_noise_audio(3, 10, 5);
    tr_convolver *convolver = NULL;
    tr_error error;

    (void)state;
    assert_int_equal(tr_convolver_new(&(tr_convolver_spec){0}, response, &convolver, &error),
                     TR_ERR_FORMAT);
    assert_null(convolver);
    assert_contains(error.message, "1, 2 or 4");
    tr_audio_free(response);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_direct_convolution),
        cmocka_unit_test(any_period_gives_the_same_sound),
        cmocka_unit_test(responses_may_end_anywhere_in_a_partition),
        cmocka_unit_test(random_layouts_take_calls_of_random_lengths),
        cmocka_unit_test(thousands_of_uniform_partitions_stay_accurate),
        cmocka_unit_test(the_longest_response_stays_accurate),
        cmocka_unit_test(the_portable_loops_are_as_accurate),
        cmocka_unit_test(sides_may_become_equal_and_part_again),
        cmocka_unit_test(equal_runs_are_equal_to_the_bit),
        cmocka_unit_test(a_bad_sample_spoils_only_its_own_side_and_passes),
        cmocka_unit_test(an_empty_response_gives_silence),
        cmocka_unit_test(three_channels_are_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
