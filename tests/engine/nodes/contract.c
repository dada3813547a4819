/* What every algorithmic node promises, whatever its keys are. */
#include "rig.h"

#include "base/random.h"
#include "dsp/effects/cut.h"

#include <string.h>

static const tr_node_type *const TYPES[] = {
    &tr_comb_bank_node, &tr_allpass_chain_node, &tr_taps_node,  &tr_delay_node,
    &tr_filter_node,    &tr_fdn_node,           &tr_plate_node, &tr_spring_node,
    &tr_shimmer_node,   &tr_duck_node,          &tr_gate_node,  &tr_swell_node,
};

static const double LOW_RATE_HZ = TR_MIN_RATE_HZ;

static bool is_live(const tr_param *param)
{
    return param->change == TR_CHANGE_GLIDE || param->change == TR_CHANGE_HOLD;
}

/* Set so that every key has something to act on. */
static rig busy_rig(const tr_node_type *type)
{
    static double tap_delays_ms[] = {0.0, 0.2, 11.0, 70.0};
    rig bench = rig_for(type);

    if (type == &tr_delay_node) {
        rig_set(&bench, "delay_ms", 31.0);
        rig_set(&bench, "feedback", 0.5);
        rig_set(&bench, "modulation_ms", 1.0);
    } else if (type == &tr_shimmer_node) {
        rig_set(&bench, "shift_cut_hz",
                1500.0); /* shifted tones stay below where clicks are sought */
    } else if (type == &tr_taps_node) {
        rig_set_list(&bench, "delays_ms", tap_delays_ms, TR_COUNT(tap_delays_ms));
        rig_set(&bench, "follow_rt", 1.0);
    }
    return bench;
}

static double random_limit(const tr_param *param, tr_random *random)
{
    return tr_random_bits(random) & 1 ? param->range.min : param->range.max;
}

static void turn_live_keys(rig *bench, tr_random *random)
{
    const double rt_s = tr_random_bits(random) & 1 ? TR_MIN_RT_S : TR_MAX_RT_S;
    const double edts_s[] = {(double)NAN, TR_MIN_RT_S, TR_MAX_RT_S};

    for (size_t key = 0; key < bench->type->param_count; ++key) {
        const tr_param *const param = &bench->type->params[key];

        if (is_live(param)) {
            rig_set(bench, param->key, random_limit(param, random));
        }
    }
    rig_set_decay(bench, rt_s, edts_s[tr_random_bits(random) % TR_COUNT(edts_s)]);
}

static void keys_start_within_their_ranges(void **state)
{
    (void)state;
    for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
        assert_at_most((*type)->param_count, MOST_PARAMS);
        assert_non_null((*type)->tune);
        for (size_t key = 0; key < (*type)->param_count; ++key) {
            const tr_param *const param = &(*type)->params[key];

            require(param->key && param->summary);
            assert_true(param->curve != TR_CURVE_LOG || param->range.min > 0.0);
            if (param->kind == TR_PARAM_NUMBER) {
                assert_between(param->initial, param->range.min, param->range.max);
            }
        }
    }
}

static tr_audio *noise_under_turning_knobs(rig bench, double seconds, size_t turn_frames,
                                           size_t block, uint64_t seed)
{
    tr_audio *const audio = rig_noise(&bench, seconds, seconds);
    tr_random random = tr_random_seeded(seed);

    rig_start(&bench);
    for (size_t at = 0; at < audio->frames; at += turn_frames) {
        rig_run(&bench, audio, at, turn_frames, block);
        turn_live_keys(&bench, &random);
    }
    rig_stop(&bench);
    return audio;
}

static void the_length_of_a_call_changes_nothing(void **state)
{
    const size_t blocks[] = {1, 48, 441};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(TYPES); ++k) {
        tr_audio *const want =
            noise_under_turning_knobs(busy_rig(TYPES[k]), 0.8, 7001, TR_MAX_BLOCK, 5);

        for (size_t b = 0; b < TR_COUNT(blocks); ++b) {
            tr_audio *const got =
                noise_under_turning_knobs(busy_rig(TYPES[k]), 0.8, 7001, blocks[b], 5);

            assert_at_most(difference_db(got->samples[0], want->samples[0], got->frames), -130.0);
            assert_at_most(difference_db(got->samples[1], want->samples[1], got->frames), -130.0);
            tr_audio_free(got);
        }
        tr_audio_free(want);
    }
}

