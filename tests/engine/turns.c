/* What a player hears while knobs are turned, and after the playing stops. */
#include "engine/player.h"

#include "app/demo_phrase.h"
#include "base/maths.h"
#include "dsp/gain.h"
#include "engine/engine.h"
#include "engine/knobs.h"
#include "support/check.h"
#include "support/patches.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SECOND = TEST_RATE_HZ,
    TENTH = SECOND / 10,
};

static const char COMBS[] = "rt = 8\nmix = 1\n[combs]\ntype = comb-bank\n[tone]\ntype = filter\n";
static const char ECHO[] = "mix = 1\n[echo]\ntype = delay\ndelay_ms = 100\nfeedback = 0.3\n";

/* The loudest tenth of a second against the input, if each value's level comes a tenth late. */
static double loudest_db(const char *text, const char *name, const double *values, size_t count)
{
    tr_patch *const patch = patch_from(text);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(SECOND, 0.1, 1);
    char value[TR_QUANTITY_SIZE];
    double loudest = -HUGE_VAL;

    for (size_t i = 0; i < count; ++i) {
        set_key(patch, name, tr_quantity_write(values[i], value));
        require_ok(tr_player_edit(player, patch, NULL));
        require_ok(tr_player_update(player, NULL));
        for (size_t at = 0; at < SECOND; at += TENTH) {
            loudest = fmax(loudest, played_power_db(player, noise + at, TENTH));
            require_ok(tr_player_settle(player, NULL));
        }
    }
    loudest -= power_db(noise, SECOND);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
    return loudest;
}

static void no_turn_of_a_node_blasts(void **state)
{
    const double leaps_db[] = {0, -60, 24, -60};
    const double steps_db[] = {-18, -13, -8, -3, 2, 7, 12, 17, 22};
    const double flips[] = {0, 1, 0};

    (void)state;
    assert_between(loudest_db(COMBS, "combs.gain_db", leaps_db, TR_COUNT(leaps_db)), -6, 3);
    assert_between(loudest_db(COMBS, "tone.gain_db", steps_db, TR_COUNT(steps_db)), -6, 12);
    assert_between(loudest_db(COMBS, "combs.bypass", flips, TR_COUNT(flips)), -6, 3);
}

static void feedback_catches_and_drops_the_repeats_that_are_ringing(void **state)
{
    tr_patch *const patch = patch_from(ECHO);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(TENTH, 0.1, 1);

    (void)state;
    skip_frames(player, noise, TENTH);
    edit_and_settle(player, patch, "echo.feedback", "0.99");
    skip_frames(player, NULL, SECOND);
    assert_between(played_power_db(player, NULL, TENTH), -23, -20);

    edit_and_settle(player, patch, "echo.feedback", "0");
    skip_frames(player, NULL, 2UL * TENTH);
    assert_at_most(played_power_db(player, NULL, TENTH), -200);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void a_held_key_that_needs_new_graphs_leaves_the_tail_alone(void **state)
{
    const tr_player_setup setup = {
        .rate_hz = TEST_RATE_HZ, .block_frames = TEST_BLOCK, .rest_s = 1e6, .adjustable = true};
    tr_patch *const patch = patch_from(COMBS);
    tr_player *const untouched = new_player(patch, false);
    tr_player *player = NULL;
    float *const noise = new_noise(TENTH, 0.1, 1);
    char text[TR_QUANTITY_SIZE];

    (void)state;
    require_ok(tr_player_new(patch, &setup, &player, NULL));
    skip_frames(player, noise, TENTH);
    skip_frames(untouched, noise, TENTH);
    for (int seed = 2; seed < 2 + 2 * TR_MAX_VOICES; ++seed) {
        const double want_db = played_power_db(untouched, NULL, TENTH);

        edit_and_settle(player, patch, "combs.seed", tr_quantity_write(seed, text));
        assert_near(played_power_db(player, NULL, TENTH), want_db, 1e-6);
    }
    assert_true(tr_player_get_state(player).preparing);

    /* Another sound does not wait. */
    require_ok(tr_player_load(player, patch, NULL));
    require_ok(tr_player_settle(player, NULL));
    assert_false(tr_player_get_state(player).preparing);
    free(noise);
    tr_player_free(player);
    tr_player_free(untouched);
    tr_patch_free(patch);
}

static void a_swapped_response_leaves_no_gap_or_burst_and_is_the_new_original(void **state)
{
    tr_audio *const rooms[] = {new_decay(1.5, 1.5, 1), new_decay(0.3, 0.3, 2)};
    tr_patch *const first = patch_for_response(rooms[0], false);
    tr_patch *const second = patch_for_response(rooms[1], false);
    tr_player *const player = new_player(first, false);
    float *const noise = new_noise(2UL * SECOND, 0.1, 9);
    const size_t window = SECOND / 50;

    (void)state;
    skip_frames(player, noise, SECOND);
    edit_and_settle(player, second, "rt", "0.4");
    for (size_t at = SECOND; at < 2UL * SECOND; at += window) {
        assert_between(played_power_db(player, noise + at, window), -23, -16);
    }
    assert_ptr_equal(tr_player_get_state(player).original, rooms[1]);
    free(noise);
    tr_player_free(player);
    tr_patch_free(second);
    tr_patch_free(first);
    tr_audio_free(rooms[0]);
    tr_audio_free(rooms[1]);
}

/* The peak of the first sound to come out, against that of the phrase. */
static double first_peak_db(const tr_patch *patch, const tr_audio *phrase)
{
    const tr_player_setup setup = {.rate_hz = phrase->rate_hz};
    const size_t piece = tr_frames(0.5, phrase->rate_hz);
    const float audible = 1e-3F * tr_audio_peak(phrase);
    tr_player *player = NULL;
    float peak = 0.0F;

    require_ok(tr_player_new(patch, &setup, &player, NULL));
    for (size_t at = 0; peak < audible && at + piece <= phrase->frames; at += piece) {
        float *const out = play_through(player, phrase->samples[0] + at, piece);

        peak = tr_peak(out, piece);
        free(out);
    }
    tr_player_free(player);
    return tr_gain_to_db((double)(peak / tr_audio_peak(phrase)));
}

static void assert_limits_are_heard(const tr_patch *usual, tr_param_id id, const tr_audio *phrase)
{
    const tr_knob knob = tr_knob_of(usual, id);
    const double limits[] = {knob.range.min, knob.range.max};

    for (size_t i = 0; knob.offered && i < TR_COUNT(limits); ++i) {
        tr_patch *const patch = tr_patch_copy(usual);

        require(patch);
        tr_patch_set_number(patch, id, limits[i]);
        tr_patch_release_holds(patch);
        check_between(first_peak_db(patch, phrase), -60, 12, knob.param->key, __FILE__, __LINE__);
        tr_patch_free(patch);
    }
}

static void a_key_that_starts_at_a_limit_gives_neither_a_blast_nor_silence(void **state)
{
    tr_audio *phrase = NULL;
    char text[TR_MESSAGE_SIZE];

    (void)state;
    require_ok(tr_demo_phrase(16000.0, &phrase, NULL));
    for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
        snprintf(text, sizeof text, "mix = 1\n[node]\ntype = %s\n", (*type)->name);

        tr_patch *const patch = patch_from(text);

        assert_limits_are_heard(patch, (tr_param_id){TR_PRESET, TR_PRESET_RT}, phrase);
        assert_limits_are_heard(patch, (tr_param_id){TR_PRESET, TR_PRESET_EDT}, phrase);
        for (tr_param_id id = {0, 0}; id.index < tr_patch_param_count(patch, 0); ++id.index) {
            assert_limits_are_heard(patch, id, phrase);
        }
        tr_patch_free(patch);
    }
    tr_audio_free(phrase);
}

