#include "dsp/effects/delay_line.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

static void any_stretch_reads_back_as_written(void **state)
{
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (size_t longest = 0; longest < 200; longest += 13) {
        tr_arena arena = {0};
        tr_delay_line line = tr_delay_line_new(longest, &arena);

        require(!arena.failed);
        for (size_t written = 0; written < 3000;) {
            const size_t frames = 1 + tr_random_bits(&random) % TR_SPAN;
            const size_t back = frames + tr_random_bits(&random) % (longest + 1);
            float counts[TR_SPAN];

            for (size_t i = 0; i < frames; ++i) {
                counts[i] = (float)++written;
            }
            tr_delay_line_write(&line, counts, frames);
            for (size_t i = 0; i < frames; ++i) {
                const double want = fmax(0.0, (double)(written + 1 + i) - (double)back);

                assert_near(tr_delay_line_back(&line, back)[i], want, 0.0);
            }
        }
        tr_arena_release(&arena);
    }
}

static void a_tone_is_found_between_its_frames(void **state)
{
    const double turn = 2.0 * M_PI * 1000.0 / 48000.0;
    tr_random random = tr_random_seeded(2);
    tr_arena arena = {0};
    tr_delay_line line = tr_delay_line_new(50, &arena);

    (void)state;
    require(!arena.failed);
    for (int next = 1; next < 2000; ++next) {
        const float sample = (float)sin(turn * (next - 1));
        const double back = tr_random_between(&random, 2.0, 50.0);

        tr_delay_line_write(&line, &sample, 1);
        if (next > 60) {
            assert_near(tr_delay_line_between(&line, back), sin(turn * (next - back)), 1e-5);
        }
    }
    tr_arena_release(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_stretch_reads_back_as_written),
        cmocka_unit_test(a_tone_is_found_between_its_frames),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
