#include "acoustics/sweep/passage.h"

#include "acoustics/sweep/stage.h"
#include "base/random.h"

enum {
    FRAMES = 2048
};

/* A chirp under a bell, worked out at each instant, so that any delay is exact. */
static void write_burst(float *samples, double delay)
{
    for (size_t i = 0; i < FRAMES; ++i) {
        const double time = (double)i - 0.5 * FRAMES - delay;

        samples[i] = (float)(exp(-tr_square(time / 150.0)) * sin(1.3 * time + 1e-3 * time * time));
    }
}

static tr_delay between_channels(const tr_audio *pair)
{
    tr_delay delay;

    require_ok(tr_delay_between((tr_passage){pair, 0, 0}, (tr_passage){pair, 1, 0}, FRAMES,
                                INFINITY, &delay, NULL));
    return delay;
}

static void any_delay_is_found_and_undone(void **state)
{
    tr_random random = tr_random_seeded(3);

    (void)state;
    for (int trial = 0; trial < 20; ++trial) {
        const double truth = tr_random_between(&random, -200.0, 200.0);
        tr_audio *const pair = new_silence(2, FRAMES);
        tr_audio *const later = new_silence(1, FRAMES);

        write_burst(pair->samples[0], 0.0);
        write_burst(pair->samples[1], truth);
        write_burst(later->samples[0], truth);

        const tr_delay delay = between_channels(pair);

        assert_near(delay.frames, truth, 1e-4);
        assert_near(delay.likeness, 1.0, 1e-4);
        require_ok(tr_advance(later, truth, NULL));
        assert_at_most(difference_db(later->samples[0], pair->samples[0], FRAMES), -100.0);
        tr_audio_free(later);
        tr_audio_free(pair);
    }
}

static void the_standard_error_covers_the_real_scatter(void **state)
{
    const int trials = 60;
    double squares = 0.0;

    (void)state;
    for (int trial = 0; trial < trials; ++trial) {
        tr_audio *const pair = new_silence(2, FRAMES);

        write_burst(pair->samples[0], 0.0);
        write_burst(pair->samples[1], 3.4);
        add_noise(pair, -30.0, (uint64_t)trial);

        const tr_delay delay = between_channels(pair);

        squares += tr_square((delay.frames - 3.4) / delay.deviation);
        tr_audio_free(pair);
    }
    assert_between(sqrt(squares / trials), 0.6, 1.4);
}

static void unrelated_sounds_and_silence_are_not_alike(void **state)
{
    tr_audio *const pair = new_silence(2, FRAMES);

    (void)state;
    assert_near(between_channels(pair).likeness, 0.0, 0.0);
    add_noise(pair, -20.0, 5);
    assert_at_most(between_channels(pair).likeness, 0.15);
    tr_audio_free(pair);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_delay_is_found_and_undone),
        cmocka_unit_test(the_standard_error_covers_the_real_scatter),
        cmocka_unit_test(unrelated_sounds_and_silence_are_not_alike),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
