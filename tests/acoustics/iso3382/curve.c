#include "acoustics/iso3382/curve.h"

#include "acoustics/made_room.h"
#include "base/maths.h"
#include "support/check.h"

/* Frees `audio`. */
static tr_decay_curve *curve_of(tr_audio *audio)
{
    tr_decay_curve *curve = NULL;

    require_ok(tr_decay_curve_new(audio, TR_ALL_CHANNELS, &curve, NULL));
    tr_audio_free(audio);
    return curve;
}

static void the_curve_stays_straight_down_to_the_noise(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 6; ++seed) {
        const double range_db = 30.0 + 8.0 * (double)seed;
        tr_audio *const room = make_room((room_spec){.rt_s = 1.0,
                                                     .seconds = 2.0,
                                                     .channels = 2,
                                                     .lead_s = 0.25,
                                                     .direct = 10.0,
                                                     .seed = seed});

        add_noise(room, -range_db, seed);

        tr_decay_curve *const curve = curve_of(room);
        const double crossing_s = range_db / 60.0;

        assert_int_equal(curve->onset, 12000);
        assert_true(curve->meets_noise);
        assert_near(curve->range_db, range_db, 0.5);
        assert_near((double)(curve->end - curve->onset) / 48000.0, crossing_s, 0.02);
        assert_near(curve->energy_db[curve->energy_points - 1], curve->noise_db, 3.0);
        assert_near(tr_decay_curve_level_db(curve, crossing_s - 0.05), 3.0 - range_db, 0.7);
        assert_true(isnan(tr_decay_curve_level_db(curve, crossing_s + 0.05)));
        tr_decay_curve_free(curve);
    }
}

static void a_cut_off_decay_gets_its_tail_back(void **state)
{
    tr_decay_curve *const curve = curve_of(make_room((room_spec){.rt_s = 1.0, .seconds = 0.5}));

    (void)state;
    assert_false(curve->meets_noise);
    assert_int_equal(curve->end, 24000);
    assert_near(curve->range_db, 30.0, 0.5);
    assert_near(tr_decay_curve_level_db(curve, 0.49), -29.4, 0.5);
    tr_decay_curve_free(curve);
}

static void a_gated_decay_ends_at_its_gate(void **state)
{
    tr_audio *const room = pad_end(make_room((room_spec){.rt_s = 2.0, .seconds = 0.3}), 1.0);

    (void)state;
    add_noise(room, -60.0, 1);

    tr_decay_curve *const curve = curve_of(room);

    assert_true(curve->meets_noise);
    assert_near(curve->end, 14400, 200);
    tr_decay_curve_free(curve);
}

static void an_echo_at_the_very_end_is_not_noise(void **state)
{
    tr_audio *const echo = make_room((room_spec){.seconds = 0.2, .direct = 1.0});

    (void)state;
    echo->samples[0][echo->frames - 1] = 0.5F;

    tr_decay_curve *const curve = curve_of(echo);

    assert_false(curve->meets_noise);
    assert_near(tr_decay_curve_level_db(curve, 0.1), tr_power_to_db(0.2), 0.1);
    tr_decay_curve_free(curve);
}

static void steady_noise_has_no_range_but_still_a_curve(void **state)
{
    tr_decay_curve *const curve =
        curve_of(make_room((room_spec){.rt_s = INFINITY, .seconds = 1.0}));

    (void)state;
    assert_near(curve->range_db, 0.0, 0.0);
    assert_near(tr_decay_curve_level_db(curve, 0.5), -3.0, 0.2);
    tr_decay_curve_free(curve);
}

static void curves_of_any_length_are_finite_and_never_rise(void **state)
{
    (void)state;
    for (size_t frames = 1; frames < 50000; frames += 1 + frames / 2) {
        tr_decay_curve *const curve = curve_of(make_room(
            (room_spec){.rt_s = 0.05, .seconds = (double)frames / 48000.0, .seed = frames}));

        assert_near(curve->schroeder_db[0], 0.0, 0.0);
        assert_true(isfinite(curve->noise_db));
        for (size_t i = 1; i < curve->schroeder_points; ++i) {
            assert_between(curve->schroeder_db[i], -200.0, curve->schroeder_db[i - 1]);
        }
        for (size_t i = 0; i < curve->energy_points; ++i) {
            assert_between(curve->energy_db[i], -200.0, 0.0);
        }
        tr_decay_curve_free(curve);
    }
}

static void silence_and_non_numbers_have_no_curve(void **state)
{
    tr_audio *const audio = make_room((room_spec){.seconds = 0.1});
    tr_decay_curve *curve = NULL;

    (void)state;
    assert_int_equal(tr_decay_curve_new(audio, 0, &curve, NULL), TR_ERR_SIGNAL);
    audio->samples[0][10] = NAN;
    assert_int_equal(tr_decay_curve_new(audio, 0, &curve, NULL), TR_ERR_FORMAT);
    assert_null(curve);
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_curve_stays_straight_down_to_the_noise),
        cmocka_unit_test(a_cut_off_decay_gets_its_tail_back),
        cmocka_unit_test(a_gated_decay_ends_at_its_gate),
        cmocka_unit_test(an_echo_at_the_very_end_is_not_noise),
        cmocka_unit_test(steady_noise_has_no_range_but_still_a_curve),
        cmocka_unit_test(curves_of_any_length_are_finite_and_never_rise),
        cmocka_unit_test(silence_and_non_numbers_have_no_curve),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
