/* The amplifier's keys, steps to undo and trials, and how it is stored. */
#include "app/session_rig.h"

#include <string.h>

static void open_with_amp(bool remembers)
{
    write_text("pedals.ini", "[preset]\nformat = 1\nmix = 0.2\n[tone]\ntype = filter\n"
                             "low_cut_hz = 100\n");
    open_session(remembers, false);
    command("amp ./pedals.ini");
}

static void it_plays_whole_and_outlasts_presets_and_comparing(void **state)
{
    (void)state;
    open_with_amp(false);
    command("set amp.tone.low_cut_hz 250");
    assert_string_equal(shown("edited"), "false");
    command("preset plate");
    command("compare");
    assert_string_equal(shown("amp"), "\"pedals\"");
    assert_near(value("amp.tone.low_cut_hz"), 250, 0);
    assert_near(value("amp.mix"), 1, 0);
    assert_near(value("amp.raw"), 1, 0);
    command("reset amp.low_cut_hz");
    assert_near(value("amp.tone.low_cut_hz"), 100, 0);

    assert_int_not_equal(after(0, "amp no-such-amp"), TR_OK);
    assert_string_equal(shown("amp"), "\"pedals\"");
    command("reset amp");
    assert_int_not_equal(after(0, "set amp.tone.low_cut_hz 90"), TR_OK);
    assert_non_null(strstr(said, "there is no amplifier"));
    close_session();
}

static void undo_takes_its_changes_back_in_turn_with_the_presets(void **state)
{
    (void)state;
    open_with_amp(false);
    command("set rt 5");
    command("add gate before amp.tone");
    command("set amp.gate.hold_ms 70");
    command("remove amp.gate");
    command("amp none");
    command("undo");
    command("undo");
    assert_near(value("amp.gate.hold_ms"), 70, 0);
    command("undo");
    command("undo");
    assert_int_equal(session->rig.patches[TR_SLOT_AMP]->node_count, 1);
    assert_near(value("rt"), 5, 0);
    command("undo");
    assert_string_equal(shown("edited"), "false");
    command("undo");
    assert_string_equal(shown("amp"), "null");
    command("redo");
    assert_string_equal(shown("amp"), "\"pedals\"");
    close_session();
}

static void a_node_of_the_preset_may_be_named_amp(void **state)
{
    (void)state;
    open_with_amp(false);
    command("add filter amp");
    command("set amp.low_cut_hz 300");
    assert_near(value("amp.low_cut_hz"), 300, 0);
    assert_near(value("amp.tone.low_cut_hz"), 100, 0);
    close_session();
}

static void it_is_resumed_with_its_edits_but_not_from_a_trial(void **state)
{
    (void)state;
    open_with_amp(true);
    command("set amp.tone.low_cut_hz 250");
    command("preview amp chorus");
    assert_string_equal(shown("amp"), "\"chorus\"");
    close_session();

    open_session(true, false);
    assert_non_null(strstr(shown("offer"), "pedals"));
    command("resume");
    assert_near(value("amp.tone.low_cut_hz"), 250, 0);
    command("amp none");
    close_session();

    open_session_with((tr_session_setup){.remembers = true, .resumes = true});
    assert_string_equal(shown("amp"), "null");
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(it_plays_whole_and_outlasts_presets_and_comparing),
        scratch_test(undo_takes_its_changes_back_in_turn_with_the_presets),
        scratch_test(a_node_of_the_preset_may_be_named_amp),
        scratch_test(it_is_resumed_with_its_edits_but_not_from_a_trial),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
