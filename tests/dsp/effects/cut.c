#include "dsp/effects/cut.h"

#include "support/check.h"

#include <complex.h>

enum {
    FRAMES = 1 << 15
};

static double gain_db_at(tr_cut cut, double hz)
{
    static float response[TR_SIDES][FRAMES];
    double complex sum = 0.0;

    for (size_t i = 0; i < FRAMES; ++i) {
        response[0][i] = response[1][i] = i == 0 ? 1.0F : 0.0F;
    }
    tr_cut_run(&cut, (float *const[]){response[0], response[1]}, FRAMES);
    assert_memory_equal(response[0], response[1], sizeof response[0]);
    for (size_t i = 0; i < FRAMES; ++i) {
        const double angle = 2.0 * M_PI * hz * (double)i / cut.rate_hz;

        sum += (double)response[0][i] * (cos(angle) + (double complex)I * sin(angle));
    }
    return tr_gain_to_db(cabs(sum));
}

static void cuts_have_the_butterworth_response(void **state)
{
    const double rates_hz[] = {8000.0, 48000.0, 384000.0};
    const double corner_hz = 800.0;

    (void)state;
    for (size_t r = 0; r < TR_COUNT(rates_hz); ++r) {
        for (int order = 1; order <= 2; ++order) {
            const tr_cut high = tr_cut_at(TR_HIGH_CUT, order == 2, corner_hz, rates_hz[r]);
            const tr_cut low = tr_cut_at(TR_LOW_CUT, order == 2, corner_hz, rates_hz[r]);

            for (int octave = -2; octave <= 2; ++octave) {
                const double hz = ldexp(corner_hz, octave);
                const double ratio =
                    tan(M_PI * hz / rates_hz[r]) / tan(M_PI * corner_hz / rates_hz[r]);

                assert_near(gain_db_at(high, hz), -tr_power_to_db(1 + pow(ratio, 2 * order)), 1e-3);
                assert_near(gain_db_at(low, hz), -tr_power_to_db(1 + pow(ratio, -2 * order)), 1e-3);
            }
        }
    }
}

static void a_cut_at_the_end_of_its_range_is_a_wire(void **state)
{
    (void)state;
    assert_near(gain_db_at(tr_cut_at(TR_LOW_CUT, true, TR_LOWEST_CUT_HZ, 48000.0), 5.0), 0.0, 1e-9);
    assert_near(gain_db_at(tr_cut_at(TR_HIGH_CUT, true, TR_OPEN_HZ, 96000.0), 4e4), 0.0, 1e-9);
    assert_near(gain_db_at(tr_cut_at(TR_HIGH_CUT, false, 4000.0, 8000.0), 3990.0), 0.0, 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts_have_the_butterworth_response),
        cmocka_unit_test(a_cut_at_the_end_of_its_range_is_a_wire),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
