#include "engine/wiring.h"

#include "base/maths.h"
#include "base/random.h"
#include "engine/outline.h"
#include "files/preset/preset_file.h"
#include "support/check.h"
#include "support/patches.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const PRESETS[] = {"hall", "comb", "moorer", "hybrid", "chorus"};

/* Such as "hall<input tone<hall+echo". */
static const char *drawn(const tr_patch *patch)
{
    static char text[TR_MESSAGE_SIZE];
    FILE *const stream = fmemopen(text, sizeof text, "w");

    require(stream);
    for (size_t node = 0; node < patch->node_count; ++node) {
        char joint = '<';

        fprintf(stream, "%s%s", node > 0 ? " " : "", patch->nodes[node].name);
        for (size_t i = 0; i <= TR_MAX_NODES; ++i) {
            if (patch->nodes[node].sources & TR_SOURCE(i)) {
                fprintf(stream, "%c%s", joint, i < TR_MAX_NODES ? patch->nodes[i].name : "input");
                joint = '+';
            }
        }
    }
    fclose(stream);
    return text;
}

static void each_place_gives_its_wiring(void **state)
{
    static const struct {
        tr_place place;
        const char *wiring;
    } cases[] = {
        {{TR_PLACE_AFTER, TR_PRESET}, "hall<input tone<hall delay<tone"},
        {{TR_PLACE_BEFORE, TR_PRESET}, "delay<input hall<delay tone<hall"},
        {{TR_PLACE_BESIDE, TR_PRESET}, "hall<input tone<hall delay<input sum<tone+delay"},
        {{TR_PLACE_AFTER, 0}, "hall<input delay<hall tone<delay"},
        {{TR_PLACE_BEFORE, 1}, "hall<input delay<hall tone<delay"},
        {{TR_PLACE_BESIDE, 0}, "hall<input delay<input tone<hall+delay"},
        {{TR_PLACE_BESIDE, 1}, "hall<input tone<hall delay<hall sum<tone+delay"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_patch *const patch = shipped_patch("hall");
        size_t added = 0;

        require_ok(tr_wiring_add(patch, "delay", "", cases[i].place, &added, NULL));
        assert_string_equal(drawn(patch), cases[i].wiring);
        assert_string_equal(patch->nodes[added].name, "delay");
        tr_patch_free(patch);
    }
}

static void the_output_moves_to_what_a_removed_last_node_read(void **state)
{
    tr_patch *const patch = patch_from("[late]\ntype = taps\nfrom = early\n"
                                       "[early]\ntype = taps\nfrom = input\n"
                                       "[out]\ntype = filter\nfrom = late\n");

    (void)state;
    require_ok(tr_wiring_remove(patch, 2, NULL));
    assert_string_equal(drawn(patch), "early<input late<early");
    tr_patch_free(patch);
}

static tr_place random_place(const tr_patch *patch, tr_random *random)
{
    const size_t node = tr_random_bits(random) % (patch->node_count + 1);

    return (tr_place){(tr_place_kind)(tr_random_bits(random) % 3),
                      node == patch->node_count ? TR_PRESET : node};
}

static void removing_a_node_undoes_adding_it(void **state)
{
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (size_t i = 0; i < TR_COUNT(PRESETS); ++i) {
        tr_patch *const usual = shipped_patch(PRESETS[i]);

        for (int trial = 0; trial < 60; ++trial) {
            tr_patch *const patch = tr_patch_copy(usual);
            char before[TR_MESSAGE_SIZE];
            size_t added = 0;

            require(patch);
            snprintf(before, sizeof before, "%s", drawn(usual));
            require_ok(
                tr_wiring_add(patch, "gate", "", random_place(patch, &random), &added, NULL));
            require_ok(tr_wiring_remove(patch, added, NULL));
            assert_string_equal(drawn(patch), before);
            assert_true(tr_patches_agree(patch, usual, TR_ALL_CHANGES));
            tr_patch_free(patch);
        }
        tr_patch_free(usual);
    }
}

static void assert_whole(const tr_patch *patch)
{
    const size_t last = patch->node_count - 1;
    tr_patch *read = NULL;
    char *text = NULL;
    tr_param_id culprit;

    require_ok(tr_patch_check(patch, &culprit, NULL));
    assert_int_equal(tr_patch_upstream(patch, patch->nodes[last].sources),
                     TR_SOURCE_INPUT | (TR_SOURCE(last) - 1));
    require_ok(tr_preset_format(patch, &text, NULL));
    require_ok(tr_preset_parse(text, "built.ini", &read, NULL));
    assert_true(tr_patches_agree(patch, read, TR_ALL_CHANGES));
    tr_patch_free(read);
    free(text);
}

static void after_any_edits_every_node_is_heard_and_the_patch_can_be_saved(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 20; ++seed) {
        tr_random random = tr_random_seeded(seed);
        tr_patch *const patch = shipped_patch("moorer");

        for (int edit = 0; edit < 60; ++edit) {
            size_t node = tr_random_bits(&random) % patch->node_count;

            if (tr_random_bits(&random) % 2 && patch->node_count + 2 <= TR_MAX_NODES) {
                require_ok(
                    tr_wiring_add(patch, "taps", "", random_place(patch, &random), &node, NULL));
            } else if (tr_wiring_remove(patch, node, NULL) != TR_OK) {
                assert_int_equal(node, patch->node_count - 1);
            }
            assert_whole(patch);
        }
        tr_patch_free(patch);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_place_gives_its_wiring),
        cmocka_unit_test(the_output_moves_to_what_a_removed_last_node_read),
        cmocka_unit_test(removing_a_node_undoes_adding_it),
        cmocka_unit_test(after_any_edits_every_node_is_heard_and_the_patch_can_be_saved),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
