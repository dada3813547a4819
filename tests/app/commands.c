/* A session on the clock backend, driven through the command table. */
#include "app/session_rig.h"
#include "base/maths.h"
#include "files/text/text_file.h"

#include <stdlib.h>
#include <string.h>

static bool is_edited(void)
{
    return tr_sound_is_edited(now());
}

static bool is_frozen(void)
{
    return strcmp(shown("freeze"), "true") == 0;
}

static void commands_are_read_however_they_are_typed(void **state)
{
    static const char *const forms[] = {"set rt 2.5", "  SET  RT\t2,5 s ", ":set rt=2500ms",
                                        "set preset.rt = 2.5"};

    (void)state;
    open_session(false, false);
    for (size_t i = 0; i < TR_COUNT(forms); ++i) {
        command("set rt 1");
        command(forms[i]);
        assert_near(value("rt"), 2.5, 0);
    }
    command("");
    command("# a comment");
    close_session();
}

static void a_command_that_fails_says_why_and_changes_nothing(void **state)
{
    static const char *const cases[][2] = {
        {"sett rt 2", "did you mean 'set'"},
        {"rt 2", "write 'set rt VALUE'"},
        {"set rt", "needs a value"},
        {"set mix 30", "percentage"},
        {"set edt 1", "no EDT to turn"},
        {"set comb.prime on", "did you mean 'combs'"},
        {"set delays_ms 3", "as in 'combs.delays_ms'"},
        {"set combs.gains 0.5", "combs.gains"},
        {"preset plat", "did you mean 'plate'"},
        {"ir missing.wav", "missing.wav"},
        {"save ../up", "cannot name a preset"},
        {"save", "save NAME"},
        {"freeze", "nothing to freeze"},
        {"tempo 5", "20"},
        {"map 11 rt 1", "two ends"},
        {"map 11 predelay", "did you mean 'predelay_ms'"},
        {"midi-channel 17", "16"},
        {"program 128", "no program 128"},
        {"source missing.wav", "missing.wav"},
        {"quit now", "takes nothing"},
    };

    (void)state;
    open_session(false, false);
    command("preset schroeder");
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        const tr_patch *const before = now()->patch;

        assert_int_not_equal(after(10.0, cases[i][0]), TR_OK);
        assert_contains(said, cases[i][1]);
        assert_ptr_equal(now()->patch, before);
    }
    assert_false(is_edited() || session->quit);
    close_session();
}

static void undo_takes_back_a_run_of_turns_a_load_and_a_reset(void **state)
{
    open_session(false, false);

    (void)state;
    command("set mix 0.5");
    command("step mix 1");
    require_ok(after(0.1, "step mix 1"));
    assert_near(value("mix"), 0.52, 0);
    require_ok(after(0.1, "reset mix"));
    assert_false(is_edited());
    command("preset echo");

    command("undo");
    assert_string_equal(now()->origin.name, "hall");
    command("undo");
    assert_near(value("mix"), 0.52, 0);
    command("undo");
    assert_near(value("mix"), 0.5, 0);
    command("redo");
    assert_near(value("mix"), 0.52, 0);
    close_session();
}

static void a_node_is_added_and_removed_in_steps_that_undo_takes_back(void **state)
{
    (void)state;
    open_session(false, false);
    command("freeze on");
    command("ADD Delay echo Parallel");
    assert_near(value("echo.blend"), 0, 0);
    assert_near(value("hall.freeze"), 0, 0);
    assert_true(is_edited());
    require_ok(after(0.1, "add delay"));
    assert_near(value("delay.blend"), 1, 0);

    command("undo");
    assert_int_equal(now()->patch->node_count, 4);
    command("remove echo");
    assert_false(is_edited());
    command("undo");
    assert_near(value("echo.feedback"), 0.35, 0);
    command("compare");
    assert_int_equal(now()->patch->node_count, 2);
    close_session();
}

static void a_node_that_cannot_be_added_or_removed_says_why(void **state)
{
    static const char *const refusals[][2] = {
        {"add dely", "'delay'"},           {"add delay tone", "taken"},
        {"add delay input", "taken"},      {"add delay a;b", "one word"},
        {"add delay my echo", "one word"}, {"add delay beside", "and a node"},
        {"add delay after hal", "'hall'"}, {"remove tne", "'tone'"},
    };

    (void)state;
    open_session(false, false);
    for (size_t i = 0; i < TR_COUNT(refusals); ++i) {
        assert_int_equal(after(10.0, refusals[i][0]), TR_ERR_VALUE);
        assert_contains(said, refusals[i][1]);
        assert_false(is_edited());
    }
    command("remove tone");
    assert_int_equal(after(10.0, "remove hall"), TR_ERR_VALUE);
    assert_contains(said, "only node");
    close_session();
}

static void a_parallel_node_starts_as_loud_as_its_neighbour(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset comb");
    command("set comb.gains 0.99");
    command("add taps beside comb");
    assert_near(value("taps.gain_db"), -tr_power_to_db(1.0 - 0.99 * 0.99), 0.5);
    close_session();
}

static void b_starts_as_the_loaded_sound_and_each_side_keeps_its_edits(void **state)
{
    open_session(false, false);

    (void)state;
    command("set mix 0.9");
    command("compare");
    assert_true(session->history.side == 1);
    assert_near(value("mix"), 0.3, 0);
    command("set mix 0.1");
    command("compare");
    assert_near(value("mix"), 0.9, 0);
    command("compare");
    assert_near(value("mix"), 0.1, 0);
    close_session();
}

