/* What a player hears while knobs are turned, and after the playing stops. */
#include "engine/player.h"

#include "app/device/demo_phrase.h"
#include "base/maths.h"
#include "dsp/fft.h"
#include "dsp/gain.h"
#include "engine/engine.h"
#include "engine/knobs.h"
#include "support/check.h"
#include "support/patches.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SECOND = TEST_RATE_HZ,
    TENTH = SECOND / 10,
    TURN_RATE_HZ = 24000,
};

static const char COMBS[] = "rt = 8\nmix = 1\n[combs]\ntype = comb-bank\n[tone]\ntype = filter\n";
static const char ECHO[] = "mix = 1\n[echo]\ntype = delay\ndelay_ms = 100\nfeedback = 0.3\n";

/* Pink from 60 Hz to 8 kHz, as levelling assumes. */
static float *new_pink_noise(size_t frames, uint64_t seed)
{
    float *const noise = new_noise(frames, 0.1, seed);
    tr_fft *fft = NULL;

    require_ok(tr_fft_new(frames, &fft, NULL));
    tr_fft_load(fft, noise, frames);
    tr_fft_forward(fft);
    for (size_t bin = 0; bin < fft->bins; ++bin) {
        const double hz = (double)bin * TURN_RATE_HZ / (double)frames;

        fft->spectrum[bin] *= hz < 60.0 || hz > 8000.0 ? 0.0 : sqrt(1000.0 / hz);
    }
    tr_fft_inverse(fft);
    for (size_t i = 0; i < frames; ++i) {
        noise[i] = (float)fft->samples[i];
    }
    tr_fft_free(fft);
    return noise;
}

typedef struct {
    double lowest_db;
    double highest_db;
} swing;

/* The power of both sides, through a pair of outputs. */
static double stereo_power_db(tr_player *player, const float *in, size_t frames)
{
    static float out[TR_SIDES][TURN_RATE_HZ];

    tr_engine_run(tr_player_engine(player), &in, 1, (float *const[]){out[0], out[1]}, frames);
    return tr_power_to_db(tr_db_to_power(power_db(out[0], frames)) +
                          tr_db_to_power(power_db(out[1], frames)));
}

/* How far each quarter of a second after a leap lies from the second before it. The preset
 * first fills at its own values. */
static swing swing_of(const tr_patch *usual, tr_param_id id, double from, double to,
                      const float *noise)
{
    const tr_player_setup setup = {TURN_RATE_HZ, .mode = TR_ENGINE_EMBEDDED};
    const size_t window = TURN_RATE_HZ / 4;
    tr_patch *const patch = tr_patch_copy(usual);
    tr_player *player = NULL;
    swing found = {HUGE_VAL, -HUGE_VAL};
    double before_db = 0.0;

    require(patch);
    require_ok(tr_player_new(patch, NULL, &setup, &player, NULL));
    for (size_t second = 0; second < 3; ++second) {
        before_db = stereo_power_db(player, noise + second * TURN_RATE_HZ, TURN_RATE_HZ);
        set_and_update(player, id, from);
    }
    set_and_update(player, id, to);
    for (size_t at = 3UL * TURN_RATE_HZ; at < 4UL * TURN_RATE_HZ; at += window) {
        const double change_db = stereo_power_db(player, noise + at, window) - before_db;

        found = (swing){fmin(found.lowest_db, change_db), fmax(found.highest_db, change_db)};
    }
    tr_player_free(player);
    tr_patch_free(patch);
    return found;
}

static void assert_level(const tr_patch *patch, tr_param_id id, double from, double to,
                         const float *noise)
{
    const swing found = swing_of(patch, id, from, to, noise);
    char name[TR_PARAM_NAME_SIZE];
    char what[TR_MESSAGE_SIZE];

    snprintf(what, sizeof what, "%s: %s from %g to %g", patch->name,
             tr_patch_param_name(patch, id, name), from, to);
    check_between(found.lowest_db, -3, 3, what, __FILE__, __LINE__);
    check_between(found.highest_db, -3, 3, what, __FILE__, __LINE__);
}

/* The whole range, but for the extremes that docs/nodes.md names, and what this test cannot tell.
 */
static tr_range travel_of(const tr_knob *knob)
{
    static const struct {
        const char *key;
        double min;
        double max;
    } narrower[] = {
        {"gain_db", -12.0, 24.0},        /* levelling boosts by 18 dB at most */
        {"feedback", 0.0, 0.8},          /* a loop has to fill its new resonances */
        {"delay_ms", 0.1, 500.0},        /* no more has been played */
        {"high_cut_hz", 300.0, 20000.0}, /* the level of narrower noise wanders by itself */
    };

    for (size_t i = 0; i < TR_COUNT(narrower); ++i) {
        if (strcmp(knob->param->key, narrower[i].key) == 0) {
            return (tr_range){knob->range.unit, narrower[i].min, narrower[i].max};
        }
    }
    return knob->range;
}