/* Every number at one limit or the other, but with few enough loops to be quick. */
static rig extreme_rig(const tr_node_type *type, tr_random *random)
{
    const double most_loops = 12.0;
    rig bench = busy_rig(type);

    for (size_t key = 0; key < type->param_count; ++key) {
        const tr_param *const param = &type->params[key];
        const double value = random_limit(param, random);

        rig_set(&bench, param->key,
                strcmp(param->key, "count") == 0 ? fmin(value, most_loops) : value);
    }
    turn_live_keys(&bench, random);
    return bench;
}

static void limits_and_leaps_between_them_stay_bounded(void **state)
{
    const size_t turn_frames[] = {37, 500, 6000};
    const double seconds = 3.0;

    (void)state;
    for (size_t k = 0; k < TR_COUNT(TYPES); ++k) {
        /* A comb bank's gain is its formula's. The engine's levelling takes that off. */
        const double most_gain_db = TYPES[k] == &tr_comb_bank_node ? 60.0 : 23.0;

        for (uint64_t seed = 0; seed < 24; ++seed) {
            tr_random random = tr_random_seeded(seed);
            rig bench = extreme_rig(TYPES[k], &random);

            bench.rate_hz = LOW_RATE_HZ;

            tr_audio *const dry = rig_noise(&bench, seconds, seconds);
            tr_audio *const wet = noise_under_turning_knobs(
                bench, seconds, turn_frames[seed % TR_COUNT(turn_frames)], 64, seed);

            assert_at_most(energy_db(wet, 0.0, seconds) - energy_db(dry, 0.0, seconds),
                           most_gain_db);
            tr_audio_free(dry);
            tr_audio_free(wet);
        }
    }
}

/* Alternating +-1 in the left, for Nyquist, and a step in the right, for 0 Hz. */
static void assert_burst_dies_in_time(rig *bench)
{
    const size_t burst_frames = 64;
    const tr_node_traits traits = rig_traits(bench);
    const double end_s = (double)burst_frames / bench->rate_hz + traits.delay_s + traits.ring_s;
    tr_audio *const audio = rig_silence(bench, end_s + 0.5);

    for (size_t i = 0; i < burst_frames; ++i) {
        audio->samples[0][i] = i % 2 ? -1.0F : 1.0F;
        audio->samples[1][i] = 1.0F;
    }
    rig_render(bench, audio);
    assert_at_most(energy_db(audio, end_s, end_s + 0.5),
                   fmax(energy_db(audio, 0.0, end_s) - 54.0, -200.0));
    tr_audio_free(audio);
}

static void a_burst_dies_within_the_time_that_the_traits_give(void **state)
{
    const double longest_s = 12.0;

    (void)state;
    for (size_t k = 0; k < TR_COUNT(TYPES); ++k) {
        for (uint64_t seed = 0; seed < 30; ++seed) {
            tr_random random = tr_random_seeded(seed);
            rig bench = extreme_rig(TYPES[k], &random);
            const double rt_s = tr_random_between(&random, TR_MIN_RT_S, 2.0);

            bench.rate_hz = LOW_RATE_HZ;
            rig_set_decay(&bench, rt_s, bench.decay.edt_s);
            if (TYPES[k] == &tr_fdn_node || TYPES[k] == &tr_plate_node ||
                TYPES[k] == &tr_shimmer_node) {
                rig_set(&bench, "freeze", 0.0);
            }
            if (rig_traits(&bench).ring_s + rig_traits(&bench).delay_s < longest_s) {
                assert_burst_dies_in_time(&bench);
            }
        }
    }
}

static void the_highest_rate_works(void **state)
{
    (void)state;
    for (size_t k = 0; k < TR_COUNT(TYPES); ++k) {
        rig bench = busy_rig(TYPES[k]);

        bench.rate_hz = TR_MAX_RATE_HZ;
        rig_set_decay(&bench, 0.4, 0.3);
        assert_burst_dies_in_time(&bench);
    }
}