static void each_side_has_its_own_steps_to_undo(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset plate");
    command("set rt 3");
    command("compare");
    command("preset spring");
    command("set rt 1");
    command("compare");
    command("undo");
    assert_string_equal(now()->origin.name, "plate");
    assert_false(is_edited());
    command("compare");
    assert_near(value("rt"), 1, 0);
    close_session();
}

static void only_edits_to_a_preset_of_ones_own_count_as_unsaved(void **state)
{
    open_session(false, false);

    (void)state;
    command("freeze on");
    assert_true(is_frozen() && !is_edited());
    command("set rt 4");
    assert_true(is_edited() && !tr_history_unsaved(&session->history));
    command("save My Hall");
    assert_false(is_edited());
    command("set rt 5");
    assert_true(tr_history_unsaved(&session->history) != NULL);
    command("save");
    command("preset my-hall");
    assert_near(value("rt"), 5, 0);
    assert_false(is_frozen());
    close_session();
}

static void saving_over_another_preset_keeps_it(void **state)
{
    char *kept = NULL;

    (void)state;
    open_session(false, false);
    command("save mine");
    command("preset echo");
    command("save mine");
    assert_contains(said, "mine.ini.1.bak");
    require_ok(tr_text_read(".config/tailroom/presets/mine.ini.1.bak", &kept, NULL));
    assert_contains(kept, "type = fdn");
    free(kept);
    close_session();
}

static void leaving_unsaved_edits_says_how_to_get_them_back(void **state)
{
    (void)state;
    open_session(false, false);
    command("save mine");
    command("set rt 3");
    command("preset plate");
    assert_non_null(strstr(said, "unsaved edits"));
    command("preset hall");
    assert_null(strstr(said, "unsaved edits"));
    command("undo");
    command("undo");
    assert_true(tr_history_unsaved(&session->history) != NULL);
    close_session();
}

static void a_freeze_ends_when_its_tail_does(void **state)
{
    static const char *const endings[] = {"set hall.size 2", "panic", "device clock"};

    (void)state;
    open_session(false, false);
    for (size_t i = 0; i < TR_COUNT(endings); ++i) {
        command("freeze on");
        command("step hall.width -1");
        assert_true(is_frozen());
        command(endings[i]);
        assert_false(is_frozen());
    }
    close_session();
}

static void a_tapped_tempo_is_no_edit_and_outlasts_presets_and_undo(void **state)
{
    (void)state;
    open_session(false, false);
    command("tap");
    for (int i = 0; i < 3; ++i) {
        require_ok(after(1.2, "tap"));
    }
    command("preset dotted-echo");
    assert_near(value("echo.delay_ms"), 900, 0);
    assert_false(is_edited());

    command("preset ping-pong");
    command("tempo 100 BPM");
    command("undo");
    assert_near(value("echo.delay_ms"), 450, 0);
    command("set echo.beats 2");
    assert_near(value("echo.delay_ms"), 1200, 0);
    close_session();
}

static void a_command_may_end_in_a_comment(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset plate # for the verse");
    command("set rt 3 ;long");
    command("mute\t# tuning");
    assert_string_equal(now()->origin.name, "plate");
    assert_near(value("rt"), 3, 0);
    assert_true(session->rig.values[TR_RIG_MUTE] != 0.0);
    command("save Song #2 # the second");
    assert_string_equal(now()->origin.name, "Song #2");
    close_session();
}

static void a_plug_in_is_not_set_in_a_sound_that_came_while_it_was_looked_up(void **state)
{
    char line[TR_NAME_SIZE];

    (void)state;
    open_session(false, false);
    snprintf(line, sizeof line, "@%u set lv2.plugin urn:example:missing", tr_sound_address(now()));

    const unsigned long adding = begin(10.0, line);

    by_foot("compare");
    assert_int_equal(await(adding), TR_ERR_VALUE);
    assert_non_null(strstr(said, "another sound is playing"));
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(commands_are_read_however_they_are_typed),
        scratch_test(a_command_that_fails_says_why_and_changes_nothing),
        scratch_test(undo_takes_back_a_run_of_turns_a_load_and_a_reset),
        scratch_test(a_node_is_added_and_removed_in_steps_that_undo_takes_back),
        scratch_test(a_node_that_cannot_be_added_or_removed_says_why),
        scratch_test(a_parallel_node_starts_as_loud_as_its_neighbour),

        scratch_test(b_starts_as_the_loaded_sound_and_each_side_keeps_its_edits),
        scratch_test(each_side_has_its_own_steps_to_undo),
        scratch_test(only_edits_to_a_preset_of_ones_own_count_as_unsaved),
        scratch_test(saving_over_another_preset_keeps_it),
        scratch_test(leaving_unsaved_edits_says_how_to_get_them_back),
        scratch_test(a_freeze_ends_when_its_tail_does),
        scratch_test(a_tapped_tempo_is_no_edit_and_outlasts_presets_and_undo),

        scratch_test(a_command_may_end_in_a_comment),
        scratch_test(a_plug_in_is_not_set_in_a_sound_that_came_while_it_was_looked_up),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
