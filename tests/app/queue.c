/* Commands beside a load. Files come through FIFOs, so each loads for as long as the test wishes.
 */
#include "app/session_rig.h"
#include "base/maths.h"
#include "engine/nodes/convolver.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char ECHO[] = "[preset]\nformat = 1\n[echo]\ntype = delay\n";

static unsigned long begin_slowly(const char *line)
{
    unlink("slow.ini");
    require(mkfifo("slow.ini", S_IRWXU) == 0);
    return begin(10.0, line);
}

static void a_stuck_load_of_any_kind_holds_nothing_up_and_can_be_cancelled(void **state)
{
    static const char *const loads[] = {"preset slow.ini",      "ir slow.ini",
                                        "cab slow.ini",         "source slow.ini",
                                        "set ir.file slow.ini", "preview ir slow.ini"};

    (void)state;
    open_session(false, false);
    command("preset simulated-room");
    for (size_t i = 0; i < TR_COUNT(loads); ++i) {
        const unsigned long load = begin_slowly(loads[i]);

        command("mute");
        command("step mix 1");
        command("save mine");
        assert_string_equal(shown("mute"), i % 2 == 0 ? "true" : "false");
        assert_string_equal(shown("loading"), "true");
        command("cancel");
        assert_int_equal(await(load), TR_ERR_INTERRUPTED);
        assert_string_equal(shown("loading"), "false");
    }
    assert_near(value("mix"), 0.36, 1e-9);
    close_session();
}

static void a_later_load_supersedes_one_in_its_own_lane_only(void **state)
{
    (void)state;
    open_session(false, false);

    const unsigned long first = begin_slowly("preset slow.ini");

    command("cab none");
    assert_string_equal(shown("loading"), "true");
    command("preset plate");
    assert_int_equal(await(first), TR_ERR_INTERRUPTED);
    assert_string_equal(now()->origin.name, "plate");
    begin_slowly("preset slow.ini");
    close_session();
}

static void a_load_that_ends_late_is_played(void **state)
{
    (void)state;
    open_session(false, false);

    const unsigned long load = begin_slowly("preset slow.ini");

    command("bypass on");
    write_text("slow.ini", ECHO);
    require_ok(await(load));
    assert_string_equal(now()->origin.name, "slow");
    assert_string_equal(shown("bypass"), "true");
    close_session();
}

static void a_turn_outlasts_an_edit_that_reads_a_file_and_a_new_song_ends_that(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset simulated-room");

    const unsigned long edit = begin(10.0, "set ir.channels 1");

    by_foot("set mix 0.9");
    require_ok(await(edit));
    assert_near(value("mix"), 0.9, 0);
    assert_int_equal(now()->patch->nodes[0].values[TR_CONVOLVER_CHANNELS].count, 1);

    const unsigned long late = begin(10.0, "set ir.channels 2");

    by_foot("compare");
    assert_int_equal(await(late), TR_ERR_INTERRUPTED);
    close_session();
}

static void a_preview_is_one_step_or_none(void **state)
{
    (void)state;
    open_session(false, false);
    command("set mix 0.9");
    for (int keep = 0; keep <= 1; ++keep) {
        command("preview preset echo");
        command("preview preset plate");
        command(keep ? "preview keep" : "preview off");
        if (keep) {
            assert_string_equal(now()->origin.name, "plate");
            command("undo");
        }
        assert_near(value("mix"), 0.9, 0);
    }
    close_session();
}

static void a_song_that_is_chosen_by_foot_outlasts_a_preview(void **state)
{
    (void)state;
    open_session(false, false);
    command("preview preset plate");
    by_foot("preset spring");
    settle();
    command("preview preset echo");
    command("preview off");
    assert_string_equal(now()->origin.name, "spring");
    command("undo");
    assert_string_equal(now()->origin.name, "hall");
    close_session();
}

static void a_prompt_is_about_the_sound_that_played_when_it_opened(void **state)
{
    char line[TR_MESSAGE_SIZE];

    (void)state;
    open_session(false, false);
    command("set rt 4.5");

    const unsigned hall = tr_sound_address(now());

    command("preset spring");
    snprintf(line, sizeof line, "@%u set rt 1", hall);
    assert_int_equal(after(10.0, line), TR_ERR_VALUE);
    snprintf(line, sizeof line, "@%u save long", hall);
    command(line);
    assert_string_equal(now()->origin.name, "spring");
    command("preset long");
    assert_near(value("hall.predelay_ms"), 20, 0);
    assert_near(value("rt"), 4.5, 0);
    close_session();
}

static void steps_that_are_given_together_all_count_and_succeed(void **state)
{
    (void)state;
    open_session(false, false);
    command("setlist hall, echo, spring, plate");
    command("preview preset plate");

    const unsigned long first = begin(10.0, "next");

    begin(0.0, "next");
    require_ok(await(first));
    settle();
    assert_string_equal(now()->origin.name, "spring");
    close_session();
}

static void a_save_that_waits_for_another_keeps_the_sound_that_it_was_given_for(void **state)
{
    (void)state;
    open_session(false, false);
    by_foot("save first");
    by_foot("set mix 0.9");
    by_foot("save second");
    by_foot("set mix 0.1");
    settle();
    command("preset second");
    assert_near(value("mix"), 0.9, 0);
    close_session();
}

static void anyone_can_cancel_what_a_screen_began(void **state)
{
    (void)state;
    open_session(false, false);
    command("preview preset plate");
    command("measure on");
    assert_string_equal(shown("measuring"), "true");
    by_foot("cancel");
    assert_string_equal(shown("measuring"), "false");
    assert_string_equal(now()->origin.name, "hall");
    close_session();
}

static void a_new_source_keeps_the_route_of_a_move_that_is_under_way(void **state)
{
    (void)state;
    open_session(false, false);
    by_foot("source demo");
    by_foot("output 2");
    settle();
    assert_true(session->link->route.source.demo);
    assert_string_equal(session->link->route.device.outputs, "2");
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_stuck_load_of_any_kind_holds_nothing_up_and_can_be_cancelled),
        scratch_test(a_later_load_supersedes_one_in_its_own_lane_only),
        scratch_test(a_load_that_ends_late_is_played),
        scratch_test(a_turn_outlasts_an_edit_that_reads_a_file_and_a_new_song_ends_that),
        scratch_test(a_preview_is_one_step_or_none),
        scratch_test(a_song_that_is_chosen_by_foot_outlasts_a_preview),
        scratch_test(a_prompt_is_about_the_sound_that_played_when_it_opened),
        scratch_test(steps_that_are_given_together_all_count_and_succeed),
        scratch_test(a_save_that_waits_for_another_keeps_the_sound_that_it_was_given_for),
        scratch_test(anyone_can_cancel_what_a_screen_began),
        scratch_test(a_new_source_keeps_the_route_of_a_move_that_is_under_way),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
