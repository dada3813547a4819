#include "rig.h"

#include "base/maths.h"
#include "dsp/glide.h"
#include "support/check.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROMPT_FRAMES = RATE_HZ / 20, /* from an offer to the end of its fade, at a short period */
    LONGEST_CHANGE_FRAMES = 4 * TR_MAX_BLOCK,
};

static tr_kernel *new_kernel(const rig *test, const tr_audio *response)
{
    tr_kernel *kernel = NULL;

    require_ok(tr_kernel_new(test->convolver, response, &kernel, NULL));
    return kernel;
}

/* Plays on until the change is over. Returns how many kernels came back. */
static size_t finish_change(rig *test, size_t call_frames)
{
    size_t collected = 0;

    while (tr_convolver_is_changing(test->convolver)) {
        require(test->done + call_frames <= test->in->frames);
        rig_play(test, test->done + call_frames, call_frames);

        tr_kernel *const finished = tr_convolver_collect(test->convolver);

        collected += finished != NULL;
        tr_kernel_free(finished);
    }
    return collected;
}

/* Every sample is the old answer, the new one, or on an S-curve between them. */
static void check_fade(tr_partitioning partitioning, size_t taps)
{
    const size_t offered = 64 * (taps / 60);
    const size_t frames = offered + 30000;
    const size_t fade_frames = tr_frames(TR_GLIDE_S, RATE_HZ);
    const tr_convolver_spec spec = {64, partitioning, 2 * taps, 0};
    tr_audio *const before = new_noise_audio(2, taps, 1);
    tr_audio *const after = new_noise_audio(2, taps + taps / 4, 2);
    rig test = rig_new(&spec, before, frames);

    rig_play(&test, offered, 64);
    assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, after)));
    assert_int_equal(finish_change(&test, 1), 1);
    assert_at_most(test.done - offered, PROMPT_FRAMES);

    const size_t fade_start = test.done - fade_frames;

    rig_play(&test, frames, 64);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        double *const want = rig_answer(&test, before, side);
        double *const then = rig_answer(&test, after, side);

        for (size_t i = fade_start; i < frames; ++i) {
            const double x = fmin((double)(i + 1 - fade_start) / (double)fade_frames, 1.0);

            want[i] += (then[i] - want[i]) * x * x * (3.0 - 2.0 * x);
        }
        assert_at_most(
            error_db(test.out->samples[side] + offered, want + offered, frames - offered),
            ERROR_LIMIT_DB);
        free(want);
        free(then);
    }
    rig_free(&test);
    tr_audio_free(before);
    tr_audio_free(after);
}

static void a_change_is_one_smooth_and_prompt_fade(void **state)
{
    (void)state;
    check_fade(TR_PARTITIONING_AUTO, (size_t)4 * RATE_HZ);
    check_fade(TR_PARTITIONING_UNIFORM, 3000);
    check_fade(TR_PARTITIONING_UNIFORM, (size_t)3 * RATE_HZ);
}

/* All that was played fits the first history, which has wrapped, so none of it may be lost. */
static void check_growth(tr_convolver_spec spec, size_t taps, size_t call_frames, uint64_t seed)
{
    tr_random random = tr_random_seeded(seed);
    const size_t offered = 3 * taps + tr_random_bits(&random) % taps;
    const size_t frames = offered + 4 * taps + LONGEST_CHANGE_FRAMES;
    tr_audio *const before = new_noise_audio(2, taps, seed);
    tr_audio *const after = new_noise_audio(2, 3 * taps, seed + 1);
    rig test = rig_new_short(&spec, before, frames);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        memset(test.in->samples[side], 0, (offered - taps) * sizeof(float));
    }
    rig_play(&test, offered, call_frames);
    assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, after)));
    assert_int_equal(finish_change(&test, call_frames), 1);

    const size_t changed = test.done;

    rig_play(&test, frames, call_frames);
    assert_at_most(rig_error_db(&test, after, changed, frames), ERROR_LIMIT_DB);
    rig_free(&test);
    tr_audio_free(before);
    tr_audio_free(after);
}

static void the_history_grows_for_a_longer_response_and_keeps_what_rings(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 4; ++seed) {
        check_growth((tr_convolver_spec){64, TR_PARTITIONING_AUTO, 200000, 0}, 30000, 1 + 41 * seed,
                     seed);
        check_growth((tr_convolver_spec){64, TR_PARTITIONING_UNIFORM, 20000, 0}, 3000, 16 * seed,
                     seed);
    }
}

