#include "acoustics/reshape/reshape.h"

#include "acoustics/iso3382/analysis.h"
#include "acoustics/iso3382/onset.h"
#include "acoustics/made_room.h"
#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

static const double NOT_ASKED = NAN;

/* The caller frees the result's audio. */
static tr_reshaped tilted(tr_audio *room, double rt_s, double edt_s, tr_decay_tilt tilt)
{
    tr_reshaper *reshaper = NULL;
    tr_reshaped result;

    require_ok(tr_reshaper_new(room, &reshaper, NULL));
    require_ok(tr_reshaper_apply(reshaper, (tr_decay_times){rt_s, edt_s}, tilt, &result, NULL));
    assert_at_most(result.audio->frames, tr_reshaper_range(reshaper)->max_frames);
    assert_int_equal(result.audio->channels, room->channels);
    tr_reshaper_free(reshaper);
    return result;
}

static tr_reshaped reshaped(tr_audio *room, double rt_s, double edt_s)
{
    return tilted(room, rt_s, edt_s, TR_NO_TILT);
}

static double time_s(const tr_audio *audio, double top_db, double bottom_db)
{
    return plain_decay_time_s(audio, tr_onset(audio, TR_ALL_CHANNELS), top_db, bottom_db);
}

static void any_room_lands_on_any_rt_and_edt(void **state)
{
    static const double rates_hz[] = {8000.0, 44100.0, 48000.0, 96000.0};
    tr_random random = tr_random_seeded(3);

    (void)state;
    for (uint64_t seed = 0; seed < 16; ++seed) {
        const double own_s = tr_random_between(&random, 0.5, 1.0);
        const double rt_s = own_s * pow(4.0, tr_random_between(&random, -0.95, 0.95));
        const double edt_s = rt_s * tr_random_between(&random, 0.4, 1.4);
        tr_audio *const room =
            make_room((room_spec){.rt_s = own_s,
                                  .seconds = own_s * tr_random_between(&random, 0.7, 2.0),
                                  .rate_hz = rates_hz[seed % 4],
                                  .channels = 1 + seed % 3,
                                  .lead_s = 0.01 * (double)seed,
                                  .direct = 5.0,
                                  .seed = seed});

        add_noise(room, tr_random_between(&random, -70.0, -35.0), seed);

        const tr_reshaped result = reshaped(room, rt_s, edt_s);
        tr_reshape_range analysed;

        require_ok(tr_reshape_range_of(result.audio, &analysed, NULL));
        assert_near(analysed.own.rt_s / rt_s, 1.0, 0.005);
        assert_near(analysed.own.edt_s / edt_s, 1.0, 0.01);
        assert_false(result.missed);
        assert_near(time_s(result.audio, -5.0, -25.0) / rt_s, 1.0, 0.005);
        assert_near(time_s(result.audio, 0.0, -10.0) / edt_s, 1.0, 0.015);
        assert_near(result.reached.rt_s / rt_s, 1.0, 0.005);
        assert_near(result.reached.edt_s / edt_s, 1.0, 0.01);
        assert_int_equal(tr_onset(result.audio, TR_ALL_CHANNELS), tr_onset(room, TR_ALL_CHANNELS));
        tr_audio_free(result.audio);
        tr_audio_free(room);
    }
}

static void a_time_that_is_not_asked_for_follows_the_room(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 1.0, .seconds = 1.5, .direct = 60.0});
    const double rt_s = time_s(room, -5.0, -25.0);
    const double ratio = time_s(room, 0.0, -10.0) / rt_s;
    const tr_reshaped by_rt = reshaped(room, 2.0, NOT_ASKED);
    const tr_reshaped by_edt = reshaped(room, NOT_ASKED, 0.7);
    const tr_reshaped by_neither = reshaped(room, NOT_ASKED, NOT_ASKED);

    (void)state;
    assert_near(time_s(by_rt.audio, 0.0, -10.0), 2.0 * ratio, 0.02);
    assert_near(by_rt.aimed.edt_s, 2.0 * ratio, 0.02);
    assert_near(time_s(by_edt.audio, -5.0, -25.0), rt_s, 0.005);
    assert_ptr_equal(by_neither.audio, room);
    tr_audio_free(by_rt.audio);
    tr_audio_free(by_edt.audio);
    tr_audio_free(by_neither.audio);
    tr_audio_free(room);
}

