#include "engine/player.h"

#include "base/maths.h"
#include "dsp/gain.h"
#include "engine/engine.h"
#include "engine/nodes/nodes.h"
#include "engine/probe.h"
#include "support/check.h"
#include "support/patches.h"

#include <stdlib.h>

enum {
    SECOND = TEST_RATE_HZ,
    TENTH = SECOND / 10,
};

static const char WIRE[] = "raw = on\nmix = 1\n[wire]\ntype = taps\n";

static void the_mix_is_equal_power_and_exact_at_its_ends(void **state)
{
    static const char *const mixes[] = {"0", "0.25", "0.5", "1"};
    tr_patch *const patch = patch_from("raw = on\n[late]\ntype = taps\ndelays_ms = 1\n");
    tr_player *const player = new_player(patch, false);
    const float pulse[TEST_BLOCK] = {1.0F};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(mixes); ++i) {
        const double angle = M_PI_2 * strtod(mixes[i], NULL);
        const double tolerance = i == 0 || i == 3 ? 1e-15 : 1e-7;

        edit_and_update(player, patch, "mix", mixes[i]);
        skip_frames(player, NULL, TENTH);

        float *const out = play_through(player, pulse, TEST_BLOCK);

        assert_near(out[0], cos(angle), tolerance);
        assert_near(out[48], sin(angle), tolerance);
        free(out);
    }
    tr_player_free(player);
    tr_patch_free(patch);
}

