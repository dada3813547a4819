#include "dsp/effects/fdn_design.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

#include <complex.h>

static double gain_at(tr_fdn_filter filter, double hz, double rate_hz)
{
    const double complex delay = cexp(-2.0 * M_PI * hz / rate_hz * (double complex)I);
    const double complex bass = (1.0 - filter.shelf_pole) / (1.0 - filter.shelf_pole * delay);

    return filter.loss.gain * (1.0 - filter.loss.pole) *
           cabs((1.0 + filter.lift * bass) / (1.0 - filter.loss.pole * delay));
}

static void a_loop_filter_gives_its_three_decay_times(void **state)
{
    const tr_fdn_settings settings = {
        .low_ratio = 1.5, .low_hz = 150.0, .high_ratio = 0.4, .high_hz = 7000.0};
    const double delay_s = 0.1;
    const tr_fdn_filter filter = tr_fdn_filter_for(&settings, 4.0, delay_s, 48000.0);

    (void)state;
    assert_near(tr_decay_time_s(delay_s, gain_at(filter, 0.0, 48000.0)), 6.0, 0.01);
    assert_near(tr_decay_time_s(delay_s, gain_at(filter, 700.0, 48000.0)), 4.0, 0.05);
    assert_near(tr_decay_time_s(delay_s, gain_at(filter, 7000.0, 48000.0)), 1.6, 0.01);
}

static double log_between(tr_random *random, double low, double high)
{
    /* A third of the draws fall at each limit. */
    return low * pow(high / low, tr_clamp(tr_random_between(random, -1.0, 2.0), 0.0, 1.0));
}

static void no_loop_filter_has_a_gain_of_one_anywhere(void **state)
{
    tr_random random = tr_random_seeded(3);

    (void)state;
    for (int trial = 0; trial < 3000; ++trial) {
        tr_fdn_settings settings = {.low_ratio = log_between(&random, 0.5, 3.0)};

        settings.low_hz = log_between(&random, 50.0, 400.0);
        settings.high_ratio = log_between(&random, 0.1, 1.0);
        settings.high_hz = log_between(&random, 2000.0, 16000.0);

        const double rate_hz = log_between(&random, 8000.0, 384000.0);
        const double rt_s = log_between(&random, 0.1, 80.0);
        const double delay_s = log_between(&random, 0.01, 0.6);
        const tr_fdn_filter filter = tr_fdn_filter_for(&settings, rt_s, delay_s, rate_hz);

        for (int octave = 1; octave < 18; ++octave) {
            assert_at_most(gain_at(filter, ldexp(rate_hz, -octave), rate_hz),
                           tr_decay_gain(delay_s, 3.5 * rt_s));
        }
    }
}

/* A least-squares line through the Schroeder curve of the envelope, sampled finely. */
static double decay_time_s(tr_fdn_envelope envelope, double top_db, double bottom_db)
{
    const int steps = 20000;
    const double step_s = 2.0 * envelope.late_rt_s / steps;
    double sums[5] = {0};
    double left = 0.0;

    for (int step = steps; step-- > 0;) {
        const double time_s = (step + 0.5) * step_s;
        const double late = tr_decay_gain(time_s, envelope.late_rt_s);

        left += step_s * tr_square(late + envelope.early * pow(late, TR_EARLY_SPEED));

        const double level_db = tr_power_to_db(left / tr_fdn_envelope_energy_s(envelope));
        const double terms[] = {1.0, time_s, level_db, time_s * time_s, time_s * level_db};

        for (size_t k = 0; k < TR_COUNT(sums) && level_db <= top_db && level_db >= bottom_db; ++k) {
            sums[k] += terms[k];
        }
    }
    return -60.0 * (sums[0] * sums[3] - sums[1] * sums[1]) /
           (sums[0] * sums[4] - sums[1] * sums[2]);
}

static void the_envelope_has_the_rt_and_edt_asked_for(void **state)
{
    const double rt_s = 2.0;

    (void)state;
    for (int tenths = 4; tenths <= 11; ++tenths) {
        const double edt_s = rt_s * tenths / 10.0;
        const tr_fdn_envelope envelope = tr_fdn_envelope_for(rt_s, edt_s, 0.0);

        assert_near(decay_time_s(envelope, -5.0, -35.0) / rt_s, 1.0, 0.005);
        assert_near(decay_time_s(envelope, 1.0, -10.0) / edt_s, 1.0, 0.01);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loop_filter_gives_its_three_decay_times),
        cmocka_unit_test(no_loop_filter_has_a_gain_of_one_anywhere),
        cmocka_unit_test(the_envelope_has_the_rt_and_edt_asked_for),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
