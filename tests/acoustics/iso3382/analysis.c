#include "acoustics/iso3382/analysis.h"

#include "acoustics/made_room.h"
#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

enum {
    AT_63_HZ = 0,
    AT_1_KHZ = 4
};

/* Frees `audio`. */
static tr_analysis *analysis_of(tr_audio *audio, tr_band_set set)
{
    tr_analysis *analysis = NULL;

    require_ok(tr_analyze(audio, set, &analysis, NULL));
    tr_audio_free(audio);
    return analysis;
}

/* Frees `audio`. */
static tr_band_figures broadband_of(tr_audio *audio)
{
    tr_analysis *const analysis = analysis_of(audio, TR_BANDS_OCTAVE);
    const tr_band_figures figures = analysis->channel[0].broadband;

    tr_analysis_free(analysis);
    return figures;
}

/* Against the closed forms for an exponential decay, in just-noticeable differences. */
static void assert_exponential(const tr_band_figures *figures, double rt_s, double jnds)
{
    const double fall_per_s = 6.0 * M_LN10 / rt_s;

    for (tr_figure_id id = TR_FIGURE_EDT; id <= TR_FIGURE_T30; ++id) {
        assert_near(value_of(figures, id), rt_s, jnds * 0.05 * rt_s);
    }
    assert_near(value_of(figures, TR_FIGURE_C50), tr_power_to_db(expm1(0.05 * fall_per_s)), jnds);
    assert_near(value_of(figures, TR_FIGURE_C80), tr_power_to_db(expm1(0.08 * fall_per_s)), jnds);
    assert_near(value_of(figures, TR_FIGURE_D50), -expm1(-0.05 * fall_per_s), jnds * 0.05);
    assert_near(value_of(figures, TR_FIGURE_TS), 1.0 / fall_per_s, jnds * 0.01);
}

static void noisy_decays_give_their_closed_forms(void **state)
{
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (uint64_t seed = 0; seed < 6; ++seed) {
        const double rt_s = tr_random_between(&random, 0.8, 2.0);
        tr_audio *const room = make_room((room_spec){.rt_s = rt_s,
                                                     .seconds = 1.5 * rt_s,
                                                     .rate_hz = seed % 2 ? 44100.0 : 96000.0,
                                                     .seed = seed});

        add_noise(room, tr_random_between(&random, -70.0, -46.0), seed);

        const tr_band_figures figures = broadband_of(room);

        assert_exponential(&figures, rt_s, 0.5);
        for (size_t id = 0; id < TR_FIGURES; ++id) {
            assert_int_equal(figures.figure[id].grade, TR_GRADE_GOOD);
            assert_string_equal(figures.figure[id].reason, "");
        }
    }
}

static void fits_equal_a_regression_over_every_frame(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 5; ++seed) {
        tr_audio *const room = make_room((room_spec){
            .rt_s = 0.6, .seconds = 1.2, .direct = 10.0 + 20.0 * (double)seed, .seed = seed});
        const double edt_s = plain_decay_time_s(room, 0, 0.0, -10.0);
        const double t30_s = plain_decay_time_s(room, 0, -5.0, -35.0);
        const tr_band_figures figures = broadband_of(room);

        assert_near(value_of(&figures, TR_FIGURE_EDT) / edt_s, 1.0, 0.003);
        assert_near(value_of(&figures, TR_FIGURE_T30) / t30_s, 1.0, 0.001);
        assert_near(figures.line[TR_FIGURE_T30].slope_db_per_s * t30_s, -60.0, 0.1);
    }
}