static void the_last_of_many_values_between_two_blocks_arrives(void **state)
{
    tr_patch *const patch = patch_from(WIRE);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(TENTH, 0.1, 1);

    (void)state;
    skip_frames(player, NULL, TEST_BLOCK);
    for (int i = 1; i <= 1000; ++i) {
        set_and_update(player, (tr_param_id){TR_PRESET, TR_PRESET_LEVEL}, -0.02 * i);
    }
    skip_frames(player, NULL, TENTH);
    assert_near(played_power_db(player, noise, TENTH) - power_db(noise, TENTH), -20, 1e-4);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void repeats_ring_out_untouched_under_a_new_sound_or_a_bypass(void **state)
{
    tr_patch *const echo =
        patch_from("mix = 0.6\n[echo]\ntype = delay\ndelay_ms = 130\nfeedback = 0.9\n");
    tr_patch *const next = shipped_patch("plate");
    float *const burst = new_noise(TENTH, 0.1, 1);
    float *tails[3];

    (void)state;
    for (size_t change = 0; change < 3; ++change) {
        tr_player *const player = new_player(echo, false);

        skip_frames(player, burst, TENTH);
        if (change == 1) {
            require_ok(tr_player_load(player, TR_SLOT_EFFECT, next, NULL));
        }
        set_rig(player, TR_RIG_BYPASS, change == 2);
        require_ok(tr_player_update(player, NULL));
        tails[change] = play_through(player, NULL, 2UL * SECOND);
        tr_player_free(player);
    }

    assert_at_least(power_db(tails[0] + SECOND, SECOND), -50);
    assert_at_most(difference_db(tails[1], tails[0], 2UL * SECOND), -140);
    assert_at_most(difference_db(tails[2], tails[0], 2UL * SECOND), -140);
    for (size_t change = 0; change < 3; ++change) {
        free(tails[change]);
    }
    free(burst);
    tr_patch_free(next);
    tr_patch_free(echo);
}

static void load(tr_player *player, const tr_patch *patch)
{
    require_ok(tr_player_load(player, TR_SLOT_EFFECT, patch, NULL));
    require_ok(tr_player_update(player, NULL));
}

/* The later sounds are played louder, but have ended; and the echo is between its repeats. */
static void the_quietest_tail_makes_room(void **state)
{
    tr_patch *const echo =
        patch_from("raw = on\nmix = 1\n[echo]\ntype = delay\ndelay_ms = 1500\nfeedback = 0.9\n");
    tr_patch *const wire = patch_from(WIRE);
    float *const loud = new_noise(TENTH, 0.1, 1);
    float *const soft = new_noise(TENTH, 0.01, 2);
    float *tails[2];

    (void)state;
    for (size_t steps = 0; steps < 2; ++steps) {
        tr_player *const player = new_player(echo, false);

        skip_frames(player, soft, TENTH);
        skip_frames(player, NULL, 15UL * TENTH);
        for (int i = 0; i < 2 * TR_MAX_TAILS; ++i) {
            if (i == 0 || steps) {
                load(player, wire);
            }
            skip_frames(player, NULL, TENTH);
            skip_frames(player, loud, TENTH);
        }
        tails[steps] = play_through(player, NULL, SECOND);
        tr_player_free(player);
    }
    assert_true(power_db(tails[0], SECOND) > -70);
    assert_at_most(difference_db(tails[1], tails[0], SECOND), -140);
    free(tails[0]);
    free(tails[1]);
    free(loud);
    free(soft);
    tr_patch_free(wire);
    tr_patch_free(echo);
}

static void a_prebuilt_graph_needs_no_job_and_sounds_the_same(void **state)
{
    tr_patch *const wire = patch_from(WIRE);
    tr_patch *const hall = shipped_patch("hall");
    tr_prebuilt *const prebuilt = tr_prebuilt_new(hall, TEST_RATE_HZ, TEST_BLOCK);
    float *const noise = new_noise(SECOND, 0.1, 1);
    float *outs[2];

    (void)state;
    tr_patch_set_number(hall, (tr_param_id){TR_PRESET, TR_PRESET_MIX}, 0.9);
    for (size_t adopts = 0; adopts < 2; ++adopts) {
        tr_player *const player = new_player(wire, false);

        require_ok(tr_player_load(player, TR_SLOT_EFFECT, wire, NULL));
        tr_player_adopt(player, TR_SLOT_EFFECT, prebuilt);
        assert_int_equal(tr_player_get_state(player), TR_PLAYER_BUSY);
        require_ok(tr_player_load(player, TR_SLOT_EFFECT, hall, NULL));
        if (adopts) {
            tr_player_adopt(player, TR_SLOT_EFFECT, prebuilt);
        } else {
            require_ok(tr_player_update(player, NULL));
        }
        assert_int_equal(tr_player_get_state(player), TR_PLAYER_READY);
        outs[adopts] = play_through(player, noise, SECOND);
        tr_player_free(player);
    }
    assert_at_most(difference_db(outs[1], outs[0], SECOND), -140);
    free(outs[0]);
    free(outs[1]);
    free(noise);
    tr_prebuilt_free(prebuilt);
    tr_patch_free(hall);
    tr_patch_free(wire);
}

static void fast_switching_keeps_few_tails_and_ends_on_the_last_sound(void **state)
{
    tr_patch *const hall = shipped_patch("hall");
    tr_patch *const wire = patch_from(WIRE);
    tr_player *const player = new_player(hall, true);
    float *const noise = new_noise(TENTH, 0.1, 1);

    (void)state;
    for (int i = 0; i < 30; ++i) {
        require_ok(tr_player_load(player, TR_SLOT_EFFECT, i < 29 ? hall : wire, NULL));
        require_ok(tr_player_update(player, NULL));
        skip_frames(player, NULL, 10UL * TEST_BLOCK);
        assert_at_most(meters_of(player).tails, TR_MAX_VOICES - 1);
    }
    for (int i = 0; i < 8; ++i) {
        meters_of(player);
        skip_frames(player, NULL, TENTH);
        require_ok(tr_player_update(player, NULL));
    }
    assert_int_equal(meters_of(player).tails, TR_MAX_TAILS);

    float *const out = play_through(player, noise, TENTH);

    assert_at_most(difference_db(out, noise, TENTH), -140);

    /* Each tail is dropped once it has died away. */
    skip_frames(player, NULL, 10UL * SECOND);
    meters_of(player);
    skip_frames(player, NULL, TENTH);
    assert_int_equal(meters_of(player).tails, 0);
    free(out);
    free(noise);
    tr_player_free(player);
    tr_patch_free(wire);
    tr_patch_free(hall);
}

static void panic_silences_the_tail_and_playing_goes_on(void **state)
{
    static const char *const presets[] = {"cathedral", "plate", "moorer", "tape-echo",
                                          "simulated-room"};
    float *const noise = new_noise(SECOND, 0.1, 1);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(presets); ++i) {
        tr_patch *const patch = shipped_patch(presets[i]);
        tr_player *const player = new_player(patch, false);

        skip_frames(player, noise, SECOND);
        tr_player_panic(player);
        require_ok(tr_player_update(player, NULL));
        skip_frames(player, NULL, TENTH);
        assert_at_most(played_power_db(player, NULL, SECOND), -300);

        skip_frames(player, noise, SECOND);
        assert_at_least(played_power_db(player, NULL, TENTH), -45);
        tr_player_free(player);
        tr_patch_free(patch);
    }
    free(noise);
}

