#include "acoustics/playback/loudness.h"

#include "base/maths.h"
#include "support/check.h"

/* Of |1 + z^-D|^2, weighted by 1/f from 100 Hz to 8 kHz. */
static double comb_gain_db(double delay_s)
{
    double sum = 0.0;

    for (int i = 0; i < 10000; ++i) {
        sum += 2.0 + 2.0 * cos(2.0 * M_PI * delay_s * 100.0 * pow(80.0, (i + 0.5) / 10000));
    }
    return tr_power_to_db(sum / 10000);
}

static void the_gain_of_a_comb_is_its_pink_weighted_mean(void **state)
{
    static const double rates_hz[] = {44100, 48000, 96000};
    static const double delays_s[] = {0.0001, 0.0005, 0.002, 0.05};

    (void)state;
    for (size_t r = 0; r < TR_COUNT(rates_hz); ++r) {
        for (size_t d = 0; d < TR_COUNT(delays_s); ++d) {
            const size_t delay = tr_frames(delays_s[d], rates_hz[r]);
            tr_audio *comb = NULL;

            require_ok(tr_audio_new(rates_hz[r], 1, delay + 1, &comb, NULL));
            comb->samples[0][0] = comb->samples[0][delay] = 1.0F;
            assert_near(tr_gain_to_db(tr_pink_gain(comb)),
                        comb_gain_db((double)delay / rates_hz[r]), 0.7);
            tr_audio_free(comb);
        }
    }
}

static void both_inputs_of_true_stereo_add_up(void **state)
{
    tr_audio *response = NULL;

    (void)state;
    require_ok(tr_audio_new(48000, 4, 1, &response, NULL));
    response->samples[0][0] = response->samples[2][0] = 0.5F;
    assert_near(tr_pink_gain(response), M_SQRT1_2, 1e-9);
    tr_audio_free(response);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gain_of_a_comb_is_its_pink_weighted_mean),
        cmocka_unit_test(both_inputs_of_true_stereo_add_up),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