static void each_band_finds_its_own_decay(void **state)
{
    (void)state;
    for (tr_band_set set = TR_BANDS_OCTAVE; set <= TR_BANDS_THIRD; ++set) {
        const size_t stride = set == TR_BANDS_OCTAVE ? 3 : 8;
        tr_audio *const room = make_room((room_spec){.seconds = 3.0});

        for (size_t b = 1; b < tr_band_count(set); b += stride) {
            add_tone(room, tr_band_at(set, b).nominal_hz, 0.0, 2.0 - 0.05 * (double)b);
        }

        tr_analysis *const analysis = analysis_of(room, set);

        for (size_t b = 1; b < tr_band_count(set); b += stride) {
            const tr_band_figures *const band = &analysis->channel[0].band[b];
            const double rt_s = 2.0 - 0.05 * (double)b;

            assert_int_equal(band->nominal_hz, tr_band_at(set, b).nominal_hz);
            assert_near(value_of(band, TR_FIGURE_T30) / rt_s, 1.0, 0.01);
            if (set == TR_BANDS_OCTAVE) {
                assert_exponential(band, rt_s, 0.5);
            }
        }
        tr_analysis_free(analysis);
    }
}

static tr_audio *noisy_room(double lead_s, double range_db)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 1.0, .seconds = 3.0, .lead_s = lead_s});

    add_noise(room, -range_db, 7);
    return room;
}

static void assert_as_if_untouched(tr_audio *room)
{
    const tr_band_figures want = broadband_of(make_room((room_spec){.rt_s = 1.0, .seconds = 2.0}));
    const tr_band_figures got = broadband_of(room);

    assert_near(value_of(&got, TR_FIGURE_T30), value_of(&want, TR_FIGURE_T30), 0.005);
    assert_near(value_of(&got, TR_FIGURE_C80), value_of(&want, TR_FIGURE_C80), 0.02);
    assert_near(value_of(&got, TR_FIGURE_RANGE), 48.0, 1.0);
}

static void silence_before_and_after_changes_nothing(void **state)
{
    (void)state;
    assert_as_if_untouched(noisy_room(3.0, 48.0));
    assert_as_if_untouched(pad_end(noisy_room(0.0, 48.0), 3.0));
}

static void fade_outs_and_dither_are_not_the_noise_floor(void **state)
{
    static const double fades_s[] = {0.1, 0.5, 1.5};
    tr_audio *const dithered = pad_end(noisy_room(0.0, 48.0), 4.0);

    (void)state;
    add_noise(dithered, -90.0, 8);
    assert_as_if_untouched(dithered);
    for (size_t i = 0; i < TR_COUNT(fades_s); ++i) {
        tr_audio *const room = noisy_room(0.0, 48.0);

        fade_end(room, fades_s[i]);
        assert_as_if_untouched(room);
    }
}

static void a_bang_after_the_decay_is_left_out(void **state)
{
    tr_audio *const room = noisy_room(0.0, 48.0);

    (void)state;
    for (size_t i = 100000; i < 105000; ++i) {
        room->samples[0][i] *= 30.0F;
    }
    assert_as_if_untouched(room);
}

static void rumble_and_whistles_beyond_hearing_do_not_hide_the_decay(void **state)
{
    static const double tones_hz[] = {4.0, 23000.0};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(tones_hz); ++i) {
        tr_audio *const room = noisy_room(0.0, 48.0);

        add_tone(room, tones_hz[i], -20.0, INFINITY);

        const tr_band_figures figures = broadband_of(room);

        assert_near(value_of(&figures, TR_FIGURE_T30), 1.0, 0.02);
    }
}

static void reverberation_after_a_gap_is_not_a_fade_out(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 0.25, .seconds = 0.35, .lead_s = 0.2});

    (void)state;
    room->samples[0][0] = 30.0F;

    const tr_band_figures figures = broadband_of(room);

    assert_near(value_of(&figures, TR_FIGURE_T20), 0.25, 0.01);
}

