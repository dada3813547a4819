#include "dsp/resample.h"

#include "base/maths.h"
#include "support/check.h"

#include <complex.h>

static double gain_db_at(const tr_audio *response, double hz)
{
    double complex sum = 0.0;

    for (size_t i = 0; i < response->frames; ++i) {
        sum += (double)response->samples[0][i] *
               cexp(-2.0 * M_PI * (double complex)I * hz * (double)i / response->rate_hz);
    }
    return tr_gain_to_db(cabs(sum));
}

static void a_wire_stays_a_wire_at_any_rate(void **state)
{
    static const double rates_hz[] = {44100, 96000, 192000};
    tr_audio *wire = NULL;

    (void)state;
    require_ok(tr_audio_new(48000, 1, 1, &wire, NULL));
    wire->samples[0][0] = 1.0F;
    for (size_t i = 0; i < TR_COUNT(rates_hz); ++i) {
        tr_audio *result = NULL;

        require_ok(tr_resample_response(wire, rates_hz[i], &result, NULL));
        assert_near(gain_db_at(result, 100), 0, 0.01);
        assert_near(gain_db_at(result, 15000), 0, 0.01);
        tr_audio_free(result);
    }
    tr_audio_free(wire);
}

/* A first-order high-pass that starts at each of the first frames in turn. */
static void a_response_keeps_its_timing_and_its_tone(void **state)
{
    static const double rates_hz[][2] = {
        {44100, 48000}, {48000, 44100}, {96000, 48000}, {44100, 192000}, {22050, 48000}};

    (void)state;
    for (size_t i = 0; i < 3 * TR_COUNT(rates_hz); ++i) {
        const double from_hz = rates_hz[i / 3][0];
        const size_t at = i % 3;
        tr_audio *filter = NULL;
        tr_audio *result = NULL;
        size_t peak = 0;

        require_ok(tr_audio_new(from_hz, 1, 400, &filter, NULL));
        for (size_t k = at; k < filter->frames; ++k) {
            filter->samples[0][k] = (float)((k == at) - 0.05 * pow(0.95, (double)(k - at)));
        }
        require_ok(tr_resample_response(filter, rates_hz[i / 3][1], &result, NULL));
        while (fabsf(result->samples[0][peak]) < tr_audio_peak(result)) {
            ++peak;
        }
        assert_near((double)peak / result->rate_hz, (double)at / from_hz, 0.00025);
        for (int band = 0; band < 20; ++band) {
            const double hz = fmin(20.0 * exp2(band / 2.0), 0.38 * from_hz);

            assert_near(gain_db_at(result, hz), gain_db_at(filter, hz), 0.15);
        }
        assert_at_most(gain_db_at(result, 0.48 * result->rate_hz), 6.0);
        tr_audio_free(result);
        tr_audio_free(filter);
    }
}

static void a_tone_keeps_its_level_pitch_and_phase(void **state)
{
    tr_audio *tone = NULL;
    tr_audio *result = NULL;

    (void)state;
    require_ok(tr_audio_new(44100, 1, 4410, &tone, NULL));
    for (size_t i = 0; i < tone->frames; ++i) {
        tone->samples[0][i] = (float)sin(2.0 * M_PI * 1000.0 * (double)i / 44100.0);
    }
    require_ok(tr_resample(tone, 48000, &result, NULL));
    assert_int_equal(result->frames, 4800);
    for (size_t i = 1000; i < 3800; ++i) {
        assert_near(result->samples[0][i], sin(2.0 * M_PI * 1000.0 * (double)i / 48000.0), 1e-5);
    }
    tr_audio_free(result);
    tr_audio_free(tone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wire_stays_a_wire_at_any_rate),
        cmocka_unit_test(a_response_keeps_its_timing_and_its_tone),
        cmocka_unit_test(a_tone_keeps_its_level_pitch_and_phase),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