/* Of the samples that are not near a zero crossing, in the first 250 ms of a room whose RT is 1 s.
 */
static double flipped_share(const tr_audio *room, const tr_audio *result)
{
    size_t flips = 0;
    size_t count = 0;

    for (size_t i = 480; i < 12000; ++i) {
        if (fabsf(room->samples[0][i]) > 0.25F * powf(1000.0F, -(float)(i - 480) / 48000.0F)) {
            flips += result->samples[0][i] * room->samples[0][i] < 0.0F;
            ++count;
        }
    }
    return (double)flips / (double)count;
}

static void the_early_sound_and_the_signs_are_kept(void **state)
{
    static const double rts_s[] = {0.3, 1.0, 3.5};

    (void)state;
    for (uint64_t seed = 0; seed < 9; ++seed) {
        tr_audio *const room = make_room(
            (room_spec){.rt_s = 1.0, .seconds = 1.5, .lead_s = 0.01, .direct = 20.0, .seed = seed});

        add_noise(room, -60.0, seed + 1);

        tr_audio *const result = reshaped(room, rts_s[seed % 3], NOT_ASKED).audio;

        assert_memory_equal(result->samples[0], room->samples[0], 480 * sizeof(float));
        assert_at_most(difference_db(result->samples[0], room->samples[0], 1440), -35.0);
        assert_at_most(flipped_share(room, result), 0.01);
        tr_audio_free(result);
        tr_audio_free(room);
    }
}

static void a_lengthened_tail_decays_through_noise_hum_and_the_cut(void **state)
{
    (void)state;
    for (int flaw = 0; flaw < 4; ++flaw) {
        tr_audio *const room =
            make_room((room_spec){.rt_s = 1.0, .seconds = flaw == 0 ? 0.6 : 2.0});

        add_noise(room, flaw == 1 ? -30.0 : -70.0, 1);
        if (flaw >= 2) {
            add_tone(room, flaw == 2 ? 50.0 : 22200.0, -25.0, INFINITY);
            fade_end(room, 0.3);
        }

        tr_audio *const result = reshaped(room, 3.0, NOT_ASKED).audio;
        const double end_s = tr_audio_seconds(result);

        for (int step = 1; step < 32; ++step) {
            const double at_s = 0.1 * step;

            assert_near(level_db(result, at_s - 0.05, at_s + 0.05), -20.0 * at_s - 0.8, 1.5);
        }
        assert_at_most(level_db(result, end_s - 0.01, end_s), -95.0);
        tr_audio_free(result);
        tr_audio_free(room);
    }
}

static void bands_keep_the_ratios_of_their_decay_times(void **state)
{
    static const double factors[] = {0.5, 3.0};
    tr_audio *const room = make_room((room_spec){.rt_s = 1.2, .seconds = 1.5, .channels = 2});
    tr_audio *const bass =
        make_room((room_spec){.rt_s = 1.6, .seconds = 1.5, .channels = 2, .seed = 1});
    tr_channel_analysis before;
    tr_reshape_range range;

    (void)state;
    for (size_t c = 0; c < 2; ++c) {
        float smooth[2] = {0.0F, 0.0F};

        for (size_t i = 0; i < room->frames; ++i) {
            smooth[0] += 0.1F * (bass->samples[c][i] - smooth[0]);
            smooth[1] += 0.1F * (smooth[0] - smooth[1]);
            room->samples[c][i] = room->samples[c][i] * powf(0.9999F, (float)i) + 3.0F * smooth[1];
        }
    }
    require_ok(tr_analyze_together(room, &before, NULL));
    require_ok(tr_reshape_range_of(room, &range, NULL));
    assert_at_least(
        value_of(&before.band[3], TR_FIGURE_T20) / value_of(&before.band[7], TR_FIGURE_T20), 2.0);

    for (size_t f = 0; f < TR_COUNT(factors); ++f) {
        tr_audio *const result = reshaped(room, factors[f] * range.own.rt_s, NOT_ASKED).audio;
        tr_channel_analysis after;

        require_ok(tr_analyze_together(result, &after, NULL));
        for (size_t b = 3; b < TR_OCTAVE_BANDS; ++b) {
            const double factor =
                value_of(&after.band[b], TR_FIGURE_T20) / value_of(&before.band[b], TR_FIGURE_T20);

            assert_near(factor / factors[f], 1.0, 0.08);
        }
        tr_audio_free(result);
    }
    tr_audio_free(bass);
    tr_audio_free(room);
}