static void the_range_sets_the_grade_and_the_reason(void **state)
{
    const tr_band_figures fair = broadband_of(noisy_room(0.0, 40.0));
    const tr_band_figures poor = broadband_of(noisy_room(0.0, 30.5));

    (void)state;
    assert_int_equal(fair.figure[TR_FIGURE_T20].grade, TR_GRADE_GOOD);
    assert_int_equal(fair.figure[TR_FIGURE_T30].grade, TR_GRADE_UNCERTAIN);
    assert_ptr_equal(tr_reverberation_time(&fair), &fair.figure[TR_FIGURE_T20]);

    assert_int_equal(poor.figure[TR_FIGURE_EDT].grade, TR_GRADE_GOOD);
    assert_int_equal(poor.figure[TR_FIGURE_T20].grade, TR_GRADE_UNCERTAIN);
    assert_near(poor.figure[TR_FIGURE_T20].value, 1.0, 0.03);
    assert_int_equal(poor.figure[TR_FIGURE_T30].grade, TR_GRADE_MISSING);
    assert_true(isnan(poor.figure[TR_FIGURE_T30].value));
    assert_contains(poor.figure[TR_FIGURE_T30].reason, "needs 45 dB");
    assert_contains(poor.figure[TR_FIGURE_T30].reason, "noise after 30 dB");
}

static void hum_costs_only_its_own_band(void **state)
{
    tr_audio *const room = noisy_room(0.0, 60.0);

    (void)state;
    add_tone(room, 60.0, -25.0, INFINITY);

    tr_analysis *const analysis = analysis_of(room, TR_BANDS_OCTAVE);
    const tr_band_figures *const band = analysis->channel[0].band;

    assert_int_equal(band[AT_63_HZ].figure[TR_FIGURE_T20].grade, TR_GRADE_MISSING);
    assert_int_equal(band[AT_1_KHZ].figure[TR_FIGURE_T30].grade, TR_GRADE_GOOD);
    assert_near(value_of(&band[AT_1_KHZ], TR_FIGURE_T30), 1.0, 0.08);
    tr_analysis_free(analysis);
}

static void echoes_count_in_every_band_up_to_the_last_sample(void **state)
{
    const size_t apart = 24000;

    (void)state;
    for (size_t echoes = 1; echoes < 30; echoes += 26) {
        tr_audio *const delay = make_room((room_spec){.seconds = 0.5 * (double)echoes + 0.1});
        double total = 0.0;

        delay->frames = echoes * apart + 1;
        for (size_t n = 0; n <= echoes; ++n) {
            delay->samples[0][n * apart] = (float)pow(0.6, (double)n);
            total += pow(0.36, (double)n);
        }

        tr_analysis *const analysis = analysis_of(delay, TR_BANDS_OCTAVE);
        const tr_channel_analysis *const channel = &analysis->channel[0];

        assert_near(value_of(&channel->broadband, TR_FIGURE_D50), 1.0 / total, 0.001);
        for (size_t b = 0; b < channel->bands; ++b) {
            assert_near(value_of(&channel->band[b], TR_FIGURE_D50), 1.0 / total, 0.01);
            assert_true(echoes > 1 ||
                        channel->band[b].figure[TR_FIGURE_EDT].grade != TR_GRADE_GOOD);
        }
        tr_analysis_free(analysis);
    }
}

static void a_time_that_faded_noise_has_stretched_is_never_good(void **state)
{
    size_t stretched = 0;

    (void)state;
    for (int noise_db = -60; noise_db <= -30; noise_db += 2) {
        tr_audio *const room =
            make_room((room_spec){.rt_s = 1.0, .seconds = 3.0, .rate_hz = 8000.0});

        add_tone(room, 500.0, noise_db, 5.0);

        const tr_figure t30 = broadband_of(room).figure[TR_FIGURE_T30];

        if (t30.value > 1.15) {
            assert_int_equal(t30.grade, TR_GRADE_UNCERTAIN);
            ++stretched;
        } else if (noise_db < -50) {
            assert_int_equal(t30.grade, TR_GRADE_GOOD);
        }
    }
    assert_at_least(stretched, 3);
}

static void neither_a_click_nor_an_offset_has_a_decay_time(void **state)
{
    (void)state;
    for (int is_click = 0; is_click < 2; ++is_click) {
        tr_audio *const audio = make_room((room_spec){.seconds = 1.0, .direct = 1.0});

        for (size_t i = 1; i < audio->frames; ++i) {
            audio->samples[0][i] = is_click ? 0.0F : 1.0F;
        }
        add_noise(audio, -120.0, 1);

        tr_analysis *const analysis = analysis_of(audio, TR_BANDS_OCTAVE);
        const tr_channel_analysis *const channel = &analysis->channel[0];

        assert_int_equal(tr_reverberation_time(&channel->broadband)->grade, TR_GRADE_MISSING);
        for (size_t b = 0; b < channel->bands; ++b) {
            assert_int_equal(tr_reverberation_time(&channel->band[b])->grade, TR_GRADE_MISSING);
        }
        tr_analysis_free(analysis);
    }
}