/* An executor that runs its job only when the test says so. */
typedef struct {
    void (*work)(void *job);
    void *job;
    size_t starts;
} held_job;

static void hold(void *context, void (*work)(void *job), void *job)
{
    held_job *const held = context;

    *held = (held_job){work, job, held->starts + 1};
}

static void run_held(held_job *held)
{
    if (held->work) {
        held->work(held->job);
    }
    held->work = NULL;
}

static bool is_done(void *context, bool wait)
{
    if (wait) {
        run_held(context);
    }
    return !((held_job *)context)->work;
}

static void a_turn_needs_no_job_and_a_sound_that_is_no_longer_wanted_is_never_heard(void **state)
{
    tr_patch *const wire = patch_from(WIRE);
    tr_patch *const hall = shipped_patch("hall");
    held_job held = {0};
    const tr_player_setup setup = {TEST_RATE_HZ, TEST_BLOCK, TR_ENGINE_EMBEDDED,
                                   .executor = {hold, is_done, &held}};
    float *const noise = new_noise(TENTH, 0.1, 1);
    tr_player *player = NULL;

    (void)state;
    require_ok(tr_player_new(hall, NULL, &setup, &player, NULL));
    edit_and_update(player, hall, "rt", "30");
    edit_and_update(player, hall, "hall.width", "0");
    assert_int_equal(held.starts, 0);

    require_ok(tr_player_load(player, TR_SLOT_EFFECT, hall, NULL));
    require_ok(tr_player_update(player, NULL));
    for (int i = 0; i < 5; ++i) {
        require_ok(tr_player_load(player, TR_SLOT_EFFECT, wire, NULL));
        require_ok(tr_player_update(player, NULL));
    }
    while (tr_player_get_state(player) == TR_PLAYER_BUSY) {
        skip_frames(player, NULL, TEST_BLOCK);
        run_held(&held);
        require_ok(tr_player_update(player, NULL));
    }
    assert_int_equal(held.starts, 2);

    skip_frames(player, NULL, TENTH);
    assert_int_equal(meters_of(player).tails, 1);
    assert_near(played_power_db(player, noise, TENTH), power_db(noise, TENTH), 1e-4);
    free(noise);
    tr_player_free(player);
    tr_patch_free(hall);
    tr_patch_free(wire);
}

static void a_cancelled_probe_stops(void **state)
{
    tr_build build = {shipped_patch("hall"), TEST_RATE_HZ, .cancelled = true};
    tr_probe probe;

    (void)state;
    assert_int_equal(tr_probe_build(&build, &probe, NULL), TR_ERR_INTERRUPTED);
    assert_near(tr_audio_peak(probe.response), 1.0, 0);
    tr_audio_free(probe.response);
    tr_build_clear(&build);
}

/* As a hosted plug-in does, whose tail is unknown and which the pulse passes by. */
static void ring_only_when_played(const tr_node_spec *spec, tr_node_traits *traits)
{
    traits->ring_s = spec->probed ? 0.0 : 15.0;
}

static void a_probe_is_as_long_as_the_graph_that_it_plays(void **state)
{
    tr_node_type type = tr_filter_node;
    tr_build build = {tr_patch_new(), TEST_RATE_HZ, .adjustable = true};
    tr_probe probe;

    (void)state;
    type.describe = ring_only_when_played;
    require_ok(tr_patch_add_node(build.patch, "pedal", type.name, NULL));
    require_ok(tr_patch_set_type(build.patch, 0, &type, NULL));
    require_ok(tr_probe_build(&build, &probe, NULL));
    assert_int_equal(probe.response->frames, 1);
    tr_audio_free(probe.response);
    tr_build_clear(&build);
}

