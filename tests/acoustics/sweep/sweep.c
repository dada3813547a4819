#include "acoustics/sweep/excitation.h"
#include "acoustics/sweep/stage.h"

static double rising_crossings(const tr_audio *audio, double from_s, double to_s)
{
    const float *const samples = audio->samples[0];
    double count = 0.0;

    for (size_t i = stage_frames(from_s); i < stage_frames(to_s); ++i) {
        count += samples[i] < 0.0F && samples[i + 1] >= 0.0F;
    }
    return count;
}

static void the_frequency_rises_exponentially_at_the_level_asked(void **state)
{
    const tr_sweep_spec spec = {
        .seconds = 4.0, .from_hz = 250.0, .to_hz = 4000.0, .level_db = -20.0, .wait_s = 1.0};
    const double start_s = 1.35;
    tr_audio *round = NULL;

    (void)state;
    require_ok(tr_sweep_round(&spec, 1, STAGE_RATE_HZ, &round, NULL));
    assert_near(tr_audio_peak(round), 0.1, 1e-6);

    /* An octave a second: 250 * 2^t integrates to this. */
    for (int octave = 0; octave < 4; ++octave) {
        assert_near(rising_crossings(round, start_s + octave, start_s + octave + 1.0),
                    250.0 * pow(2.0, octave) / M_LN2, 2.0);
    }
    tr_audio_free(round);
}

static void a_range_under_an_octave_is_refused(void **state)
{
    tr_sweep_spec spec = short_sweep;
    tr_error error;

    (void)state;
    spec.from_hz = 5000.0;
    assert_int_equal(tr_sweep_check(&spec, 48000.0, &error), TR_OK);
    assert_int_equal(tr_sweep_check(&spec, 16000.0, &error), TR_ERR_VALUE);
    assert_contains(error.message, "sample rate");
}

static void the_layout_of_a_round_is_read_back_from_its_samples(void **state)
{
    tr_audio *const round = new_round(2);
    tr_excitation read;

    (void)state;
    add_noise(round, -96.0, 1);
    require_ok(tr_excitation_read(round, 48000.0, &read, NULL));
    assert_near(read.sweep->rate_hz, 48000.0, 0.0);
    assert_near(read.end_s - read.start_s, 2.0, 0.01);
    assert_near(read.next_sound_s - read.end_s, 1.5, 0.01);
    assert_int_equal(read.loudspeakers, 2);
    assert_near(read.turn_s[1], 5.6, 0.001);
    assert_true(read.marked);
    assert_near(read.closing_s - read.opening_s, 4.6, 1e-8);
    tr_excitation_clear(&read);
    tr_audio_free(round);
}

static void channels_that_sweep_together_are_one_loudspeaker(void **state)
{
    tr_audio *const stereo = new_silence(2, stage_frames(3.0));
    tr_audio *trial = NULL;
    tr_excitation read;

    (void)state;
    require_ok(tr_sweep_trial(&short_sweep, 1, STAGE_RATE_HZ, &trial, NULL));
    for (size_t i = 0; i < trial->frames; ++i) {
        stereo->samples[0][i] = trial->samples[0][i];
        stereo->samples[1][i] = trial->samples[0][i];
    }
    require_ok(tr_excitation_read(stereo, STAGE_RATE_HZ, &read, NULL));
    assert_int_equal(read.loudspeakers, 1);
    assert_false(read.marked);
    assert_true(isinf(read.next_sound_s));
    tr_excitation_clear(&read);
    tr_audio_free(trial);
    tr_audio_free(stereo);
}

static void silence_and_clicks_are_no_sweep(void **state)
{
    tr_audio *const audio = new_silence(1, stage_frames(60.0));
    tr_excitation read;
    tr_error error;

    (void)state;
    assert_int_equal(tr_excitation_read(audio, STAGE_RATE_HZ, &read, &error), TR_ERR_SIGNAL);
    for (size_t i = 0; i < audio->frames; i += stage_frames(0.1)) {
        audio->samples[0][i] = 0.5F;
    }
    assert_int_equal(tr_excitation_read(audio, STAGE_RATE_HZ, &read, &error), TR_ERR_SIGNAL);
    assert_contains(error.message, "holds no sweep");
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_frequency_rises_exponentially_at_the_level_asked),
        cmocka_unit_test(a_range_under_an_octave_is_refused),
        cmocka_unit_test(the_layout_of_a_round_is_read_back_from_its_samples),
        cmocka_unit_test(channels_that_sweep_together_are_one_loudspeaker),
        cmocka_unit_test(silence_and_clicks_are_no_sweep),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
