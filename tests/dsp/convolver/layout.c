#include "dsp/convolver/layout.h"

#include "base/maths.h"
#include "base/random.h"
#include "dsp/convolver/simd.h"
#include "support/check.h"

enum {
    RATE_HZ = 48000
};

static tr_stack_layout choose(tr_convolver_spec spec, double seconds)
{
    const tr_audio response = {
        .rate_hz = RATE_HZ, .channels = 2, .frames = tr_frames(seconds, RATE_HZ)};

    return tr_stack_choose(&spec, &response);
}

static void stages_cover_the_capacity_and_are_never_late(void **state)
{
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (size_t round = 0; round < 300; ++round) {
        const tr_audio response = {
            .rate_hz = tr_random_between(&random, TR_MIN_RATE_HZ, TR_MAX_RATE_HZ),
            .channels = (size_t)1 << round % 3,
            .frames = (size_t)pow(10.0, tr_random_between(&random, 0.0, 7.0)),
        };
        const tr_convolver_spec spec = {
            .block_frames = (size_t)pow(2.0, tr_random_between(&random, -1.0, 14.0)),
            .capacity_frames = (size_t)pow(10.0, tr_random_between(&random, 0.0, 7.3)),
        };
        const tr_stack_layout layout = tr_stack_choose(&spec, &response);
        size_t end = 0;

        assert_between(layout.stage_count, 1, TR_MAX_STAGES);
        for (size_t i = 0; i < layout.stage_count; ++i) {
            const tr_stage_layout *const stage = &layout.stages[i];

            assert_int_equal(stage->offset, end);
            assert_at_least(stage->partitions, 1);
            assert_int_equal(stage->size, tr_power_of_two(stage->size));
            assert_int_equal(stage->size % stage->row_bins, 0);
            assert_int_equal(stage->row_bins / (stage->size / stage->row_bins) % TR_SIMD_BINS, 0);
            if (i > 0) {
                assert_between(stage->offset, stage->size, 2 * stage->size - 1);
            }
            end += stage->partitions * stage->size;
        }
        assert_at_least(end, tr_max_size(response.frames, spec.capacity_frames));
    }
}

static void uniform_is_one_stage_of_the_period(void **state)
{
    const tr_stack_layout layout =
        choose((tr_convolver_spec){256, TR_PARTITIONING_UNIFORM, 0, 0}, 2.0);

    (void)state;
    assert_int_equal(layout.stage_count, 1);
    assert_int_equal(layout.stages[0].size, 256);
    assert_int_equal(layout.stages[0].partitions, 375);
}

static void offline_is_one_large_stage(void **state)
{
    const tr_stack_layout layout = choose((tr_convolver_spec){0}, 4.0);

    (void)state;
    assert_int_equal(layout.stage_count, 1);
    assert_int_equal(layout.stages[0].size, TR_MAX_BLOCK);
}

static void a_long_stage_has_many_periods_for_its_work(void **state)
{
    const tr_stack_layout layout = choose((tr_convolver_spec){.block_frames = 64}, 10.0);
    const tr_stage_layout *const last = &layout.stages[layout.stage_count - 1];

    (void)state;
    assert_int_equal(layout.stages[0].size, 64);
    assert_at_least(last->size, 8192);
    assert_at_least(last->offset - last->size, 32 * 64);
}

static void a_short_response_that_may_grow_long_gets_stages_for_that(void **state)
{
    const tr_convolver_spec spec = {64, TR_PARTITIONING_AUTO, (size_t)TR_MAX_RESPONSE_S * RATE_HZ,
                                    0};
    const tr_stack_layout layout = choose(spec, 0.001);

    (void)state;
    assert_at_least(layout.stages[layout.stage_count - 1].size, 4096);
    assert_int_equal(tr_stage_partitions(&layout.stages[layout.stage_count - 1], 48), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stages_cover_the_capacity_and_are_never_late),
        cmocka_unit_test(uniform_is_one_stage_of_the_period),
        cmocka_unit_test(offline_is_one_large_stage),
        cmocka_unit_test(a_long_stage_has_many_periods_for_its_work),
        cmocka_unit_test(a_short_response_that_may_grow_long_gets_stages_for_that),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