static void live_output_fades_in_stays_below_the_ceiling_and_survives_bad_samples(void **state)
{
    tr_patch *const patch = shipped_patch("hall");
    tr_player *const clean = new_player(patch, true);
    tr_player *const spoilt = new_player(patch, true);
    float *const noise = new_noise(SECOND, 0.05, 1);
    float *const loud = new_noise(TENTH, 1e6, 2);

    (void)state;
    noise[9000] = noise[9001] = noise[9002] = 0.0F;

    float *const want = play_through(clean, noise, SECOND);

    noise[9000] = NAN;
    noise[9001] = -INFINITY;
    noise[9002] = 1e30F;

    float *const got = play_through(spoilt, noise, SECOND);
    float *const blast = play_through(spoilt, loud, TENTH);

    assert_at_most(tr_peak(got, TEST_BLOCK), 1e-3);
    assert_memory_equal(got, want, SECOND * sizeof(float));
    assert_between(tr_peak(blast, TENTH), 0.5, 0.8913);
    free(blast);
    free(got);
    free(want);
    free(loud);
    free(noise);
    tr_player_free(spoilt);
    tr_player_free(clean);
    tr_patch_free(patch);
}

static void a_ringing_room_takes_on_a_new_treble_decay(void **state)
{
    tr_audio *const room = new_decay(1.0, 1.5, 1);
    tr_patch *const patch = patch_for_response(room, false);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(SECOND, 0.1, 1);

    (void)state;
    skip_frames(player, noise, SECOND);
    edit_and_update(player, patch, "ir.treble_decay", "2");
    skip_frames(player, NULL, 2UL * TENTH);

    /* White noise is nearly all treble, which now falls by 30 dB a second. */
    const double early_db = played_power_db(player, NULL, 5UL * TENTH);

    assert_near(early_db - played_power_db(player, NULL, 5UL * TENTH), 15.0, 1.5);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
    tr_audio_free(room);
}

static void a_ringing_room_takes_on_a_new_rt_at_the_same_loudness(void **state)
{
    tr_audio *const room = new_decay(1.0, 1.5, 1);
    tr_patch *const patch = patch_for_response(room, false);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(SECOND, 0.1, 1);
    const double before_db = played_power_db(player, noise, SECOND);

    (void)state;
    edit_and_update(player, patch, "rt", "3");
    assert_near(tr_build_reshaped(tr_player_build(player))->reached.rt_s, 3.0, 0.06);
    skip_frames(player, NULL, 2UL * TENTH);

    const double early_db = played_power_db(player, NULL, 5UL * TENTH);

    assert_near(early_db - played_power_db(player, NULL, 5UL * TENTH), 10.0, 1.0);
    skip_frames(player, noise, SECOND);
    assert_near(played_power_db(player, noise, SECOND), before_db, 1.0);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
    tr_audio_free(room);
}

static void turning_a_network_keeps_its_loudness(void **state)
{
    tr_patch *const patch = shipped_patch("schroeder");
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(4UL * SECOND, 0.1, 1);

    (void)state;
    edit_and_update(player, patch, "mix", "1");
    for (int rt_s = 1; rt_s <= 6; rt_s += 5) {
        char text[TR_QUANTITY_SIZE];

        edit_and_update(player, patch, "rt", tr_quantity_write(rt_s, text));
        skip_frames(player, noise, 2UL * SECOND);
        assert_near(played_power_db(player, noise + 2UL * SECOND, 2UL * SECOND), -20, 1.5);
    }
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mix_is_equal_power_and_exact_at_its_ends),
        cmocka_unit_test(the_last_of_many_values_between_two_blocks_arrives),
        cmocka_unit_test(repeats_ring_out_untouched_under_a_new_sound_or_a_bypass),
        cmocka_unit_test(the_quietest_tail_makes_room),
        cmocka_unit_test(a_prebuilt_graph_needs_no_job_and_sounds_the_same),
        cmocka_unit_test(fast_switching_keeps_few_tails_and_ends_on_the_last_sound),
        cmocka_unit_test(panic_silences_the_tail_and_playing_goes_on),
        cmocka_unit_test(a_turn_needs_no_job_and_a_sound_that_is_no_longer_wanted_is_never_heard),
        cmocka_unit_test(a_cancelled_probe_stops),
        cmocka_unit_test(a_probe_is_as_long_as_the_graph_that_it_plays),
        cmocka_unit_test(live_output_fades_in_stays_below_the_ceiling_and_survives_bad_samples),
        cmocka_unit_test(a_ringing_room_takes_on_a_new_treble_decay),
        cmocka_unit_test(a_ringing_room_takes_on_a_new_rt_at_the_same_loudness),
        cmocka_unit_test(turning_a_network_keeps_its_loudness),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
