/* A session on the clock backend, driven through the command table. */
#include "app/commands/commands.h"

#include "app/commands/command_text.h"
#include "app/session/session.h"
#include "base/maths.h"
#include "engine/knobs.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"
#include "support/check.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static tr_session *session;
static char said[4 * TR_MESSAGE_SIZE];
static double clock_s;

static void hear(void *context, tr_say kind, const char *text)
{
    const size_t used = strlen(said);

    (void)context;
    (void)kind;
    snprintf(said + used, sizeof said - used, "%s\n", text);
}

static void open_session(bool interactive, bool sound_chosen)
{
    const tr_session_setup setup = {
        .device = {.backend = TR_BACKEND_CLOCK},
        .remembers = interactive,
        .sound_chosen = sound_chosen,
        .listener = {hear, NULL},
    };

    *said = '\0';
    require_ok(tr_session_open(&setup, &session, NULL));
}

static void close_session(void)
{
    require_ok(tr_session_close(session, NULL));
}

static tr_status after(double pause_s, const char *line)
{
    *said = '\0';
    clock_s += pause_s;
    return tr_command_run_at(session, line, clock_s);
}

static void command(const char *line)
{
    if (after(10.0, line) != TR_OK) {
        check_failed(said, __FILE__, __LINE__);
    }
}

static tr_snapshot now(void)
{
    tr_snapshot snapshot;

    tr_session_peek(session, &snapshot);
    return snapshot;
}

static double value(const char *name)
{
    tr_param_id key;

    require_ok(tr_patch_find(now().patch, name, &key, NULL));
    return tr_knob_of(now().patch, key).value;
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
        const tr_patch *const before = now().patch;

        assert_int_not_equal(after(10.0, cases[i][0]), TR_OK);
        assert_contains(said, cases[i][1]);
        assert_ptr_equal(now().patch, before);
    }
    assert_false(now().edited || now().quit);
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
    assert_false(now().edited);
    command("preset echo");

    command("undo");
    assert_string_equal(now().origin->name, "hall");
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
    assert_true(now().edited);
    require_ok(after(0.1, "add delay"));
    assert_near(value("delay.blend"), 1, 0);

    command("undo");
    assert_int_equal(now().patch->node_count, 4);
    command("remove echo");
    assert_false(now().edited);
    command("undo");
    assert_near(value("echo.feedback"), 0.35, 0);
    command("compare");
    assert_int_equal(now().patch->node_count, 2);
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
        assert_false(now().edited);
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

static void reset_and_resume_follow_nodes_that_have_moved(void **state)
{
    (void)state;
    open_session(true, true);
    command("add swell");
    command("set swell.rise_ms 900");
    command("set hall.predelay_ms 77");
    close_session();

    open_session(true, false);
    command("resume");
    assert_string_equal(now().origin->name, "hall");
    assert_near(value("hall.predelay_ms"), 77, 0);
    command("reset hall.predelay_ms");
    assert_near(value("hall.predelay_ms"), 20, 0);
    command("reset swell.rise_ms");
    assert_near(value("swell.rise_ms"), 500, 0);
    close_session();
}

static void b_starts_as_the_loaded_sound_and_each_side_keeps_its_edits(void **state)
{
    open_session(false, false);

    (void)state;
    command("set mix 0.9");
    command("compare");
    assert_true(now().comparing);
    assert_near(value("mix"), 0.3, 0);
    command("set mix 0.1");
    command("compare");
    assert_near(value("mix"), 0.9, 0);
    command("compare");
    assert_near(value("mix"), 0.1, 0);
    close_session();
}

static void an_audition_is_one_step_or_none(void **state)
{
    open_session(false, false);

    (void)state;
    command("set mix 0.9");
    for (int keep = 0; keep <= 1; ++keep) {
        tr_session_audition_begin(session);
        command("preset echo");
        command("preset plate");
        tr_session_audition_end(session, keep);
        if (keep) {
            assert_string_equal(now().origin->name, "plate");
            command("undo");
        }
        assert_near(value("mix"), 0.9, 0);
        assert_true(now().edited);
    }
    close_session();
}

static void only_edits_to_a_preset_of_ones_own_count_as_unsaved(void **state)
{
    open_session(false, false);

    (void)state;
    command("freeze on");
    assert_true(now().frozen && !now().edited);
    command("set rt 4");
    assert_true(now().edited && !now().unsaved_own_preset);
    command("save My Hall");
    assert_false(now().edited);
    command("set rt 5");
    assert_true(now().unsaved_own_preset);
    command("save");
    command("preset my-hall");
    assert_near(value("rt"), 5, 0);
    assert_false(now().frozen);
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
    assert_true(now().unsaved_own_preset);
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
        assert_true(now().frozen);
        command(endings[i]);
        assert_false(now().frozen);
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
    assert_false(now().edited);

    command("preset ping-pong");
    command("tempo 100 BPM");
    command("undo");
    assert_near(value("echo.delay_ms"), 450, 0);
    command("set echo.beats 2");
    assert_near(value("echo.delay_ms"), 1200, 0);
    close_session();
}

