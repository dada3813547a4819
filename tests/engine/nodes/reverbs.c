/* The fdn and plate nodes. The shipped presets' figures are tested end to end. */
#include "acoustics/signal/stft.h"
#include "rig.h"

static const tr_node_type *const REVERBS[] = {&tr_fdn_node, &tr_plate_node};

static double correlation(const tr_audio *audio)
{
    double product = 0.0;

    for (size_t i = 0; i < audio->frames; ++i) {
        product += (double)audio->samples[0][i] * (double)audio->samples[1][i];
    }
    return 2.0 * product / tr_db_to_power(energy_db(audio, 0.0, tr_audio_seconds(audio)));
}

static void rt_holds_at_any_rate_and_size(void **state)
{
    const double rates_hz[] = {8000.0, 22050.0, 192000.0};
    const double sizes[] = {0.5, 1.0, 2.0};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(REVERBS); ++k) {
        for (size_t trial = 0; trial < TR_COUNT(rates_hz) * TR_COUNT(sizes); ++trial) {
            rig bench = rig_for(REVERBS[k]);

            bench.rate_hz = rates_hz[trial % TR_COUNT(rates_hz)];
            rig_set(&bench, "size", sizes[trial / TR_COUNT(rates_hz)]);
            rig_set_decay(&bench, 3.0, (double)NAN);

            tr_audio *const response = rig_render(&bench, rig_pulse(&bench, 3.0));
            const double mean_s = (octave_t30_s(response, 500) + octave_t30_s(response, 1000)) / 2;

            assert_near(mean_s, 3.0, 0.15);
            tr_audio_free(response);
        }
    }
}

static void ratios_set_the_low_and_high_decay_times(void **state)
{
    const double ratios[][2] = {{0.6, 0.8}, {1.0, 1.0}, {2.0, 0.5}};
    const double rt_s = 3.0;

    (void)state;
    for (size_t k = 0; k < TR_COUNT(ratios); ++k) {
        rig bench = rig_for(&tr_fdn_node);

        rig_set(&bench, "low_ratio", ratios[k][0]);
        rig_set(&bench, "high_ratio", ratios[k][1]);
        rig_set_decay(&bench, rt_s, (double)NAN);

        tr_audio *const response = rig_render(&bench, rig_pulse(&bench, 6.0));

        assert_near(octave_t30_s(response, 40.0) / rt_s / ratios[k][0], 1.0, 0.1);
        assert_near(octave_t30_s(response, 707.0) / rt_s, 1.0, 0.05);

        /* A band's slower, lower edge outlasts its centre. */
        assert_between(octave_t30_s(response, 6000.0) / rt_s / ratios[k][1], 0.97, 1.25);
        tr_audio_free(response);
    }
}

static void the_level_stays_near_unity_as_rt_turns(void **state)
{
    const double rts_s[] = {0.5, 2.0, 8.0};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(REVERBS); ++k) {
        for (size_t r = 0; r < TR_COUNT(rts_s); ++r) {
            rig bench = rig_for(REVERBS[k]);

            bench.rate_hz = TR_MIN_RATE_HZ;
            rig_set_decay(&bench, rts_s[r], 0.6 * rts_s[r]);

            tr_audio *const response = rig_render(&bench, rig_pulse(&bench, rts_s[r]));

            assert_near(energy_db(response, 0.0, rts_s[r]), tr_power_to_db(TR_SIDES), 2.5);
            tr_audio_free(response);
        }
    }
}

static void freeze_holds_the_tail_and_shuts_out_the_input(void **state)
{
    const tr_node_type *const types[] = {&tr_fdn_node, &tr_plate_node, &tr_shimmer_node};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(types); ++k) {
        rig bench = rig_for(types[k]);

        bench.rate_hz = 16000.0;

        const size_t second = tr_frames(1.0, bench.rate_hz);
        tr_audio *const audio = rig_noise(&bench, 44.0, 40.0);

        rig_set_decay(&bench, 2.0, 1.5);
        rig_start(&bench);
        rig_run(&bench, audio, 0, 2 * second, 256);
        rig_set(&bench, "freeze", 1.0);
        rig_run(&bench, audio, 2 * second, 38 * second, 256);
        rig_set(&bench, "freeze", 0.0);
        rig_run(&bench, audio, 40 * second, 4 * second, 256);
        rig_stop(&bench);

        assert_near(energy_db(audio, 3.0, 4.0), energy_db(audio, 1.0, 2.0), 3.0);
        assert_near(energy_db(audio, 36.0, 40.0), energy_db(audio, 3.0, 7.0), 0.2);
        assert_at_most(energy_db(audio, 43.0, 44.0), energy_db(audio, 39.0, 40.0) - 80.0);
        tr_audio_free(audio);
    }
}

/* The share of a second's power, from `from_s` on, that lies within a quarter tone of `hz`. */
static double share_in_tune(const tr_audio *audio, double from_s, double hz)
{
    const size_t frames = tr_frames(1.0, audio->rate_hz);
    double near = 0.0;
    double all = 0.0;
    tr_stft stft;

    require_ok(tr_stft_open(&stft, tr_hann_window(frames), frames, NULL));
    tr_stft_transform(&stft, audio->samples[0], audio->frames, lround(from_s * audio->rate_hz));
    for (size_t bin = 0; bin < stft.fft->bins; ++bin) {
        all += tr_bin_power(stft.fft->spectrum[bin]);
        near += fabs((double)bin / hz - 1.0) < 0.03 ? tr_bin_power(stft.fft->spectrum[bin]) : 0.0;
    }
    tr_stft_close(&stft);
    return near / all;
}

