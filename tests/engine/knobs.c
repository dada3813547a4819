#include "engine/knob_travel.h"

#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

static const tr_param_id RT = {TR_PRESET, TR_PRESET_RT};
static const tr_param_id EDT = {TR_PRESET, TR_PRESET_EDT};

static void walk(tr_knob knob)
{
    size_t steps = 0;

    for (knob.value = knob.range.min; knob.value < knob.range.max; ++steps) {
        const double next = tr_knob_stepped(&knob, 1);

        require(next > knob.value && next <= knob.range.max);
        knob.value = next;
        require(tr_knob_stepped(&knob, -1) < next);
        if (knob.range.unit == TR_UNIT_COUNT && steps > 200) {
            return;
        }
    }
    if (knob.range.unit != TR_UNIT_COUNT) {
        assert_between(steps, 50, 200);
    }
    for (int i = 0; i <= 10; ++i) {
        const double tolerance = knob.range.unit == TR_UNIT_COUNT ? 0.5 : 0.011;

        assert_near(tr_knob_position(&knob, tr_knob_value_at(&knob, i / 10.0)), i / 10.0,
                    tolerance);
    }
}

static void every_knob_steps_across_its_whole_range(void **state)
{
    tr_patch *const patch = tr_patch_new();
    tr_param_id id = TR_FIRST_PARAM;

    (void)state;
    require(patch);
    for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
        require_ok(tr_patch_add_node(patch, (*type)->name, (*type)->name, NULL));
    }
    do {
        const tr_knob knob = tr_knob_of(patch, id);

        if (knob.turnable) {
            walk(knob);
        }
    } while (tr_patch_next_param(patch, &id));
    tr_patch_free(patch);
}

static void steps_land_on_round_values(void **state)
{
    tr_patch *const patch = shipped_patch("hall");
    const tr_knob mix = tr_knob_of(patch, (tr_param_id){TR_PRESET, TR_PRESET_MIX});

    (void)state;
    assert_near(tr_knob_stepped(&mix, 5), 0.35, 0);
    assert_near(tr_knob_stepped(&mix, -100), 0, 0);
    tr_patch_free(patch);
}

static void a_room_offers_a_quarter_to_four_times_its_own_rt(void **state)
{
    tr_audio *const room = new_decay(1.0, 1.5, 1);
    tr_patch *const patch = patch_for_response(room, false);
    const tr_knob rt = tr_knob_of(patch, RT);

    (void)state;
    assert_near(rt.value, 1.0, 0.02);
    assert_near(rt.range.min, rt.value / 4, 1e-9);
    assert_near(rt.range.max, rt.value * 4, 1e-9);

    set_param(patch, "rt", "2");
    assert_near(tr_knob_of(patch, EDT).value, 2.0, 0.1);
    tr_patch_free(patch);
    tr_audio_free(room);
}

static void a_time_that_nothing_follows_is_not_offered(void **state)
{
    tr_patch *const schroeder = shipped_patch("schroeder");
    tr_patch *const echo = shipped_patch("echo");

    (void)state;
    assert_true(tr_knob_of(schroeder, RT).turnable);
    assert_false(tr_knob_of(schroeder, EDT).turnable);
    assert_contains(tr_knob_of(echo, RT).reason, "RT");
    tr_patch_free(schroeder);
    tr_patch_free(echo);
}

static void a_bare_key_is_the_presets_or_the_only_nodes(void **state)
{
    tr_patch *const patch = patch_from("[a]\ntype = taps\n[b]\ntype = delay\n");
    char name[TR_PARAM_NAME_SIZE];
    tr_param_id id;
    tr_error error;

    (void)state;
    require_ok(tr_patch_find(patch, "Feedback", &id, NULL));
    assert_string_equal(tr_patch_param_name(patch, id, name), "b.feedback");
    require_ok(tr_patch_find(patch, "mix", &id, NULL));
    assert_int_equal(id.node, TR_PRESET);
    assert_int_equal(tr_patch_find(patch, "gain_db", &id, &error), TR_ERR_VALUE);
    assert_contains(error.message, "'a.gain_db' or 'b.gain_db'");
    assert_int_equal(tr_patch_find(patch, "feedbak", &id, &error), TR_ERR_VALUE);
    assert_contains(error.message, "did you mean 'feedback'");
    tr_patch_free(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bare_key_is_the_presets_or_the_only_nodes),
        cmocka_unit_test(every_knob_steps_across_its_whole_range),
        cmocka_unit_test(steps_land_on_round_values),
        cmocka_unit_test(a_room_offers_a_quarter_to_four_times_its_own_rt),
        cmocka_unit_test(a_time_that_nothing_follows_is_not_offered),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
