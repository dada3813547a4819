#include "acoustics/sweep/fixture.h"
#include "acoustics/sweep/passage.h"

static const double NOISE_DB = -70.0;

/* Each round comes with another latency, which is not a whole number of frames. */
static tr_audio *new_repeats(size_t rounds, const tr_audio *second_room)
{
    tr_audio *const heard = new_silence(1, rounds * (played->frames + 1000));

    for (size_t r = 0; r < rounds; ++r) {
        tr_audio *shifted = NULL;

        require_ok(tr_audio_slice(played, 0, played->frames, &shifted, NULL));
        require_ok(tr_advance(shifted, 0.37 * (double)r, NULL));
        add_through_room(shifted->samples[0], shifted->frames, r == 1 ? second_room : room,
                         (ptrdiff_t)(r * (played->frames + 100 * r + 53)), heard, 0);
        tr_audio_free(shifted);
    }
    add_noise(heard, NOISE_DB, 9);
    return heard;
}

static double error_with(size_t rounds)
{
    const outcome result = deconvolved(played, new_repeats(rounds, room), plainly);

    require_ok(result.status);
    assert_string_equal(result.warnings.text, "");
    assert_int_equal(result.findings.takes_used, rounds);

    const double error = response_error_db(result.response, 0, room);

    tr_audio_free(result.response);
    return error;
}

static void four_aligned_takes_gain_six_decibels(void **state)
{
    (void)state;
    assert_near(error_with(1) - error_with(4), 6.0, 1.0);
}

/* A buzz with a wavering pitch, which starts and ends gently. */
static void speak(tr_audio *heard, size_t round)
{
    float *const samples = heard->samples[0] + round * played->frames + stage_frames(2.2);
    const size_t frames = stage_frames(0.8);

    for (size_t i = 0; i < frames; ++i) {
        const double time_s = (double)i / STAGE_RATE_HZ;
        const double phase = 2.0 * M_PI * 140.0 * time_s + 20.0 * sin(15.0 * time_s);
        const double level = 0.01 * tr_square(sin(M_PI * (double)i / (double)frames));

        for (int harmonic = 1; harmonic <= 12; ++harmonic) {
            samples[i] += (float)(level * sin(harmonic * phase) / harmonic);
        }
    }
}

static void a_take_with_a_voice_in_it_is_named_and_left_out(void **state)
{
    static const struct {
        size_t rounds;
        size_t spoiled;
        const char *named;
    } cases[] = {{3, 1, "sweep 2 of 3 is spoiled and left out: there was a noise"},
                 {2, 0, "sweep 1 of 2 is spoiled and left out: there was a noise"}};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_audio *const heard = new_repeats(cases[i].rounds, room);

        speak(heard, cases[i].spoiled);

        const outcome result = deconvolved(played, heard, plainly);

        assert_contains(result.warnings.text, cases[i].named);
        assert_int_equal(result.findings.takes_used, cases[i].rounds - 1);
        expect_room(&result, -42.0);
    }
}

static void a_take_from_another_place_is_never_averaged_in(void **state)
{
    tr_audio *const elsewhere = new_room(0.4, 0, 77);

    (void)state;
    tr_audio_scale(elsewhere, 0.8);
    for (size_t rounds = 2; rounds <= 3; ++rounds) {
        const outcome result = deconvolved(played, new_repeats(rounds, elsewhere), plainly);

        assert_contains(result.warnings.text, "sweep 2 of");
        assert_contains(result.warnings.text, "unlike the rest");
        expect_room(&result, -42.0);
    }
    tr_audio_free(elsewhere);
}

static void a_take_with_a_gap_or_without_its_end_is_left_out(void **state)
{
    tr_audio *const heard = new_repeats(3, room);

    (void)state;
    for (size_t i = 0; i < 128; ++i) {
        heard->samples[0][stage_frames(2.5) + i] = 0.0F;
    }
    heard->frames = 2 * played->frames + stage_frames(3.4);

    const outcome result = deconvolved(played, heard, plainly);

    assert_contains(result.warnings.text,
                    "sweep 1 of 3 is spoiled and left out: there is a dropout");
    assert_contains(result.warnings.text,
                    "sweep 3 of 3 is spoiled and left out: the recording ends");
    expect_room(&result, -42.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_aligned_takes_gain_six_decibels),
        cmocka_unit_test(a_take_with_a_voice_in_it_is_named_and_left_out),
        cmocka_unit_test(a_take_from_another_place_is_never_averaged_in),
        cmocka_unit_test(a_take_with_a_gap_or_without_its_end_is_left_out),
    };

    return cmocka_run_group_tests(tests, set_stage, clear_stage);
}