static void a_frozen_note_stays_in_tune(void **state)
{
    const tr_node_type *const types[] = {&tr_fdn_node, &tr_plate_node, &tr_shimmer_node};

    (void)state;
    for (size_t k = 0; k < 3 * TR_COUNT(types); ++k) {
        const double hz = 98.0 + 11.0 * (double)k;
        rig bench = rig_for(types[k % TR_COUNT(types)]);

        bench.rate_hz = 8000.0;

        const size_t second = tr_frames(1.0, bench.rate_hz);
        tr_audio *const audio = rig_noise(&bench, 33.0, 0.0);

        for (size_t i = 0; i < 4 * second; ++i) {
            audio->samples[0][i] = audio->samples[1][i] =
                (float)sin(2.0 * M_PI * hz * (double)i / bench.rate_hz);
        }
        if (bench.type == &tr_shimmer_node) {
            rig_set(&bench, "amount", 0.0);
        }
        rig_start(&bench);
        rig_run(&bench, audio, 0, 3 * second, 256);
        rig_set(&bench, "freeze", 1.0);
        rig_run(&bench, audio, 3 * second, 30 * second, 256);
        rig_stop(&bench);

        assert_at_least(share_in_tune(audio, 32.0, hz), 0.9);
        tr_audio_free(audio);
    }
}

static void width_goes_from_mono_to_uncorrelated_at_one_level(void **state)
{
    (void)state;
    for (size_t k = 0; k < TR_COUNT(REVERBS); ++k) {
        rig bench = rig_for(REVERBS[k]);
        tr_audio *const wide = rig_render(&bench, rig_pulse(&bench, 1.0));

        rig_set(&bench, "width", 0.0);

        tr_audio *const mono = rig_render(&bench, rig_pulse(&bench, 1.0));

        assert_near(correlation(wide), 0.0, 0.06);
        assert_near(correlation(mono), 1.0, 1e-6);
        assert_near(energy_db(mono, 0.0, 1.0), energy_db(wide, 0.0, 1.0), 0.3);
        tr_audio_free(wide);
        tr_audio_free(mono);
    }
}

static void any_seed_gives_a_wide_room(void **state)
{
    (void)state;
    for (int seed = 0; seed < 20; ++seed) {
        rig bench = rig_for(&tr_fdn_node);

        rig_set(&bench, "seed", seed);

        tr_audio *const response = rig_render(&bench, rig_pulse(&bench, 0.7));

        assert_near(correlation(response), 0.0, 0.08);
        tr_audio_free(response);
    }
}

static void inputs_in_opposite_phase_do_not_cancel(void **state)
{
    (void)state;
    for (size_t k = 0; k < TR_COUNT(REVERBS); ++k) {
        rig bench = rig_for(REVERBS[k]);
        tr_audio *const same = rig_render(&bench, rig_pulse(&bench, 1.0));
        tr_audio *const opposed = rig_pulse(&bench, 1.0);

        opposed->samples[1][0] = -1.0F;
        rig_render(&bench, opposed);
        assert_near(energy_db(opposed, 0.0, 1.0), energy_db(same, 0.0, 1.0), 1.0);
        tr_audio_free(same);
        tr_audio_free(opposed);
    }
}

static void predelay_shifts_the_response_to_the_frame(void **state)
{
    const size_t shift = tr_frames(0.1, RIG_RATE_HZ);
    rig bench = rig_for(&tr_fdn_node);

    (void)state;
    rig_set(&bench, "modulation", 0.0);
    rig_set(&bench, "predelay_ms", 10.0);

    tr_audio *const early = rig_render(&bench, rig_pulse(&bench, 0.4));

    rig_set(&bench, "predelay_ms", 110.0);

    tr_audio *const late = rig_render(&bench, rig_pulse(&bench, 0.5));

    assert_at_most(energy_db(late, 0.0, 0.11), -1000.0);
    assert_at_least(energy_db(late, 0.11, 0.115), -60.0);
    assert_at_most(difference_db(late->samples[0] + shift, early->samples[0], early->frames), -130);
    tr_audio_free(early);
    tr_audio_free(late);
}

static void an_early_tank_that_slept_wakes_empty(void **state)
{
    rig bench = rig_for(&tr_fdn_node);

    (void)state;
    bench.rate_hz = TR_MIN_RATE_HZ;

    const size_t second = tr_frames(1.0, bench.rate_hz);
    tr_audio *const audio = rig_noise(&bench, 5.0, 1.0);

    rig_set_decay(&bench, 1.0, 0.5);
    rig_start(&bench);
    rig_run(&bench, audio, 0, second, 64);
    rig_set_decay(&bench, 1.0, (double)NAN);
    rig_run(&bench, audio, second, 3 * second, 64);
    rig_set_decay(&bench, 1.0, 0.5);
    rig_run(&bench, audio, 4 * second, second, 64);
    rig_stop(&bench);
    assert_at_most(energy_db(audio, 4.0, 5.0), energy_db(audio, 0.0, 1.0) - 120.0);
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rt_holds_at_any_rate_and_size),
        cmocka_unit_test(ratios_set_the_low_and_high_decay_times),
        cmocka_unit_test(the_level_stays_near_unity_as_rt_turns),
        cmocka_unit_test(freeze_holds_the_tail_and_shuts_out_the_input),
        cmocka_unit_test(a_frozen_note_stays_in_tune),
        cmocka_unit_test(width_goes_from_mono_to_uncorrelated_at_one_level),
        cmocka_unit_test(any_seed_gives_a_wide_room),
        cmocka_unit_test(inputs_in_opposite_phase_do_not_cancel),
        cmocka_unit_test(predelay_shifts_the_response_to_the_frame),
        cmocka_unit_test(an_early_tank_that_slept_wakes_empty),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