static void an_edt_that_cannot_be_fitted_is_not_given_as_zero(void **state)
{
    tr_audio *const room = new_decay(1.0, 1.5, 1);

    (void)state;
    room->samples[0][0] = room->samples[1][0] = 30.0F * tr_audio_peak(room);

    tr_patch *const patch = patch_for_response(room, false);
    tr_player *const player = new_player(patch, false);

    require_ok(tr_player_settle(player, NULL));
    assert_near(tr_player_get_state(player).measured.rt_s, 1.0, 0.1);
    assert_true(isnan(tr_player_get_state(player).measured.edt_s));
    tr_player_free(player);
    tr_patch_free(patch);
    tr_audio_free(room);
}

/* Denormals would raise the load in silence. A loop that held any would put them out. */
static void a_tail_dies_away_without_denormals(void **state)
{
    static const char *const types[] = {"fdn", "plate", "comb-bank", "allpass-chain", "delay"};
    const size_t frames = 8UL * SECOND;
    float *const in = must_allocate(frames, sizeof(float));
    char text[TR_MESSAGE_SIZE];

    (void)state;
    in[0] = 1.0F;
    for (size_t k = 0; k < TR_COUNT(types); ++k) {
        snprintf(text, sizeof text, "rt = 0.3\nmix = 1\n[node]\ntype = %s\n%s", types[k],
                 k + 1 < TR_COUNT(types) ? "" : "delay_ms = 10\nfeedback = 0.8\n");

        tr_patch *const patch = patch_from(text);
        tr_player *const player = new_player(patch, false);
        float *const out = play_through(player, in, frames);

        for (size_t i = 0; i < frames; ++i) {
            assert_int_not_equal(fpclassify(out[i]), FP_SUBNORMAL);
        }
        assert_at_least(tr_peak(out, SECOND), 0.001);
        check_between((double)tr_peak(out + frames - SECOND, SECOND), 0, 1e-30, types[k], __FILE__,
                      __LINE__);
        free(out);
        tr_player_free(player);
        tr_patch_free(patch);
    }
    free(in);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_turn_of_a_node_blasts),
        cmocka_unit_test(feedback_catches_and_drops_the_repeats_that_are_ringing),
        cmocka_unit_test(a_held_key_that_needs_new_graphs_leaves_the_tail_alone),
        cmocka_unit_test(a_swapped_response_leaves_no_gap_or_burst_and_is_the_new_original),
        cmocka_unit_test(a_key_that_starts_at_a_limit_gives_neither_a_blast_nor_silence),
        cmocka_unit_test(an_edt_that_cannot_be_fitted_is_not_given_as_zero),
        cmocka_unit_test(a_tail_dies_away_without_denormals),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
