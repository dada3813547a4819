/* The cabinet, the gains, kill-dry and summed inputs, against sums worked out here. */
#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

#include <stdlib.h>

enum {
    FRAMES = TEST_RATE_HZ / 10,
    CABINET_FRAMES = 200,
};

static tr_player *new_rigged(const tr_patch *patch, const tr_rig *rig)
{
    const tr_player_setup setup = {TEST_RATE_HZ, TEST_BLOCK, .mode = TR_ENGINE_EMBEDDED};
    tr_player *player = NULL;

    require_ok(tr_player_new(patch, rig, &setup, &player, NULL));
    return player;
}

static void the_cabinet_and_the_gains_outlast_presets_and_bypass(void **state)
{
    tr_audio *const response = new_decay(0.005, (double)CABINET_FRAMES / TEST_RATE_HZ, 1);
    const tr_rig rig = {{[TR_RIG_INPUT] = 6, [TR_RIG_VOLUME] = -16},
                        {[TR_SLOT_CABINET] = patch_for_response(response, true)}};
    tr_patch *const hall = shipped_patch("hall");
    tr_patch *const plate = shipped_patch("plate");
    tr_player *const player = new_rigged(hall, &rig);
    float *const noise = new_noise(FRAMES, 0.1, 1);
    double want[FRAMES] = {0};

    (void)state;
    for (size_t i = 0; i < FRAMES; ++i) {
        for (size_t k = 0; k < CABINET_FRAMES && k <= i; ++k) {
            want[i] += tr_db_to_gain(-10) * (double)response->samples[0][k] * (double)noise[i - k];
        }
    }
    skip_frames(player, NULL, FRAMES);
    require_ok(tr_player_load(player, TR_SLOT_EFFECT, plate, NULL));
    require_ok(tr_player_update(player, NULL));
    set_rig(player, TR_RIG_BYPASS, 1);
    skip_frames(player, NULL, FRAMES);

    float *const through = play_through(player, noise, FRAMES);

    assert_at_most(error_db(through, want, FRAMES), -120);
    require_ok(tr_player_load(player, TR_SLOT_CABINET, NULL, NULL));
    require_ok(tr_player_update(player, NULL));
    skip_frames(player, NULL, FRAMES);
    assert_near(played_power_db(player, noise, FRAMES) - power_db(noise, FRAMES), -10, 1e-4);
    free(through);
    free(noise);
    tr_player_free(player);
    tr_patch_free(plate);
    tr_patch_free(hall);
    tr_patch_free(rig.patches[TR_SLOT_CABINET]);
    tr_audio_free(response);
}

/* Both cabinets are wires, so a cross-fade whose gains add up to 1 leaves the sound untouched. */
static void a_cabinet_swap_is_a_cross_fade(void **state)
{
    tr_patch *const wire = patch_from("raw = on\nmix = 1\n[wire]\ntype = taps\n");
    tr_player *const player = new_rigged(wire, NULL);
    float *const noise = new_noise(FRAMES, 0.1, 1);

    (void)state;
    for (int swap = 0; swap < 4; ++swap) {
        float *const out = play_through(player, noise, FRAMES);

        assert_at_most(difference_db(out, noise, FRAMES), -130);
        require_ok(tr_player_load(player, TR_SLOT_CABINET, swap == 1 ? NULL : wire, NULL));
        require_ok(tr_player_update(player, NULL));
        free(out);
    }
    free(noise);
    tr_player_free(player);
    tr_patch_free(wire);
}

static void kill_dry_leaves_no_dry_sound_even_where_a_preset_has_its_own(void **state)
{
    static const char *const presets[] = {"vocal-plate", "echo", "flanger", "moorer-simple",
                                          "ambient-wash"};
    const tr_rig rig = {.values[TR_RIG_KILL_DRY] = 1};
    float *const noise = new_noise(FRAMES, 0.1, 1);

    (void)state;
    for (size_t i = 0; i < 2 * TR_COUNT(presets); ++i) {
        tr_patch *const patch = shipped_patch(presets[i / 2]);
        tr_player *const player = new_rigged(patch, &rig);
        const bool bypassed = i % 2;

        set_rig(player, TR_RIG_BYPASS, bypassed);
        assert_at_most(played_power_db(player, noise, TEST_BLOCK), -140);
        skip_frames(player, noise, FRAMES);
        skip_frames(player, noise, FRAMES);
        assert_between(played_power_db(player, noise, FRAMES), bypassed ? -HUGE_VAL : -50,
                       bypassed ? -300 : -10);
        tr_player_free(player);
        tr_patch_free(patch);
    }
    free(noise);
}

static void summed_inputs_are_added_up_in_the_centre(void **state)
{
    tr_patch *const patch = patch_from("mix = 0\n[wire]\ntype = taps\n");
    const float *const in[] = {(float[]){1}, (float[]){2}, (float[]){4}};
    const float want[2][3][TR_SIDES] = {{{1, 1}, {1, 2}, {1, 2}}, {{1, 1}, {3, 3}, {7, 7}}};

    (void)state;
    for (size_t i = 0; i < 2 * TR_COUNT(in); ++i) {
        tr_player *const player =
            new_rigged(patch, &(tr_rig){.values[TR_RIG_SUM_INPUTS] = (double)(i % 2)});
        float out[TR_SIDES];

        tr_engine_run(tr_player_engine(player), in, 1 + i / 2, (float *const[]){&out[0], &out[1]},
                      1);
        assert_memory_equal(out, want[i % 2][i / 2], sizeof out);
        tr_player_free(player);
    }
    tr_patch_free(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cabinet_and_the_gains_outlast_presets_and_bypass),
        cmocka_unit_test(a_cabinet_swap_is_a_cross_fade),
        cmocka_unit_test(kill_dry_leaves_no_dry_sound_even_where_a_preset_has_its_own),
        cmocka_unit_test(summed_inputs_are_added_up_in_the_centre),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