static void the_set_list_and_mappings_outlast_the_run(void **state)
{
    static const char *const order[] = {"echo", "plate", "echo", "comb", "echo"};

    (void)state;
    open_session(false, false);
    command("setlist echo, Plate, echo, comb");
    command("map 11 MIX");
    command("map 64 freeze");
    command("unmap freeze");
    close_session();

    open_session(false, false);
    assert_int_equal(now().foot->mapping_count, 1);
    assert_int_equal(tr_foot_control_find(now().foot, "mix")->control.number, 11);
    for (size_t i = 0; i < TR_COUNT(order); ++i) {
        command("next");
        assert_string_equal(now().origin->name, order[i]);
    }
    command("previous");
    assert_string_equal(now().origin->name, "comb");
    close_session();
}

static void mapping_again_replaces_a_target_unless_it_has_a_range(void **state)
{
    (void)state;
    open_session(false, false);
    command("map 20 rt");
    command("map 20 level_db");
    assert_string_equal(said, "controller 20 drives level_db\n");
    command("map 20 edt 1 2");
    command("map 20 mute");
    assert_string_equal(said, "controller 20 drives edt from 1.00 s to 2.00 s, mute\n");
    command("unmap 20");
    close_session();
}

static void a_bad_line_of_the_mappings_costs_only_itself_and_is_not_overwritten(void **state)
{
    static const char PATH[] = ".config/tailroom/midi.ini";
    char *text = NULL;

    (void)state;
    require_ok(tr_make_folders_for(PATH, NULL));
    write_text(PATH, "[midi]\nformat = 1\n[controllers]\n200 = mix\n; mine\nCC12 = rt\n");
    open_session(false, false);
    assert_contains(said, "midi.ini:4");
    command("map 1 mix # the wheel");
    assert_int_equal(tr_foot_control_find(now().foot, "rt")->control.number, 12);
    require_ok(tr_text_read(PATH, &text, NULL));
    assert_contains(text, "200 = mix\n; mine\nCC12 = rt\n1 = mix\n");
    free(text);
    close_session();
}

static void the_last_sound_is_offered_only_to_an_interactive_run_without_flags(void **state)
{
    open_session(true, false);

    (void)state;
    assert_null(now().offer);
    command("preset simulated-room");
    command("set rt 3");
    close_session();

    for (int interactive = 0; interactive <= 1; ++interactive) {
        open_session(interactive, false);
        assert_string_equal(now().origin->name, "hall");
        assert_int_equal(now().offer != NULL, interactive);
        close_session();
    }

    open_session(true, false);
    command("resume");
    assert_string_equal(now().origin->name, "simulated-room");
    assert_near(value("rt"), 3, 0);
    command("reset rt");
    assert_false(now().edited);
    close_session();

    open_session(true, true);
    assert_null(now().offer);
    close_session();
}

static void any_name_that_is_saved_can_stand_in_the_set_list(void **state)
{
    static const char *const names[] = {"Rock, slow", "Song #2", "it's; mine", "none",
                                        "12\" mix",   "a = [b]", "Ærø 2,5",    "take # 3"};
    char quoted[TR_NAME_SIZE];
    char line[TR_MESSAGE_SIZE];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(names); ++i) {
        open_session(false, false);
        snprintf(line, sizeof line, "save \"%s\"", names[i]);
        command(line);
        snprintf(line, sizeof line, "setlist plate, %s # tonight",
                 tr_quote_listed_name(names[i], quoted, sizeof quoted));
        command(line);
        close_session();

        open_session(false, false);
        command("program 1");
        assert_string_equal(now().next_song, names[i]);
        command("next");
        assert_string_equal(now().patch->name, names[i]);
        assert_int_equal(now().place, 2);
        close_session();
    }
}

static void a_command_may_end_in_a_comment(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset plate # for the verse");
    command("set rt 3 ;long");
    command("mute\t# tuning");
    assert_string_equal(now().origin->name, "plate");
    assert_near(value("rt"), 3, 0);
    assert_true(now().muted);
    command("save Song #2 # the second");
    assert_string_equal(now().origin->name, "Song #2");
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
        scratch_test(reset_and_resume_follow_nodes_that_have_moved),
        scratch_test(b_starts_as_the_loaded_sound_and_each_side_keeps_its_edits),
        scratch_test(an_audition_is_one_step_or_none),
        scratch_test(only_edits_to_a_preset_of_ones_own_count_as_unsaved),
        scratch_test(saving_over_another_preset_keeps_it),
        scratch_test(leaving_unsaved_edits_says_how_to_get_them_back),
        scratch_test(a_freeze_ends_when_its_tail_does),
        scratch_test(a_tapped_tempo_is_no_edit_and_outlasts_presets_and_undo),
        scratch_test(the_set_list_and_mappings_outlast_the_run),
        scratch_test(mapping_again_replaces_a_target_unless_it_has_a_range),
        scratch_test(a_bad_line_of_the_mappings_costs_only_itself_and_is_not_overwritten),
        scratch_test(the_last_sound_is_offered_only_to_an_interactive_run_without_flags),
        scratch_test(any_name_that_is_saved_can_stand_in_the_set_list),
        scratch_test(a_command_may_end_in_a_comment),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