/* In these rooms T20 jumps with the echo, so a correction of the octaves can overshoot. */
static void a_correction_that_an_echo_leads_astray_is_dropped(void **state)
{
    static const struct {
        uint64_t seed;
        double direct;
        size_t echo_frame;
        float echo;
        double factor;
    } cases[] = {
        {2, 30.0, 1440, 10.0F, 0.5}, {21, 30.0, 1440, 10.0F, 0.25}, {47, 40.0, 1200, 25.0F, 0.25}};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_audio *const room = make_room((room_spec){
            .rt_s = 0.4, .seconds = 0.6, .direct = cases[i].direct, .seed = cases[i].seed});
        tr_channel_analysis before;
        tr_channel_analysis after;
        tr_reshape_range range;

        room->samples[0][cases[i].echo_frame] = cases[i].echo;
        require_ok(tr_reshape_range_of(room, &range, NULL));

        const double rt_s = cases[i].factor * range.own.rt_s;
        tr_audio *const result = reshaped(room, rt_s, NOT_ASKED).audio;

        assert_near(time_s(result, -5.0, -25.0) / rt_s, 1.0, 0.02);
        require_ok(tr_analyze_together(room, &before, NULL));
        require_ok(tr_analyze_together(result, &after, NULL));
        for (size_t b = 0; b < TR_OCTAVE_BANDS; ++b) {
            const tr_figure own = before.band[b].figure[TR_FIGURE_T20];

            /* The analyser gives no T20 for a bass decay as short as its filter's ringing. */
            const bool is_too_short = b < 2 && isnan(after.band[b].figure[TR_FIGURE_T20].value);

            if (own.grade == TR_GRADE_GOOD && !is_too_short) {
                assert_near(value_of(&after.band[b], TR_FIGURE_T20) / own.value / cases[i].factor,
                            1.0, 0.2);
            }
        }
        tr_audio_free(result);
        tr_audio_free(room);
    }
}

static void a_continued_tail_keeps_the_image_of_every_pair(void **state)
{
    /* Five channels from two noises: partly alike, opposed, quieter, and silent. */
    static const float mix[5][2] = {
        {1.0F, 0.0F}, {0.6F, 0.8F}, {-1.0F, 0.0F}, {0.0F, 0.5F}, {0.0F, 0.0F}};
    tr_audio *const room = make_room((room_spec){.rt_s = 0.6, .seconds = 0.5, .channels = 5});

    (void)state;
    for (size_t i = 0; i < room->frames; ++i) {
        const float sources[2] = {room->samples[0][i], room->samples[1][i]};

        for (size_t c = 0; c < 5; ++c) {
            room->samples[c][i] = mix[c][0] * sources[0] + mix[c][1] * sources[1];
        }
    }

    tr_audio *const result = reshaped(room, 2.0, NOT_ASKED).audio;
    const double power = mean_product(result, 0, 0, 1.0, 2.0);

    for (size_t a = 0; a < 5; ++a) {
        for (size_t b = 0; b <= a; ++b) {
            assert_near(mean_product(result, a, b, 1.0, 2.0) / power,
                        mix[a][0] * mix[b][0] + mix[a][1] * mix[b][1], 0.05);
        }
    }
    tr_audio_free(result);
    tr_audio_free(room);
}