static void a_silent_channel_and_a_low_rate_cost_only_themselves(void **state)
{
    tr_audio *const room =
        make_room((room_spec){.rt_s = 1.0, .seconds = 1.5, .rate_hz = 8000.0, .channels = 2});
    tr_channel_analysis together;

    (void)state;
    for (size_t i = 0; i < room->frames; ++i) {
        room->samples[0][i] = 0.0F;
    }
    require_ok(tr_analyze_together(room, &together, NULL));

    tr_analysis *analysis = analysis_of(room, TR_BANDS_OCTAVE);
    const tr_channel_analysis *const heard = &analysis->channel[1];

    assert_contains(analysis->channel[0].broadband.figure[TR_FIGURE_T20].reason, "silent");
    assert_contains(heard->band[6].figure[TR_FIGURE_T20].reason, "sample rate");
    assert_near(value_of(&heard->band[5], TR_FIGURE_T20), 1.0, 0.08);
    assert_near(value_of(&together.band[5], TR_FIGURE_T20),
                value_of(&heard->band[5], TR_FIGURE_T20), 1e-9);
    tr_analysis_free(analysis);

    tr_audio *const silence = make_room((room_spec){.seconds = 0.1, .channels = 2});

    assert_int_equal(tr_analyze(silence, TR_BANDS_OCTAVE, &analysis, NULL), TR_ERR_SIGNAL);
    tr_audio_free(silence);
}

static void any_short_sound_gives_finite_figures_or_reasons(void **state)
{
    tr_random random = tr_random_seeded(2);

    (void)state;
    for (size_t frames = 1; frames < 20000; frames += 1 + frames / 3) {
        const double rt_s = exp(tr_random_between(&random, -7.0, 2.0));
        tr_analysis *const analysis =
            analysis_of(make_room((room_spec){
                            .rt_s = rt_s, .seconds = (double)frames / 48000.0, .seed = frames}),
                        TR_BANDS_THIRD);

        for (size_t i = 0; i < (size_t)TR_MAX_BANDS * TR_FIGURES; ++i) {
            const tr_figure *const figure =
                &analysis->channel[0].band[i / TR_FIGURES].figure[i % TR_FIGURES];

            assert_int_equal(isfinite(figure->value) != 0, figure->grade != TR_GRADE_MISSING);
            assert_int_equal(figure->reason[0] != '\0', figure->grade != TR_GRADE_GOOD);
        }
        tr_analysis_free(analysis);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noisy_decays_give_their_closed_forms),
        cmocka_unit_test(fits_equal_a_regression_over_every_frame),
        cmocka_unit_test(each_band_finds_its_own_decay),
        cmocka_unit_test(silence_before_and_after_changes_nothing),
        cmocka_unit_test(fade_outs_and_dither_are_not_the_noise_floor),
        cmocka_unit_test(a_bang_after_the_decay_is_left_out),
        cmocka_unit_test(rumble_and_whistles_beyond_hearing_do_not_hide_the_decay),
        cmocka_unit_test(reverberation_after_a_gap_is_not_a_fade_out),
        cmocka_unit_test(the_range_sets_the_grade_and_the_reason),
        cmocka_unit_test(hum_costs_only_its_own_band),
        cmocka_unit_test(echoes_count_in_every_band_up_to_the_last_sample),
        cmocka_unit_test(a_time_that_faded_noise_has_stretched_is_never_good),
        cmocka_unit_test(neither_a_click_nor_an_offset_has_a_decay_time),
        cmocka_unit_test(a_silent_channel_and_a_low_rate_cost_only_themselves),
        cmocka_unit_test(any_short_sound_gives_finite_figures_or_reasons),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