/* A ducker's depth and bypass are there to change the loudness. */
static void a_leap_of_any_parameter_keeps_the_loudness(void **state)
{
    static const char *const presets[] = {"hall",    "plate",     "schroeder", "schroeder-series",
                                          "moorer",  "tape-echo", "flanger",   "spring",
                                          "shimmer", "gated",     "swell"};
    float *const noise = new_pink_noise(4UL * TURN_RATE_HZ, 1);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(presets); ++i) {
        tr_patch *const patch = shipped_patch(presets[i]);
        tr_param_id id = TR_FIRST_PARAM;

        set_param(patch, "mix", "1");
        do {
            const tr_knob knob = tr_knob_of(patch, id);
            const bool sets_level = id.node == TR_PRESET && id.index > TR_PRESET_EDT;

            if (knob.turnable && !sets_level && knob.param->change != TR_CHANGE_REBUILD) {
                const tr_range range = travel_of(&knob);

                assert_level(patch, id, range.min, range.max, noise);
                assert_level(patch, id, range.max, range.min, noise);
            }
        } while (tr_patch_next_param(patch, &id));
        tr_patch_free(patch);
    }
    free(noise);
}

static void feedback_catches_and_drops_the_repeats_that_are_ringing(void **state)
{
    tr_patch *const patch = patch_from(ECHO);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(TENTH, 0.1, 1);

    (void)state;
    skip_frames(player, noise, TENTH);
    edit_and_update(player, patch, "echo.feedback", "0.99");
    skip_frames(player, NULL, SECOND);
    assert_between(played_power_db(player, NULL, TENTH), -23, -20);

    edit_and_update(player, patch, "echo.feedback", "0");
    skip_frames(player, NULL, 2UL * TENTH);
    assert_at_most(played_power_db(player, NULL, TENTH), -200);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void a_held_key_that_needs_new_graphs_leaves_the_tail_alone(void **state)
{
    tr_patch *const patch = patch_from(COMBS);
    tr_player *const untouched = new_player(patch, true);
    tr_player *const player = new_player(patch, true);
    float *const noise = new_noise(TENTH, 0.1, 1);
    char text[TR_QUANTITY_SIZE];

    (void)state;
    skip_frames(player, noise, TENTH);
    skip_frames(untouched, noise, TENTH);
    for (int seed = 2; seed < 2 + 2 * TR_MAX_VOICES; ++seed) {
        const double want_db = played_power_db(untouched, NULL, TENTH);

        edit_and_update(player, patch, "combs.seed", tr_quantity_write(seed, text));
        assert_near(played_power_db(player, NULL, TENTH), want_db, 1e-6);
    }
    assert_int_equal(tr_player_get_state(player), TR_PLAYER_BUSY);

    /* The first value got a graph at once, and the last gets one when it has rested. */
    skip_frames(player, NULL, 2UL * TENTH);
    require_ok(tr_player_update(player, NULL));
    assert_int_equal(tr_player_get_state(player), TR_PLAYER_READY);
    meters_of(player);
    skip_frames(player, NULL, TENTH);
    assert_int_equal(meters_of(player).tails, 2);
    free(noise);
    tr_player_free(player);
    tr_player_free(untouched);
    tr_patch_free(patch);
}

static void a_new_graph_does_not_restart_a_swell(void **state)
{
    tr_patch *const patch = patch_from("mix = 1\n[swell]\ntype = swell\nrise_ms = 1000\n"
                                       "[room]\ntype = fdn\n");
    float *const noise = new_noise(3UL * SECOND, 0.1, 1);

    (void)state;
    set_param(patch, "rt", "0.3");

    tr_player *const player = new_player(patch, true);

    skip_frames(player, noise, 2UL * SECOND);

    const double before_db = played_power_db(player, noise, TENTH);

    edit_and_update(player, patch, "room.size", "0.7");
    for (size_t at = 2UL * SECOND; at < 3UL * SECOND; at += TENTH) {
        assert_near(played_power_db(player, noise + at, TENTH), before_db, 2.0);
    }
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void a_swapped_response_leaves_no_gap_or_burst(void **state)
{
    tr_audio *const rooms[] = {new_decay(1.5, 1.5, 1), new_decay(0.3, 0.3, 2)};
    tr_patch *const first = patch_for_response(rooms[0], false);
    tr_patch *const second = patch_for_response(rooms[1], false);
    tr_player *const player = new_player(first, false);
    float *const noise = new_noise(2UL * SECOND, 0.1, 9);
    const size_t window = SECOND / 50;

    (void)state;
    skip_frames(player, noise, SECOND);
    edit_and_update(player, second, "rt", "0.4");
    for (size_t at = SECOND; at < 2UL * SECOND; at += window) {
        assert_between(played_power_db(player, noise + at, window), -23, -16);
    }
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

    require_ok(tr_player_new(patch, NULL, &setup, &player, NULL));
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

    for (size_t i = 0; knob.turnable && i < TR_COUNT(limits); ++i) {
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

/* Denormals would raise the load in silence. A loop that held any would put them out. */
static void a_tail_dies_away_without_denormals(void **state)
{
    static const char *const types[] = {"fdn",       "plate",         "spring",
                                        "comb-bank", "allpass-chain", "delay"};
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
        cmocka_unit_test(a_leap_of_any_parameter_keeps_the_loudness),
        cmocka_unit_test(feedback_catches_and_drops_the_repeats_that_are_ringing),
        cmocka_unit_test(a_held_key_that_needs_new_graphs_leaves_the_tail_alone),
        cmocka_unit_test(a_new_graph_does_not_restart_a_swell),
        cmocka_unit_test(a_swapped_response_leaves_no_gap_or_burst),
        cmocka_unit_test(a_key_that_starts_at_a_limit_gives_neither_a_blast_nor_silence),
        cmocka_unit_test(a_tail_dies_away_without_denormals),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