/* The input that it needs came long before the first response had any use for it. */
static void a_response_that_starts_later_reaches_the_input_before_it(void **state)
{
    (void)state;
    for (size_t shift = 3000; shift < 30000; shift *= 2) {
        const size_t taps = 4000;
        const size_t frames = 4 * shift + LONGEST_CHANGE_FRAMES;
        const tr_convolver_spec spec = {64, TR_PARTITIONING_AUTO, taps + shift, shift};
        tr_audio *const before = new_noise_audio(2, taps, shift);
        tr_audio *const after = new_noise_audio(2, taps + shift, shift + 1);
        rig test = rig_new_short(&spec, before, frames);

        rig_play(&test, 2 * shift, 64);
        assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, after)));
        assert_int_equal(finish_change(&test, 64), 1);

        const size_t changed = test.done;

        rig_play(&test, frames, 64);
        assert_at_most(rig_error_db(&test, after, changed, frames), ERROR_LIMIT_DB);
        rig_free(&test);
        tr_audio_free(before);
        tr_audio_free(after);
    }
}

/* Changes fall anywhere in each stage's cycle, and switch whole stages on and off. */
static void check_random_changes(tr_convolver_spec spec, size_t channels, uint64_t seed)
{
    const size_t lengths[] = {spec.capacity_frames / 3, spec.capacity_frames, 1, 700};
    const size_t changes = 16;
    const size_t longest_wait = 20000;
    tr_audio *responses[TR_COUNT(lengths)];
    double *answers[TR_COUNT(lengths)];
    tr_random random = tr_random_seeded(seed);

    for (size_t i = 0; i < TR_COUNT(lengths); ++i) {
        responses[i] = new_noise_audio(channels, lengths[i], seed + i);
    }

    rig test = rig_new(&spec, responses[0], changes * (longest_wait + LONGEST_CHANGE_FRAMES));

    for (size_t i = 0; i < TR_COUNT(lengths); ++i) {
        answers[i] = rig_answer(&test, responses[i], 1);
    }
    rig_play(&test, 1, 1);
    for (size_t change = 0; change < changes; ++change) {
        const size_t pick = tr_random_bits(&random) % TR_COUNT(lengths);

        assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, responses[pick])));
        assert_int_equal(finish_change(&test, 1 + tr_random_bits(&random) % 300), 1);

        const size_t start = test.done;
        const size_t wait = (size_t)tr_random_between(&random, 500.0, (double)longest_wait);

        rig_play(&test, start + wait, RANDOM_CALLS);
        assert_at_most(error_db(test.out->samples[1] + start, answers[pick] + start, wait),
                       ERROR_LIMIT_DB);
    }
    for (size_t i = 0; i < TR_COUNT(lengths); ++i) {
        tr_audio_free(responses[i]);
        free(answers[i]);
    }
    rig_free(&test);
}

static void a_new_response_hears_all_that_was_played_before_it(void **state)
{
    (void)state;
    check_random_changes((tr_convolver_spec){64, TR_PARTITIONING_AUTO, 400000, 0}, 2, 10);
    check_random_changes((tr_convolver_spec){16, TR_PARTITIONING_AUTO, 30000, 0}, 4, 20);
    check_random_changes((tr_convolver_spec){441, TR_PARTITIONING_AUTO, 150000, 0}, 1, 30);
    check_random_changes((tr_convolver_spec){256, TR_PARTITIONING_UNIFORM, 8000, 0}, 2, 40);
    check_random_changes((tr_convolver_spec){0, TR_PARTITIONING_AUTO, 150000, 0}, 2, 50);
}

static void only_the_last_offer_during_a_fade_is_played(void **state)
{
    const size_t frames = 30000;
    tr_audio *const first = new_noise_audio(1, 9000, 1);
    tr_audio *const last = new_noise_audio(1, 8000, 2);
    rig test = rig_new(&(tr_convolver_spec){.block_frames = 64}, first, frames);
    tr_kernel *const skipped = new_kernel(&test, first);

    (void)state;
    assert_false(tr_convolver_is_changing(test.convolver));
    rig_play(&test, 64, 64);
    assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, first)));
    rig_play(&test, 640, 64);
    assert_null(tr_convolver_submit(test.convolver, skipped));
    assert_ptr_equal(tr_convolver_submit(test.convolver, new_kernel(&test, last)), skipped);

    /* Nothing is collected here, so the second change has to wait. */
    rig_play(&test, 10000, 64);
    assert_at_most(rig_error_db(&test, first, 0, test.done), ERROR_LIMIT_DB);
    assert_int_equal(finish_change(&test, 64), 2);

    const size_t changed = test.done;

    rig_play(&test, frames, 64);
    assert_at_most(rig_error_db(&test, last, changed, frames), ERROR_LIMIT_DB);

    tr_kernel_free(skipped);
    rig_free(&test);
    tr_audio_free(first);
    tr_audio_free(last);
}

