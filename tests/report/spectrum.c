#include "report/spectrum.h"

#include "base/maths.h"
#include "report/plot/panels.h"
#include "support/check.h"

#include <complex.h>
#include <stdlib.h>

enum {
    RATE_HZ = 32000
};

static tr_spectrum spectrum;

static tr_audio *new_silence(size_t channels)
{
    tr_audio *audio;

    require_ok(tr_audio_new(RATE_HZ, channels, RATE_HZ, &audio, NULL));
    return audio;
}

static void a_one_pole_filter_matches_its_transfer_function(void **state)
{
    const double pole = 0.95;
    const size_t delay = 8000;
    tr_audio *const audio = new_silence(1);
    tr_decay_curve *curve;

    (void)state;
    for (size_t i = 0; i < 1000; ++i) {
        audio->samples[0][delay + i] = (float)pow(pole, (double)i);
    }
    require_ok(tr_decay_curve_new(audio, 0, &curve, NULL));
    require_ok(tr_spectrum_measure(audio, 0, curve, &spectrum, NULL));

    for (int octave = 0; octave < 10; ++octave) {
        const double hz = ldexp(25.0, octave);
        const double angle = 2.0 * M_PI * hz / RATE_HZ;
        const double complex loop = pole * (cos(angle) - sin(angle) * (double complex)I);

        assert_near(tr_spectrum_level_db(&spectrum, hz, 1.0 / 24), -tr_gain_to_db(cabs(1.0 - loop)),
                    0.02);
        assert_near(tr_spectrum_delay_s(&spectrum, hz, 1.0 / 24) * RATE_HZ,
                    creal(loop / (1.0 - loop)), 0.02);
    }
    assert_true(isnan(tr_spectrum_level_db(&spectrum, 0.51 * RATE_HZ, 1.0)));
    tr_decay_curve_free(curve);
    tr_audio_free(audio);
}

static void channels_together_give_their_mean_power_and_weighted_delay(void **state)
{
    tr_audio *const audio = new_silence(2);

    (void)state;
    audio->samples[0][0] = 1.0F;
    audio->samples[1][RATE_HZ / 10] = 2.0F;
    require_ok(tr_spectrum_measure(audio, TR_ALL_CHANNELS, NULL, &spectrum, NULL));
    assert_near(tr_spectrum_level_db(&spectrum, 1000.0, 1.0 / 3), tr_power_to_db(2.5), 1e-6);
    assert_near(tr_spectrum_delay_s(&spectrum, 1000.0, 1.0 / 3), 0.08, 1e-6);
    tr_audio_free(audio);
}

static void a_lone_late_echo_is_part_of_the_response(void **state)
{
    tr_audio *const audio = new_silence(1);
    tr_decay_curve *curve;

    (void)state;
    audio->samples[0][0] = 1.0F;
    audio->samples[0][RATE_HZ - 1] = 0.5F;
    require_ok(tr_decay_curve_new(audio, 0, &curve, NULL));
    require_ok(tr_spectrum_measure(audio, 0, curve, &spectrum, NULL));
    assert_near(tr_spectrum_level_db(&spectrum, 1000.0, 1.0), tr_power_to_db(1.25), 0.2);
    tr_decay_curve_free(curve);
    tr_audio_free(audio);
}

static void smoothing_evens_out_the_teeth_of_a_comb(void **state)
{
    tr_audio *const audio = new_silence(1);

    (void)state;
    audio->samples[0][0] = 1.0F;
    audio->samples[0][RATE_HZ / 200] = 1.0F;
    require_ok(tr_spectrum_measure(audio, 0, NULL, &spectrum, NULL));
    assert_near(tr_spectrum_level_db(&spectrum, 200.0, 1.0 / 48), 6.02, 0.05);
    assert_at_most(tr_spectrum_level_db(&spectrum, 100.0, 1.0 / 48), -20.0);
    assert_near(tr_spectrum_level_db(&spectrum, 8100.0, 1.0 / 3), 3.01, 0.05);
    tr_audio_free(audio);
}

static void a_spectrogram_puts_a_tone_burst_in_its_place(void **state)
{
    const tr_spectrogram_view view = {-0.5, 1.5, 100.0, 25600.0, 0.05};
    tr_spectrogram *const grid = must_allocate(1, sizeof(tr_spectrogram));
    tr_audio *const audio = new_silence(2);
    size_t row = 0;
    size_t column = 0;

    (void)state;
    for (size_t i = 0; i < RATE_HZ; ++i) {
        const double time_s = (double)i / RATE_HZ;

        audio->samples[1][i] =
            (float)(sin(2.0 * M_PI * 400.0 * time_s) * exp(-tr_square((time_s - 0.7) / 0.05)));
    }
    require_ok(tr_spectrogram_measure(audio, view, grid, NULL));
    for (size_t r = 0; r < TR_SPECTROGRAM_ROWS; ++r) {
        for (size_t c = 0; c < TR_SPECTROGRAM_COLUMNS; ++c) {
            if (grid->power[r][c] > grid->power[row][column]) {
                row = r;
                column = c;
            }
        }
    }
    assert_near(row, TR_SPECTROGRAM_ROWS * 2.0 / 8.0, 1.0);
    assert_near(column, TR_SPECTROGRAM_COLUMNS * 1.2 / 2.0, 1.0);
    tr_audio_free(audio);
    free(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_one_pole_filter_matches_its_transfer_function),
        cmocka_unit_test(channels_together_give_their_mean_power_and_weighted_delay),
        cmocka_unit_test(a_lone_late_echo_is_part_of_the_response),
        cmocka_unit_test(smoothing_evens_out_the_teeth_of_a_comb),
        cmocka_unit_test(a_spectrogram_puts_a_tone_burst_in_its_place),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