/* The peak above 4 kHz over the whole peak, as a tone plays and a key, or else RT, leaps about. */
static double click_db(rig bench, const tr_param *param)
{
    const size_t turn_frames = tr_frames(0.25, bench.rate_hz);
    const double tone_level = 0.05;
    tr_audio *const audio = rig_silence(&bench, 1.0);

    for (size_t i = 0; i < audio->frames; ++i) {
        const double time_s = (double)i / bench.rate_hz;
        const double level = tone_level * tr_square(sin(M_PI_2 * fmin(time_s / 0.1, 1.0)));

        audio->samples[0][i] = (float)(level * sin(2.0 * M_PI * 220.0 * time_s));
        audio->samples[1][i] = (float)(level * sin(2.0 * M_PI * 277.0 * time_s));
    }
    rig_start(&bench);
    for (size_t turn = 0; turn * turn_frames < audio->frames; ++turn) {
        rig_run(&bench, audio, turn * turn_frames, turn_frames, 64);
        if (param) {
            rig_set(&bench, param->key, turn % 2 ? param->range.min : param->range.max);
        } else {
            rig_set_decay(&bench, turn % 2 ? 0.3 : 20.0, turn % 2 ? 0.35 : 10.0);
        }
    }
    rig_stop(&bench);

    const double peak = fmax((double)tr_audio_peak(audio), tone_level);

    for (int pass = 0; pass < 3; ++pass) {
        tr_cut highs = tr_cut_at(TR_LOW_CUT, true, 4000.0, bench.rate_hz);

        tr_cut_run(&highs, audio->samples, audio->frames);
    }

    const double click = (double)tr_audio_peak(audio);

    tr_audio_free(audio);
    return tr_gain_to_db(click / peak);
}

static void no_live_key_clicks(void **state)
{
    const double loudest_db = -65.0;

    (void)state;
    for (size_t k = 0; k < TR_COUNT(TYPES); ++k) {
        assert_at_most(click_db(busy_rig(TYPES[k]), NULL), loudest_db);
        for (size_t key = 0; key < TYPES[k]->param_count; ++key) {
            const tr_param *const param = &TYPES[k]->params[key];

            if (is_live(param)) {
                check_between(click_db(busy_rig(TYPES[k]), param), -HUGE_VAL, loudest_db,
                              param->key, __FILE__, __LINE__);
            }
        }
    }
}

/* A sweep's speed is left alone, since it decides where in its cycle the sweep has got to. */
static void turn_to_thirds(rig *bench)
{
    for (size_t key = 0; key < bench->type->param_count; ++key) {
        const tr_param *const param = &bench->type->params[key];

        if (param->change == TR_CHANGE_GLIDE && strcmp(param->key, "modulation_hz") != 0) {
            rig_set(bench, param->key, (2.0 * param->range.min + param->range.max) / 3.0);
        }
    }
    rig_set_decay(bench, 0.9, 0.6);
}

static void a_turned_node_sounds_like_one_made_that_way(void **state)
{
    (void)state;
    for (size_t k = 0; k < TR_COUNT(TYPES); ++k) {
        tr_audio *results[2];

        for (size_t turned = 0; turned < TR_COUNT(results); ++turned) {
            rig bench = busy_rig(TYPES[k]);
            tr_audio *const rest = rig_silence(&bench, 0.3);

            if (!turned) {
                turn_to_thirds(&bench);
            }
            rig_start(&bench);
            turn_to_thirds(&bench);
            results[turned] = rig_noise(&bench, 1.5, 0.1);
            rig_run(&bench, rest, 0, rest->frames, 64);
            rig_run(&bench, results[turned], 0, results[turned]->frames, 64);
            rig_stop(&bench);
            tr_audio_free(rest);
        }
        assert_at_most(
            difference_db(results[1]->samples[1], results[0]->samples[1], results[0]->frames),
            -120.0);
        tr_audio_free(results[0]);
        tr_audio_free(results[1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_start_within_their_ranges),
        cmocka_unit_test(the_length_of_a_call_changes_nothing),
        cmocka_unit_test(limits_and_leaps_between_them_stay_bounded),
        cmocka_unit_test(a_burst_dies_within_the_time_that_the_traits_give),
        cmocka_unit_test(the_highest_rate_works),
        cmocka_unit_test(no_live_key_clicks),
        cmocka_unit_test(a_turned_node_sounds_like_one_made_that_way),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
