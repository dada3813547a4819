#include "app/midi/midi_input.h"

#include "app/session/parameters.h"
#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

static const char TWO_DELAYS[] = "[a]\ntype = delay\n[room]\ntype = fdn\n[b]\ntype = delay\n";

static tr_mapping mapping_of(const char *text)
{
    tr_mapping mapping = {0};

    require_ok(tr_mapping_parse(text, &mapping, NULL));
    return mapping;
}

static double value_at(const tr_mapping *mapping, double position)
{
    tr_patch *const patch = patch_from(TWO_DELAYS);
    tr_param_id ids[TR_MAX_NODES];

    require(tr_mapping_reach(mapping, patch, &(tr_rig){0}, ids) > 0);

    const double value = tr_mapping_value_at(
        mapping, tr_parameter_knob(patch, &(tr_rig){0}, ids[0]), 127 * position);

    tr_patch_free(patch);
    return value;
}

static void a_range_is_read_as_typed_as_shown_and_as_written(void **state)
{
    static const char *const forms[] = {"rt 0.5 4", "RT  500 ms\t4s", "rt from 0,5 s to 4"};
    char text[TR_MAPPING_TEXT_SIZE];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(forms); ++i) {
        const tr_mapping typed = mapping_of(forms[i]);
        const tr_mapping shown = mapping_of(tr_mapping_write(&typed, TR_FOR_PEOPLE, text));

        assert_string_equal(tr_mapping_write(&typed, TR_EXACTLY, text), "rt 0.5 4");
        assert_string_equal(tr_mapping_write(&shown, TR_EXACTLY, text), "rt 0.5 4");
    }
}

static void traits_are_read_as_shown_and_as_written(void **state)
{
    static const char *const forms[] = {
        "program 3 1 0 momentary",
        "volume_db -60 0 14-bit audio-taper travel 4 118",
        "toggle-my latching 2.bypass one-value",
        "tank 2 left.size 0.5 1 momentary",
    };
    char text[TR_MAPPING_TEXT_SIZE];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(forms); ++i) {
        const tr_mapping typed = mapping_of(forms[i]);
        const tr_mapping shown = mapping_of(tr_mapping_write(&typed, TR_FOR_PEOPLE, text));

        assert_int_not_equal(typed.kind, TR_PLAIN);
        assert_string_equal(tr_mapping_write(&shown, TR_EXACTLY, text), forms[i]);
    }
}

static void a_pedal_runs_between_its_ends_in_either_direction(void **state)
{
    const tr_mapping up = mapping_of("rt 1 4");
    const tr_mapping down = mapping_of("mix 80% 20%");
    const tr_mapping whole = mapping_of("a.feedback");

    (void)state;
    assert_near(value_at(&up, 0.0), 1, 1e-9);
    assert_near(value_at(&up, 0.5), 2, 0.01);
    assert_near(value_at(&up, 1.0), 4, 1e-9);
    assert_near(value_at(&down, 0.0), 0.8, 1e-9);
    assert_near(value_at(&down, 0.25), 0.65, 1e-9);
    assert_near(value_at(&down, 1.0), 0.2, 1e-9);
    assert_near(value_at(&whole, 0.0), -0.99, 1e-9);
}

static void a_key_alone_reaches_every_node_that_has_it(void **state)
{
    static const struct {
        const char *target;
        size_t count;
    } cases[] = {{"feedback", 2}, {"b.feedback", 1}, {"predelay_ms", 1}, {"c.feedback", 0}};
    tr_patch *const patch = patch_from(TWO_DELAYS);
    tr_param_id ids[TR_MAX_NODES];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        const tr_mapping mapping = mapping_of(cases[i].target);

        assert_int_equal(tr_mapping_reach(&mapping, patch, &(tr_rig){0}, ids), cases[i].count);
    }
    tr_patch_free(patch);
}

static void the_suggested_range_is_playable_and_holds_the_present_value(void **state)
{
    tr_mapping feedback = mapping_of("feedback");
    tr_mapping rt = mapping_of("rt");

    (void)state;
    tr_mapping_suggest(&feedback, 0.9);
    assert_near(value_at(&feedback, 0.0), 0, 0);
    assert_near(value_at(&feedback, 1.0), 0.9, 1e-9);
    tr_mapping_suggest(&rt, 2.2);
    assert_between(value_at(&rt, 0.75), 2.2, 4);
    rt = mapping_of("rt");
    tr_mapping_suggest(&rt, 12.0);
    assert_between(12, rt.from, rt.to);
}

static void a_controller_is_read_however_it_is_written(void **state)
{
    static const char *const good[] = {"12", "CC12", "cc 12", "CC#12", "Controller 012"};
    static const char *const bad[] = {"", "CC", "128", "-1", "12x", "1.5", "note C4"};
    tr_midi_control control;

    (void)state;
    for (size_t i = 0; i < TR_COUNT(good); ++i) {
        require_ok(tr_midi_control_take(&(const char *){good[i]}, &control, NULL));
        assert_true(control.number == 12 && !control.is_note);
    }
    for (size_t i = 0; i < TR_COUNT(bad); ++i) {
        assert_int_equal(tr_midi_control_take(&(const char *){bad[i]}, &control, NULL),
                         TR_ERR_VALUE);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_range_is_read_as_typed_as_shown_and_as_written),
        cmocka_unit_test(traits_are_read_as_shown_and_as_written),
        cmocka_unit_test(a_pedal_runs_between_its_ends_in_either_direction),
        cmocka_unit_test(a_key_alone_reaches_every_node_that_has_it),
        cmocka_unit_test(the_suggested_range_is_playable_and_holds_the_present_value),
        cmocka_unit_test(a_controller_is_read_however_it_is_written),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
