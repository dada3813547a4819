/* The options of comb-bank, allpass-chain, taps and delay. */
#include "rig.h"

#include "engine/nodes/loop_plan.h"

static size_t common_factor(size_t a, size_t b)
{
    while (b != 0) {
        const size_t rest = a % b;

        a = b;
        b = rest;
    }
    return a;
}

static const tr_loop_plan *plan_of(const rig *bench)
{
    static tr_loop_plan plan;

    tr_loop_plan_make(&(tr_node_spec){.values = bench->values, .rate_hz = bench->rate_hz}, &plan);
    return &plan;
}

static void prime_delays_share_no_factor_even_when_they_start_equal(void **state)
{
    double delays_ms[] = {10.0, 10.0, 20.0, 30.0, 0.01, 0.01, 29.7};
    rig bench = rig_for(&tr_comb_bank_node);

    (void)state;
    rig_set_list(&bench, "delays_ms", delays_ms, TR_COUNT(delays_ms));
    rig_set(&bench, "prime", 1.0);

    const tr_loop_plan *const plan = plan_of(&bench);

    for (size_t k = 0; k < plan->count; ++k) {
        assert_near(1000.0 * tr_loop_plan_delay_s(plan, 0, k), delays_ms[k], 0.2);
        for (size_t other = 0; other < k; ++other) {
            assert_int_equal(common_factor(plan->lengths[0][k], plan->lengths[0][other]), 1);
            assert_int_equal(common_factor(plan->lengths[1][k], plan->lengths[1][other]), 1);
        }
    }
}

static void the_most_and_longest_delays_each_find_a_prime(void **state)
{
    rig bench = rig_for(&tr_comb_bank_node);
    const double longest_ms = bench.type->params[TR_LOOP_LONGEST].range.max;

    (void)state;
    bench.rate_hz = TR_MAX_RATE_HZ;
    rig_set(&bench, "prime", 1.0);
    rig_set(&bench, "count", TR_MAX_LIST);
    rig_set(&bench, "shortest_ms", longest_ms);
    rig_set(&bench, "longest_ms", longest_ms);
    rig_set(&bench, "detune", bench.type->params[TR_LOOP_DETUNE].range.max);

    const size_t *const lengths = plan_of(&bench)->lengths[1];

    for (size_t k = 0; k < TR_MAX_LIST; ++k) {
        for (size_t other = 0; other < k; ++other) {
            require(common_factor(lengths[k], lengths[other]) == 1);
        }
    }
}

static void drawn_delays_fill_their_range_and_follow_the_seed(void **state)
{
    rig bench = rig_for(&tr_comb_bank_node);

    (void)state;
    rig_set(&bench, "count", 15.0);
    for (size_t k = 0; k < 15; ++k) {
        assert_near(1000.0 * tr_loop_plan_delay_s(plan_of(&bench), 0, k), 30.5 + (double)k, 0.52);
    }

    const size_t first = plan_of(&bench)->lengths[0][0];

    rig_set(&bench, "seed", 3.0);
    assert_int_not_equal(plan_of(&bench)->lengths[0][0], first);
}

static void lists_of_unequal_length_are_refused(void **state)
{
    const tr_node_type *const types[] = {&tr_comb_bank_node, &tr_allpass_chain_node, &tr_taps_node};
    double numbers[] = {0.5, 0.6, 0.7};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(types); ++k) {
        rig bench = rig_for(types[k]);
        size_t culprit = 0;
        tr_error error;

        rig_set_list(&bench, "delays_ms", numbers, 3);
        rig_set_list(&bench, "gains", numbers, 1);
        assert_int_equal(types[k]->check(bench.values, &culprit, &error), TR_ERR_VALUE);
        assert_string_equal(types[k]->params[culprit].key, "gains");
        assert_contains(error.message, "1 value for 3 delays");
        rig_set_list(&bench, "gains", numbers, 3);
        require_ok(types[k]->check(bench.values, &culprit, &error));
    }
}

static void rt_rescales_given_gains_and_keeps_their_signs(void **state)
{
    double delays_ms[] = {30.0, 37.0, 41.0, 44.0};
    double gains[] = {0.8, -0.75, 0.7, 0.8};
    rig bench = rig_for(&tr_comb_bank_node);

    (void)state;
    rig_set_list(&bench, "delays_ms", delays_ms, TR_COUNT(delays_ms));
    rig_set_list(&bench, "gains", gains, TR_COUNT(gains));

    tr_audio *const own = rig_render(&bench, rig_pulse(&bench, 2.0));

    assert_near(octave_t30_s(own, 1000.0) / rig_traits(&bench).own.rt_s, 1.0, 0.04);
    rig_set_decay(&bench, 4.0, (double)NAN);

    tr_audio *const longer = rig_render(&bench, rig_pulse(&bench, 5.0));

    assert_near(octave_t30_s(longer, 1000.0), 4.0, 0.12);
    assert_between(longer->samples[0][tr_frames(0.074, RIG_RATE_HZ)], -1.0, -0.75);
    tr_audio_free(own);
    tr_audio_free(longer);
}

