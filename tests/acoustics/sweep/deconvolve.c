#include "acoustics/sweep/fixture.h"
#include "base/random.h"
#include "dsp/resample.h"

static const size_t PRE_ROLL = 160;

static void any_room_is_recovered_from_any_start(void **state)
{
    tr_random random = tr_random_seeded(11);

    (void)state;
    for (uint64_t seed = 1; seed <= 6; ++seed) {
        tr_audio *const other = new_room(tr_random_between(&random, 0.1, 0.7), 0, seed);
        const ptrdiff_t start = (ptrdiff_t)tr_random_between(&random, -3000.0, 60000.0);
        const outcome result = deconvolved(played, new_recording(played, other, start), plainly);

        require_ok(result.status);
        assert_string_equal(result.warnings.text, "");
        assert_at_most(response_error_db(result.response, 0, other), -65.0);
        assert_between(peak_frame(result.response, 0), PRE_ROLL, PRE_ROLL + 2);
        assert_near(result.findings.drift_ppm, 0.0, 0.0);
        tr_audio_free(result.response);
        tr_audio_free(other);
    }
}

static void a_cable_measures_as_one_unit_sample(void **state)
{
    tr_audio *const cable = new_silence(1, 1);
    tr_audio *copy = NULL;

    (void)state;
    cable->samples[0][0] = 1.0F;
    require_ok(tr_audio_slice(played, 0, played->frames, &copy, NULL));

    const outcome result = deconvolved(played, copy, plainly);

    require_ok(result.status);
    assert_string_equal(result.warnings.text, "");
    assert_at_most(response_error_db(result.response, 0, cable), -70.0);
    assert_at_most(tr_audio_seconds(result.response), 0.6);
    tr_audio_free(result.response);
    tr_audio_free(cable);
}

static void the_response_ends_where_the_decay_meets_the_noise(void **state)
{
    double length_s[2];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(length_s); ++i) {
        tr_audio *const heard = new_recording(played, room, 0);

        add_noise(heard, i == 0 ? -80.0 : -50.0, 2);

        const outcome result = deconvolved(played, heard, plainly);

        require_ok(result.status);
        length_s[i] = tr_audio_seconds(result.response);
        tr_audio_free(result.response);
    }

    /* 30 dB of this decay take 0.2 s. */
    assert_near(length_s[0] - length_s[1], 0.2, 0.1);
    assert_between(length_s[0], 0.4, 0.8);
}

static tr_audio *on_another_clock(tr_audio *heard, double rate_hz, double ppm)
{
    tr_audio *other = NULL;

    require_ok(tr_resample(heard, rate_hz * (1.0 + 1e-6 * ppm), &other, NULL));
    other->rate_hz = rate_hz;
    tr_audio_free(heard);
    return other;
}

static void clock_drift_is_found_and_undone(void **state)
{
    /* The last moves the marker by a whole 32 frames, as a dropout would. */
    static const double drifts_ppm[] = {3.0, -47.0, 260.0, 32.0 / (4.6 * STAGE_RATE_HZ) * 1e6};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(drifts_ppm); ++i) {
        tr_audio *const heard = new_recording(played, room, 4321);
        const outcome result =
            deconvolved(played, on_another_clock(heard, STAGE_RATE_HZ, drifts_ppm[i]), plainly);

        assert_near(result.findings.drift_ppm, drifts_ppm[i], 0.05);
        assert_string_equal(result.warnings.text, "");
        expect_room(&result, -60.0);
    }
}

static void a_drift_that_is_given_overrides_the_markers(void **state)
{
    const tr_deconvolve_options none = {.drift_given = true};
    const outcome result = deconvolved(
        played, on_another_clock(new_recording(played, room, 0), STAGE_RATE_HZ, 100.0), none);

    (void)state;
    require_ok(result.status);
    assert_at_least(response_error_db(result.response, 0, room), -20.0);
    tr_audio_free(result.response);
}

static void the_recording_may_have_another_rate(void **state)
{
    outcome result = deconvolved(
        played, on_another_clock(new_recording(played, room, 777), 22050.0, 30.0), plainly);
    tr_audio *const at_its_rate = result.response;

    (void)state;
    require_ok(result.status);
    assert_near(at_its_rate->rate_hz, 22050.0, 0.0);
    assert_near(result.findings.drift_ppm, 30.0, 0.05);
    require_ok(tr_resample_response(at_its_rate, STAGE_RATE_HZ, &result.response, NULL));
    expect_room(&result, -55.0);
    tr_audio_free(at_its_rate);
}

/* Chebyshev's polynomials turn a sine into exactly these harmonics. The rate leaves room for them.
 */