static void a_pre_delay_keeps_its_gap_and_its_level(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 1.0, .seconds = 1.5, .lead_s = 0.15});

    (void)state;
    room->samples[0][0] = 30.0F;

    tr_audio *const result = reshaped(room, 0.4, NOT_ASKED).audio;

    assert_near(time_s(result, -5.0, -25.0), 0.4, 0.004);
    assert_at_most(level_db(result, 0.01, 0.14), -40.0);
    assert_near(level_db(result, 0.15, 0.155), 0.0, 1.5);
    tr_audio_free(result);
    tr_audio_free(room);
}

static void a_room_that_was_cut_off_early_is_continued(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 1.2, .seconds = 0.26});
    tr_audio *const result = reshaped(room, 1.5, NOT_ASKED).audio;

    (void)state;
    assert_near(time_s(result, -5.0, -25.0), 1.5, 0.015);
    assert_near(time_s(result, -35.0, -55.0), 1.5, 0.3);
    tr_audio_free(result);
    tr_audio_free(room);
}

static void a_short_rt_is_reached_behind_a_direct_sound_and_a_gap(void **state)
{
    (void)state;
    for (size_t gap = 1200; gap < 1700; gap += 50) {
        tr_audio *const room = make_room((room_spec){
            .rt_s = 0.19, .seconds = 0.4, .lead_s = (double)gap / 48000.0, .seed = gap});

        room->samples[0][0] = 36.0F;

        tr_audio *const result = reshaped(room, 0.095, NOT_ASKED).audio;

        assert_near(time_s(result, -5.0, -25.0) / 0.095, 1.0, 0.02);
        tr_audio_free(result);
        tr_audio_free(room);
    }
}

static void what_cannot_be_had_gives_the_nearest(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 0.5, .seconds = 1.0, .direct = 250.0});
    const tr_reshaped pinned = reshaped(room, 0.5, 2.0);
    const tr_reshaped too_long = reshaped(room, 100.0, NOT_ASKED);

    (void)state;
    assert_true(pinned.missed);
    assert_near(pinned.aimed.edt_s, 2.0, 0.0);
    assert_near(time_s(pinned.audio, -5.0, -25.0), 0.5, 0.01);
    assert_true(too_long.missed);
    assert_near(too_long.reached.rt_s, 4.0 * time_s(room, -5.0, -25.0), 0.02);
    tr_audio_free(pinned.audio);
    tr_audio_free(too_long.audio);
    tr_audio_free(room);
}

static void equal_calls_give_equal_samples(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 0.5, .seconds = 0.4});
    tr_audio *const first = reshaped(room, 1.5, 1.0).audio;
    tr_audio *const second = reshaped(room, 1.5, 1.0).audio;

    (void)state;
    assert_int_equal(first->frames, second->frames);
    assert_memory_equal(first->samples[0], second->samples[0], first->frames * sizeof(float));
    tr_audio_free(first);
    tr_audio_free(second);
    tr_audio_free(room);
}

static void the_longest_response_stays_within_the_limit(void **state)
{
    tr_audio *room = make_room((room_spec){.rt_s = 30.0, .seconds = 60.0, .rate_hz = 8000.0});
    tr_reshape_range range;

    (void)state;
    require_ok(tr_reshape_range_of(room, &range, NULL));
    assert_near(range.min_rt_s, 7.5, 0.1);
    assert_near(range.max_rt_s, 45.0, 0.1);
    assert_int_equal(range.max_frames, room->frames);

    const tr_reshaped result = reshaped(room, range.max_rt_s, NOT_ASKED);

    assert_false(result.missed);
    assert_at_most(level_db(result.audio, 58.0, 59.0), -75.0);
    tr_audio_free(result.audio);

    room = pad_end(room, 1.0);
    assert_int_equal(tr_reshape_range_of(room, &range, NULL), TR_ERR_LIMIT);
    tr_audio_free(room);
}

