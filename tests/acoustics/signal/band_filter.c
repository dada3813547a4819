#include "acoustics/signal/band_filter.h"

#include "acoustics/made_room.h"
#include "base/maths.h"
#include "support/check.h"

#include <stdlib.h>

/* The steady response to a tone, measured over the last of three seconds. */
static double gain_db(const tr_band_filter *filter, double hz, double rate_hz)
{
    tr_audio *const tone = make_room((room_spec){.seconds = 3.0, .rate_hz = rate_hz});
    const size_t frames = tone->frames / 3;
    double *const power = must_allocate(frames, sizeof(double));
    double energy = 0.0;

    add_tone(tone, hz, 0.0, INFINITY);
    tr_band_filter_add_power(filter, tone->samples[0], 3 * frames, 2 * frames, power, frames);
    for (size_t i = 0; i < frames; ++i) {
        energy += power[i];
    }
    free(power);
    tr_audio_free(tone);
    return tr_power_to_db(energy / (double)frames);
}

static void bands_have_their_nominal_centres_and_no_gaps(void **state)
{
    (void)state;
    assert_int_equal(tr_band_at(TR_BANDS_OCTAVE, 0).nominal_hz, 63);
    assert_int_equal(tr_band_at(TR_BANDS_OCTAVE, tr_band_count(TR_BANDS_OCTAVE) - 1).nominal_hz,
                     8000);
    for (tr_band_set set = TR_BANDS_OCTAVE; set <= TR_BANDS_THIRD; ++set) {
        for (size_t b = 1; b < tr_band_count(set); ++b) {
            const tr_band band = tr_band_at(set, b);

            assert_near(sqrt(band.low_hz * band.high_hz) / band.nominal_hz, 1.0, 0.01);
            assert_near(band.low_hz, tr_band_at(set, b - 1).high_hz, 1e-6);
        }
    }
}

static void band_filters_follow_the_butterworth_curve(void **state)
{
    static const double rates_hz[] = {44100.0, 96000.0};

    (void)state;
    for (tr_band_set set = TR_BANDS_OCTAVE; set <= TR_BANDS_THIRD; ++set) {
        for (size_t b = 0; b < 6; b += 5) {
            const double rate_hz = rates_hz[b % 2];
            const tr_band band = tr_band_at(set, b);
            const tr_band_filter filter = tr_band_filter_for(band, rate_hz);
            const double centre_hz = sqrt(band.low_hz * band.high_hz);
            const double tones_hz[] = {centre_hz / 2, band.low_hz, centre_hz, band.high_hz,
                                       2 * centre_hz};

            for (size_t t = 0; t < TR_COUNT(tones_hz); ++t) {
                const double hz = tones_hz[t];
                const double detuning =
                    (hz - centre_hz * centre_hz / hz) / (band.high_hz - band.low_hz);

                assert_near(gain_db(&filter, hz, rate_hz),
                            -tr_power_to_db(1.0 + pow(detuning, 6.0)), 0.3);
            }
        }
    }
}

static void the_audible_filter_passes_only_what_is_heard(void **state)
{
    const tr_band_filter filter = tr_band_filter_audible(48000.0);
    const tr_band_filter at_low_rate = tr_band_filter_audible(16000.0);

    (void)state;
    assert_at_most(gain_db(&filter, 5.0, 48000.0), -45.0);
    assert_near(gain_db(&filter, 50.0, 48000.0), 0.0, 0.1);
    assert_near(gain_db(&filter, 16000.0, 48000.0), 0.0, 0.1);
    assert_at_most(gain_db(&filter, 22200.0, 48000.0), -25.0);
    assert_near(gain_db(&at_low_rate, 7900.0, 16000.0), 0.0, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bands_have_their_nominal_centres_and_no_gaps),
        cmocka_unit_test(band_filters_follow_the_butterworth_curve),
        cmocka_unit_test(the_audible_filter_passes_only_what_is_heard),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