static void combs_without_feedback_have_no_rt(void **state)
{
    double none = 0.0;
    rig bench = rig_for(&tr_comb_bank_node);

    (void)state;
    rig_set_list(&bench, "gains", &none, 1);
    rig_set_decay(&bench, 3.0, (double)NAN);
    assert_true(isnan(rig_traits(&bench).own.rt_s));

    tr_audio *const response = rig_render(&bench, rig_pulse(&bench, 0.2));

    assert_near(energy_db(response, 0.0, 0.2), tr_power_to_db(TR_SIDES * 4), 1e-6);
    tr_audio_free(response);
}

static void damped_combs_keep_their_rt_and_lose_their_treble(void **state)
{
    const double rts_s[] = {1.0, 12.0};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(rts_s); ++k) {
        rig bench = rig_for(&tr_comb_bank_node);

        rig_set(&bench, "damping_hz", 3000.0);
        rig_set_decay(&bench, rts_s[k], (double)NAN);

        tr_audio *const response = rig_render(&bench, rig_pulse(&bench, 1.2 * rts_s[k]));
        const double mean_s = (octave_t30_s(response, 500) + octave_t30_s(response, 1000)) / 2;

        assert_near(mean_s / rts_s[k], 1.0, 0.05);
        assert_at_most(octave_t30_s(response, 4000.0), 0.6 * rts_s[k]);
        tr_audio_free(response);
    }
}

static void the_sides_of_a_classic_stay_apart(void **state)
{
    const tr_node_type *const types[] = {&tr_comb_bank_node, &tr_allpass_chain_node, &tr_taps_node,
                                         &tr_delay_node, &tr_filter_node};

    (void)state;
    for (size_t k = 0; k < TR_COUNT(types); ++k) {
        rig bench = rig_for(types[k]);
        tr_audio *const audio = rig_silence(&bench, 0.5);

        audio->samples[1][0] = 1.0F;
        rig_render(&bench, audio);
        assert_at_least(energy_db(audio, 0.0, 0.5), -1.0);
        audio->channels = 1;
        assert_true(tr_audio_peak(audio) == 0.0F);
        audio->channels = TR_SIDES;
        tr_audio_free(audio);
    }
}

static void ping_pong_changes_side_at_each_repeat(void **state)
{
    const size_t delay = 480;
    rig bench = rig_for(&tr_delay_node);

    (void)state;
    rig_set(&bench, "delay_ms", 10.0);
    rig_set(&bench, "feedback", 0.5);
    rig_set(&bench, "ping_pong", 1.0);

    tr_audio *const response = rig_render(&bench, rig_pulse(&bench, 0.1));

    for (size_t repeat = 0; repeat < 6; ++repeat) {
        assert_near(response->samples[repeat % 2][(repeat + 1) * delay], pow(0.5, (double)repeat),
                    1e-7);
        assert_near(response->samples[1 - repeat % 2][(repeat + 1) * delay], 0.0, 1e-7);
    }
    tr_audio_free(response);
}

/* Each frame of a steady tone follows from the two before it. A bent pitch breaks that rule. */
static void a_new_delay_leaves_no_chirp_in_the_loop(void **state)
{
    const double turn = 2.0 * M_PI * 440.0 / RIG_RATE_HZ;
    rig bench = rig_for(&tr_delay_node);
    tr_audio *const audio = rig_silence(&bench, 3.0);
    float *const samples = audio->samples[0];
    double stray = 0.0;

    (void)state;
    for (size_t i = 0; i < audio->frames; ++i) {
        samples[i] = (float)(fmin((double)i / 9600.0, 1.0) * sin(turn * (double)i));
    }
    rig_set(&bench, "feedback", 0.9);
    rig_start(&bench);
    rig_run(&bench, audio, 0, audio->frames / 3, 64);
    rig_set(&bench, "delay_ms", 171.0);
    rig_run(&bench, audio, audio->frames / 3, audio->frames, 64);
    rig_stop(&bench);
    for (size_t i = 2; i < audio->frames; ++i) {
        const double next = 2.0 * cos(turn) * (double)samples[i - 1] - (double)samples[i - 2];
        const double miss = fabs((double)samples[i] - next);

        /* With fmax, GCC 12 crashes as it vectorises this loop for arm64. */
        stray = miss > stray ? miss : stray;
    }

    /* A bend of a semitone would give 0.12. */
    assert_at_most(stray / (turn * turn * (double)tr_audio_peak(audio)), 0.04);
    tr_audio_free(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prime_delays_share_no_factor_even_when_they_start_equal),
        cmocka_unit_test(the_most_and_longest_delays_each_find_a_prime),
        cmocka_unit_test(drawn_delays_fill_their_range_and_follow_the_seed),
        cmocka_unit_test(lists_of_unequal_length_are_refused),
        cmocka_unit_test(rt_rescales_given_gains_and_keeps_their_signs),
        cmocka_unit_test(combs_without_feedback_have_no_rt),
        cmocka_unit_test(damped_combs_keep_their_rt_and_lose_their_treble),
        cmocka_unit_test(the_sides_of_a_classic_stay_apart),
        cmocka_unit_test(ping_pong_changes_side_at_each_repeat),
        cmocka_unit_test(a_new_delay_leaves_no_chirp_in_the_loop),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
