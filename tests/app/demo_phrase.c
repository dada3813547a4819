#include "app/device/demo_phrase.h"

#include "base/maths.h"
#include "support/check.h"

/* The lag, from 150 down to 80 Hz, at which the first note is most like itself. */
static double first_pitch_hz(const tr_audio *phrase)
{
    const float *const samples = phrase->samples[0];
    double best = 0.0;
    size_t best_lag = 1;

    for (size_t lag = (size_t)phrase->rate_hz / 150; lag < (size_t)phrase->rate_hz / 80; ++lag) {
        double sum = 0.0;

        for (size_t i = 0; i < tr_frames(0.1, phrase->rate_hz); ++i) {
            sum += (double)(samples[i] * samples[i + lag]);
        }
        best_lag = sum > best ? lag : best_lag;
        best = fmax(best, sum);
    }
    return phrase->rate_hz / (double)best_lag;
}

static void it_starts_on_the_a_string_and_ends_in_a_rest_at_any_rate(void **state)
{
    static const double rates_hz[] = {TR_MIN_RATE_HZ, 44100, TR_MAX_RATE_HZ};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(rates_hz); ++i) {
        tr_audio *phrase = NULL;

        require_ok(tr_demo_phrase(rates_hz[i], &phrase, NULL));
        assert_near(first_pitch_hz(phrase), 110, 1);
        assert_between(tr_audio_peak(phrase), 0.2, 0.5);
        assert_near(phrase->samples[0][phrase->frames - 1], 0, 0);
        tr_audio_free(phrase);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_starts_on_the_a_string_and_ends_in_a_rest_at_any_rate),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
