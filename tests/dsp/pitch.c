/* The tuner's reading of made-up strings, whose pitch is known. It prints its figures. */
#include "dsp/pitch.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

#include <complex.h>
#include <stdlib.h>

enum {
    NOTES = 200,
    MOST_PARTIALS = 40,
};

static const double RATES_HZ[] = {44100, 48000, 96000, 22050};
static const double B0_HZ = 30.868;

static double complex phasor(double angle)
{
    return cexp((double complex)I * angle);
}

/* Adds a stiff string, plucked at some point, whose higher partials die sooner. */
static void pluck(tr_random *random, double hz, double rate_hz, float *samples, size_t frames)
{
    const double stretch = tr_random_between(random, 0.0, 5e-4);
    const double point = tr_random_between(random, 0.08, 0.3);
    const double tilt = tr_random_between(random, 0.5, 1.5);
    const double fall = tr_random_between(random, 0.5, 4.0); /* in nepers a second */
    const double weakness = tr_db_to_gain(tr_random_between(random, -30.0, 0.0));

    for (int k = 1; k <= MOST_PARTIALS; ++k) {
        const double own_hz = k * hz * sqrt((1.0 + stretch * k * k) / (1.0 + stretch));
        const double level = 0.1 * sin(M_PI * k * point) / pow(k, tilt) * (k == 1 ? weakness : 1.0);
        const double complex turn =
            phasor(2.0 * M_PI * own_hz / rate_hz) * exp(-fall * (1.0 + 0.15 * k) / rate_hz);
        double complex wave = level * phasor(tr_random_between(random, 0.0, 2.0 * M_PI));

        for (size_t i = 0; i < frames && own_hz < 0.45 * rate_hz; ++i) {
            samples[i] += (float)creal(wave);
            wave *= turn;
        }
    }
}

static double read_hz(const float *samples, size_t frames, double rate_hz)
{
    tr_pitch *pitch = NULL;

    require_ok(tr_pitch_new(rate_hz, &pitch, NULL));
    tr_pitch_feed(pitch, samples, frames / 3);
    tr_pitch_feed(pitch, samples + frames / 3, frames - frames / 3);

    const double hz = tr_pitch_read_hz(pitch);

    tr_pitch_free(pitch);
    return hz;
}

/* Half of the notes lie in the lowest octave. All have hiss and mains hum at -80 dB. */
static void a_string_is_read_within_half_a_cent_after_0_29_s(void **state)
{
    double worst = 0.0;
    double squares = 0.0;

    (void)state;
    for (uint64_t seed = 0; seed < NOTES; ++seed) {
        tr_random random = tr_random_seeded(seed);
        const double rate_hz = RATES_HZ[seed / 2 % TR_COUNT(RATES_HZ)];
        const double hz = B0_HZ * exp2(tr_random_between(&random, -0.04, seed % 2 ? 1.0 : 5.5));
        const double hum_hz = seed % 3 ? 50.0 : 60.0;
        const size_t frames = tr_frames(0.29, rate_hz);
        float *const samples = new_noise(frames, 1e-4, seed);

        for (size_t i = 0; i < frames; ++i) {
            samples[i] += (float)(1e-4 * sin(2.0 * M_PI * hum_hz * (double)i / rate_hz));
        }
        pluck(&random, hz, rate_hz, samples, frames);

        const double cents = 1200.0 * log2(read_hz(samples, frames, rate_hz) / hz);

        assert_near(cents, 0.0, 0.5);
        worst = fmax(worst, fabs(cents));
        squares += cents * cents;
        free(samples);
    }
    print_message("# %d notes: %.3f cent RMS, %.3f at worst\n", NOTES, sqrt(squares / NOTES),
                  worst);
}

static void a_sine_is_a_note_and_noise_and_silence_are_none(void **state)
{
    enum {
        RATE_HZ = 48000,
        FRAMES = RATE_HZ / 3
    };
    float samples[FRAMES] = {0};

    (void)state;
    assert_true(isnan(read_hz(samples, FRAMES, RATE_HZ)));
    for (size_t i = 0; i < FRAMES; ++i) {
        samples[i] = (float)(0.01 + 0.01 * sin(2.0 * M_PI * 440.0 * (double)i / RATE_HZ));
    }
    assert_near(read_hz(samples, FRAMES, RATE_HZ), 440.0, 0.005);

    for (uint64_t seed = 0; seed < 20; ++seed) {
        float *const noise = new_noise(FRAMES, 0.1, seed);

        assert_true(isnan(read_hz(noise, FRAMES, RATE_HZ)));
        for (size_t i = 1; i < FRAMES; ++i) {
            noise[i] = 0.999F * noise[i - 1] + 0.01F * noise[i];
        }
        assert_true(isnan(read_hz(noise, FRAMES, RATE_HZ))); /* rumble */
        free(noise);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_string_is_read_within_half_a_cent_after_0_29_s),
        cmocka_unit_test(a_sine_is_a_note_and_noise_and_silence_are_none),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