/* The sides are equal but for one frame in about `apart`. */
static void make_nearly_mono(rig *test, size_t apart)
{
    float *const *const in = test->in->samples;

    memcpy(in[1], in[0], test->in->frames * sizeof(float));
    for (size_t i = 0; i < test->in->frames; i += 1 + tr_random_bits(&test->random) % (2 * apart)) {
        in[1][i] = 0.5F;
    }
}

/* A change to a longer response is played to its end, or is cut short by clearing. */
static void check_nearly_mono_change(uint64_t seed)
{
    const size_t periods[] = {16, 48, 64, 256};
    const size_t channels[] = {1, 1, 2, 4};
    tr_random random = tr_random_seeded(seed);
    const size_t taps = (size_t)pow(10.0, tr_random_between(&random, 2.0, 4.0));
    const size_t frames = 12 * taps + LONGEST_CHANGE_FRAMES;
    const tr_convolver_spec spec = {periods[seed % TR_COUNT(periods)], .capacity_frames = 3 * taps};
    const bool clears = seed % 3 == 0;
    tr_audio *const before = new_noise_audio(channels[seed / 4 % TR_COUNT(channels)], taps, seed);
    tr_audio *const after = new_noise_audio(before->channels, 3 * taps, seed + 1);
    rig test = clears ? rig_new_short(&spec, before, frames) : rig_new(&spec, before, frames);

    make_nearly_mono(&test, 4 * taps);
    rig_play(&test, 2 * taps + tr_random_bits(&random) % (2 * taps), RANDOM_CALLS);
    assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, after)));
    if (clears) {
        rig_play(&test, test.done + (size_t)pow(2000.0, tr_random_between(&random, 0.0, 1.0)), 7);
        while (!tr_convolver_clear_step(test.convolver)) {
        }
        assert_false(tr_convolver_is_changing(test.convolver));
        test.done = 0;
    } else {
        assert_int_equal(finish_change(&test, spec.block_frames), 1);
    }

    const size_t start = test.done;

    rig_play(&test, frames, seed % 5 < 2 ? spec.block_frames : RANDOM_CALLS);
    assert_at_most(rig_error_db(&test, after, start, frames), ERROR_LIMIT_DB);
    rig_free(&test);
    tr_audio_free(before);
    tr_audio_free(after);
}

static void sides_may_part_and_meet_around_a_change_or_a_clearing(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 16; ++seed) {
        check_nearly_mono_change(seed);
    }
}

static void *play_to_the_end(void *context)
{
    rig *const test = context;

    rig_play(test, test->in->frames, 64);
    return NULL;
}

static void kernels_are_built_while_it_runs(void **state)
{
    tr_audio *const response = new_noise_audio(2, 200000, 1);
    rig test = rig_new(&(tr_convolver_spec){.block_frames = 64}, response, 300000);
    pthread_t player;

    (void)state;
    require(pthread_create(&player, NULL, play_to_the_end, &test) == 0);
    for (size_t i = 0; i < 5; ++i) {
        tr_kernel_free(new_kernel(&test, response));
    }
    require(pthread_join(player, NULL) == 0);
    assert_at_most(rig_error_db(&test, response, 0, test.done), ERROR_LIMIT_DB);

    /* Freeing takes both a kernel in mid-fade and a waiting one with it. */
    test.done = 0;
    assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, response)));
    rig_play(&test, 640, 64);
    assert_null(tr_convolver_submit(test.convolver, new_kernel(&test, response)));
    rig_free(&test);
    tr_audio_free(response);
}

static void a_response_that_does_not_fit_is_refused(void **state)
{
    tr_audio *const response = new_noise_audio(2, 100, 1);
    tr_audio *const longer = new_noise_audio(2, 201, 2);
    tr_audio *const mono = new_noise_audio(1, 100, 3);
    rig test = rig_new(&(tr_convolver_spec){.capacity_frames = 200}, response, 1);
    tr_kernel *kernel = NULL;

    (void)state;
    assert_int_equal(tr_kernel_new(test.convolver, longer, &kernel, NULL), TR_ERR_LIMIT);
    assert_int_equal(tr_kernel_new(test.convolver, mono, &kernel, NULL), TR_ERR_VALUE);
    assert_null(kernel);
    rig_free(&test);
    tr_audio_free(response);
    tr_audio_free(longer);
    tr_audio_free(mono);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_change_is_one_smooth_and_prompt_fade),
        cmocka_unit_test(a_response_that_starts_later_reaches_the_input_before_it),
        cmocka_unit_test(the_history_grows_for_a_longer_response_and_keeps_what_rings),
        cmocka_unit_test(a_new_response_hears_all_that_was_played_before_it),
        cmocka_unit_test(only_the_last_offer_during_a_fade_is_played),
        cmocka_unit_test(sides_may_part_and_meet_around_a_change_or_a_clearing),
        cmocka_unit_test(kernels_are_built_while_it_runs),
        cmocka_unit_test(a_response_that_does_not_fit_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
