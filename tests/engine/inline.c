/* Nodes ahead of the split into dry and wet, against the same chain put together here. */
#include "engine/outline.h"
#include "engine/wiring.h"
#include "files/preset/preset_file.h"
#include "support/check.h"
#include "support/patches.h"

#include <stdlib.h>

enum {
    FRAMES = TEST_RATE_HZ / 2,
    DELAY = TEST_RATE_HZ / 10,
};

#define ECHO "[echo]\ntype = delay\ndelay_ms = 100\nblend = 1\nfeedforward = 0.5\n"
#define HALL "[hall]\ntype = fdn\n"

static float *play_patch(const char *text, const float *in)
{
    tr_patch *const patch = patch_from(text);
    tr_player *const player = new_player(patch, false);
    float *const out = play_through(player, in, FRAMES);

    tr_player_free(player);
    tr_patch_free(patch);
    return out;
}

static void a_line_is_the_pedal_and_then_the_preset_without_it(void **state)
{
    float *const noise = new_noise(FRAMES, 0.1, 1);
    float echoed[FRAMES];

    (void)state;
    for (size_t i = 0; i < FRAMES; ++i) {
        echoed[i] = noise[i] + (i >= DELAY ? 0.5F * noise[i - DELAY] : 0.0F);
    }

    float *const want = play_patch("rt = 0.5\n" HALL, echoed);
    float *const got = play_patch("rt = 0.5\ndry = echo\n" ECHO HALL, noise);
    float *const alone = play_patch("dry = echo\n" ECHO, noise);

    assert_at_most(difference_db(got, want, FRAMES), -80);
    assert_at_most(difference_db(alone, echoed, FRAMES), -120);
    free(alone);
    free(got);
    free(want);
    free(noise);
}

static void in_bypass_an_earlier_note_repeats_and_a_later_one_does_not(void **state)
{
    tr_patch *const patch = patch_from("mix = 0\ndry = echo\n" ECHO HALL);
    const tr_player_setup setup = {TEST_RATE_HZ, TEST_BLOCK, .mode = TR_ENGINE_EMBEDDED};
    float in[FRAMES] = {[0] = 1.0F, [DELAY / 2] = 1.0F};
    tr_player *player = NULL;

    (void)state;
    require_ok(tr_player_new(patch, NULL, &setup, &player, NULL));
    skip_frames(player, in, TEST_BLOCK);
    set_rig(player, TR_RIG_BYPASS, 1);

    float *const out = play_through(player, in + TEST_BLOCK, FRAMES - TEST_BLOCK);

    in[DELAY] = 0.5F;
    assert_at_most(difference_db(out, in + TEST_BLOCK, FRAMES - TEST_BLOCK), -120);
    free(out);
    tr_player_free(player);
    tr_patch_free(patch);
}

static size_t add(tr_patch *patch, const char *type, tr_place_kind kind, size_t node)
{
    size_t added = 0;

    require_ok(tr_wiring_add(patch, type, "", (tr_place){kind, node}, &added, NULL));
    return added;
}

static void the_line_is_kept_through_edits_and_saving(void **state)
{
    tr_patch *const plain = patch_from(HALL);
    tr_patch *const patch = patch_from(HALL);
    tr_patch *read = NULL;
    char *text = NULL;

    (void)state;
    assert_int_equal(add(patch, "delay", TR_PLACE_INLINE, TR_PRESET), 0);
    assert_int_equal(add(patch, "swell", TR_PLACE_BEFORE, TR_PRESET), 1);
    assert_int_equal(add(patch, "filter", TR_PLACE_INLINE, TR_PRESET), 1);
    assert_int_equal(add(patch, "gate", TR_PLACE_BEFORE, 0), 0);
    assert_int_equal(add(patch, "duck", TR_PLACE_AFTER, 2), 3);
    for (size_t i = 0; i < patch->node_count; ++i) {
        assert_int_equal(tr_patch_is_inline(patch, i), i <= 3);
        assert_int_equal(patch->nodes[i].sources, i == 0 ? TR_SOURCE_INPUT : TR_SOURCE(i - 1));
    }
    require_ok(tr_preset_format(patch, &text, NULL));
    require_ok(tr_preset_parse(text, "line.ini", &read, NULL));
    assert_true(tr_patches_agree(read, patch, TR_ALL_CHANGES));

    require_ok(tr_wiring_remove(patch, 3, NULL));
    assert_int_equal(patch->dry, TR_SOURCE(2));
    while (patch->node_count > 1) {
        require_ok(tr_wiring_remove(patch, 0, NULL));
    }
    assert_true(tr_patches_agree(patch, plain, TR_ALL_CHANGES));
    free(text);
    tr_patch_free(read);
    tr_patch_free(patch);
    tr_patch_free(plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_is_the_pedal_and_then_the_preset_without_it),
        cmocka_unit_test(in_bypass_an_earlier_note_repeats_and_a_later_one_does_not),
        cmocka_unit_test(the_line_is_kept_through_edits_and_saving),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