/* Frees `audio`. */
static void assert_refused(tr_audio *audio, const char *reason)
{
    tr_reshaper *reshaper = NULL;
    tr_error error;

    assert_int_equal(tr_reshaper_new(audio, &reshaper, &error), TR_ERR_SIGNAL);
    assert_null(reshaper);
    assert_contains(error.message, reason);
    tr_audio_free(audio);
}

static void responses_without_a_decay_say_why(void **state)
{
    tr_audio *const echo = make_room((room_spec){.seconds = 0.5, .direct = 1.0});

    (void)state;
    echo->samples[0][9600] = 0.6F;
    assert_refused(echo, "echo");
    assert_refused(make_room((room_spec){.rt_s = 0.04, .seconds = 0.5}), "cabinet");
    assert_refused(make_room((room_spec){.seconds = 0.5, .direct = 1.0}), "cabinet");
    assert_refused(make_room((room_spec){.rt_s = INFINITY, .seconds = 1.0}), "falls by only");
    assert_refused(make_room((room_spec){.seconds = 1.0}), "silent");
}

static void odd_rooms_and_requests_give_bounded_sound(void **state)
{
    tr_random random = tr_random_seeded(4);
    size_t accepted = 0;

    (void)state;
    for (uint64_t seed = 0; seed < 120; ++seed) {
        tr_audio *const room =
            make_room((room_spec){.rt_s = exp(tr_random_between(&random, -2.5, 0.5)),
                                  .seconds = tr_random_between(&random, 0.1, 1.0),
                                  .rate_hz = 8000.0,
                                  .direct = exp(tr_random_between(&random, 0.0, 6.0)),
                                  .seed = seed});
        const double rt_s = exp(tr_random_between(&random, -4.0, 2.0));
        const double edt_s = exp(tr_random_between(&random, -6.0, 4.0));
        tr_reshape_range range;

        add_noise(room, tr_random_between(&random, -80.0, -10.0), seed);
        room->samples[0][tr_random_bits(&random) % room->frames] += 10.0F;
        if (tr_reshape_range_of(room, &range, NULL) == TR_OK) {
            const tr_decay_tilt tilt = {seed % 5 < 2 ? TR_MIN_TILT : TR_MAX_TILT,
                                        seed % 7 < 3 ? TR_MIN_TILT : TR_MAX_TILT};
            tr_audio *const result =
                tilted(room, rt_s, seed % 2 ? edt_s : NOT_ASKED, seed % 3 ? TR_NO_TILT : tilt)
                    .audio;

            assert_at_most(level_db(result, 0.0, tr_audio_seconds(result)), 40.0);
            assert_at_most(tr_audio_peak(result), 100.0F * tr_audio_peak(room));
            tr_audio_free(result);
            ++accepted;
        }
        tr_audio_free(room);
    }
    assert_at_least(accepted, 30);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_room_lands_on_any_rt_and_edt),
        cmocka_unit_test(a_time_that_is_not_asked_for_follows_the_room),
        cmocka_unit_test(the_early_sound_and_the_signs_are_kept),
        cmocka_unit_test(a_lengthened_tail_decays_through_noise_hum_and_the_cut),
        cmocka_unit_test(bands_keep_the_ratios_of_their_decay_times),
        cmocka_unit_test(a_correction_that_an_echo_leads_astray_is_dropped),
        cmocka_unit_test(a_continued_tail_keeps_the_image_of_every_pair),
        cmocka_unit_test(a_pre_delay_keeps_its_gap_and_its_level),

        cmocka_unit_test(a_room_that_was_cut_off_early_is_continued),
        cmocka_unit_test(a_short_rt_is_reached_behind_a_direct_sound_and_a_gap),
        cmocka_unit_test(what_cannot_be_had_gives_the_nearest),
        cmocka_unit_test(equal_calls_give_equal_samples),
        cmocka_unit_test(the_longest_response_stays_within_the_limit),
        cmocka_unit_test(responses_without_a_decay_say_why),
        cmocka_unit_test(odd_rooms_and_requests_give_bounded_sound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