static void harmonics_are_reported_and_kept_out(void **state)
{
    const double peak = tr_db_to_gain(short_sweep.level_db);
    tr_audio *fast = NULL;
    tr_audio *bent = NULL;

    (void)state;
    require_ok(tr_sweep_round(&(tr_sweep_spec){8.0, 20.0, 7600.0, short_sweep.level_db, 1.5}, 1,
                              3.0 * STAGE_RATE_HZ, &fast, NULL));

    tr_audio *sweep = NULL;

    require_ok(tr_resample(fast, STAGE_RATE_HZ, &sweep, NULL));
    for (size_t i = 0; i < fast->frames; ++i) {
        const double x = (double)fast->samples[0][i] / peak;

        fast->samples[0][i] +=
            (float)(peak * (0.04 * 2.0 * x * x + 0.02 * (4.0 * x * x - 3.0) * x));
    }
    require_ok(tr_resample(fast, STAGE_RATE_HZ, &bent, NULL));

    const outcome result = deconvolved(sweep, new_recording(bent, room, 100), plainly);

    assert_true(result.findings.distortion.known && !result.findings.distortion.in_noise);
    assert_near(result.findings.distortion.second, 0.04, 0.006);
    assert_near(result.findings.distortion.third, 0.02, 0.003);
    expect_room(&result, -55.0);
    tr_audio_free(bent);
    tr_audio_free(sweep);
    tr_audio_free(fast);
}

static void two_loudspeakers_and_two_microphones_keep_their_timing(void **state)
{
    static const size_t delays[] = {0, 37, 150, 11}; /* LL, LR, RL, RR */
    tr_audio *const round = new_round(2);
    tr_audio *const heard = new_silence(2, round->frames + stage_frames(1.0));
    tr_audio *paths[TR_COUNT(delays)];

    (void)state;
    for (size_t p = 0; p < TR_COUNT(delays); ++p) {
        paths[p] = new_room(0.3, delays[p], 20 + p);
        add_through_room(round->samples[p / 2], round->frames, paths[p], 2345, heard, p % 2);
    }
    add_noise(heard, -100.0, 3);

    const outcome result = deconvolved(round, heard, plainly);

    require_ok(result.status);
    assert_int_equal(result.response->channels, 4);
    for (size_t p = 0; p < TR_COUNT(delays); ++p) {
        assert_int_equal(peak_frame(result.response, p) - peak_frame(result.response, 0),
                         delays[p]);
        assert_at_most(response_error_db(result.response, p, paths[p]), -60.0);
        tr_audio_free(paths[p]);
    }
    tr_audio_free(result.response);
    tr_audio_free(round);
}

static void a_loopback_takes_the_interface_out_and_gives_the_distance(void **state)
{
    tr_audio *const interface = new_silence(1, 3);
    tr_audio *const distant = new_room(0.4, 320, 1);
    tr_audio *const heard = new_silence(2, played->frames + stage_frames(1.0));

    (void)state;
    interface->samples[0][0] = 0.9F;
    interface->samples[0][2] = -0.4F;
    add_through_room(played->samples[0], played->frames, interface, 1500, heard, 1);
    add_through_room(heard->samples[1], heard->frames, distant, 0, heard, 0);
    add_noise(heard, -110.0, 4);

    const outcome result = deconvolved(played, heard, (tr_deconvolve_options){.loopback = true});

    require_ok(result.status);
    assert_int_equal(result.response->channels, 1);
    assert_near(result.findings.flight_s, 0.02, 1e-9);
    expect_room(&result, -60.0);
    tr_audio_free(distant);
    tr_audio_free(interface);
}

static void an_offset_and_hum_do_not_hide_the_sweep(void **state)
{
    tr_audio *const heard = new_recording(played, room, 9000);

    (void)state;
    for (size_t i = 0; i < heard->frames; ++i) {
        heard->samples[0][i] +=
            (float)(0.1 + 0.003 * sin(2.0 * M_PI * 50.0 * (double)i / STAGE_RATE_HZ));
    }

    const outcome result = deconvolved(played, heard, plainly);

    assert_near(result.findings.drift_ppm, 0.0, 0.0);
    expect_room(&result, -45.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_room_is_recovered_from_any_start),
        cmocka_unit_test(a_cable_measures_as_one_unit_sample),
        cmocka_unit_test(the_response_ends_where_the_decay_meets_the_noise),
        cmocka_unit_test(clock_drift_is_found_and_undone),
        cmocka_unit_test(a_drift_that_is_given_overrides_the_markers),
        cmocka_unit_test(the_recording_may_have_another_rate),
        cmocka_unit_test(harmonics_are_reported_and_kept_out),
        cmocka_unit_test(two_loudspeakers_and_two_microphones_keep_their_timing),
        cmocka_unit_test(a_loopback_takes_the_interface_out_and_gives_the_distance),
        cmocka_unit_test(an_offset_and_hum_do_not_hide_the_sweep),
    };

    return cmocka_run_group_tests(tests, set_stage, clear_stage);
}
