/* What a session stores for the next run, and takes up from the last. */
#include "app/session_rig.h"
#include "files/audio/whole_file.h"
#include "support/disk.h"
#include "support/patches.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char RIG_FILE[] = ".local/state/tailroom/last-rig.ini";

static void resume_session(tr_setting_set given)
{
    open_session_with((tr_session_setup){.remembers = true, .resumes = true, .given = given});
    settle();
}

static void write_cabinet(const char *path)
{
    tr_audio *const cabinet = new_decay(0.01, 0.02, 1);

    require_ok(tr_audio_write(path, cabinet, &(tr_write_options){0}, NULL));
    tr_audio_free(cabinet);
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
    assert_string_equal(now()->origin.name, "hall");
    assert_near(value("hall.predelay_ms"), 77, 0);
    command("reset hall.predelay_ms");
    assert_near(value("hall.predelay_ms"), 20, 0);
    command("reset swell.rise_ms");
    assert_near(value("swell.rise_ms"), 500, 0);
    close_session();
}

static void the_last_sound_is_offered_only_to_an_interactive_run_without_flags(void **state)
{
    open_session(true, false);

    (void)state;
    assert_string_equal(shown("offer"), "null");
    command("preset simulated-room");
    command("set rt 3");
    close_session();

    for (int interactive = 0; interactive <= 1; ++interactive) {
        open_session(interactive, false);
        assert_string_equal(now()->origin.name, "hall");
        assert_int_equal(session->last_run.offered != 0, interactive);
        close_session();
    }

    open_session(true, false);
    command("resume");
    assert_string_equal(now()->origin.name, "simulated-room");
    assert_near(value("rt"), 3, 0);
    command("reset rt");
    assert_false(tr_sound_is_edited(now()));
    close_session();

    open_session(true, true);
    assert_string_equal(shown("offer"), "null");
    close_session();
}

static void a_cabinet_that_is_missing_stays_stored_with_the_gain_that_needs_it(void **state)
{
    (void)state;
    write_cabinet("cab.wav");
    resume_session(0);
    command("cab cab.wav");
    command("set input_db 9");
    close_session();

    require(rename("cab.wav", "away.wav") == 0);
    resume_session(0);
    assert_contains(said, "the cabinet cannot be brought back");
    assert_near(value("input_db"), 0, 0);
    command("set volume_db -3");
    close_session();

    require(rename("away.wav", "cab.wav") == 0);
    resume_session(0);
    assert_contains(shown("cab"), "cab.wav");
    assert_near(value("input_db"), 9, 0);
    assert_near(value("volume_db"), -3, 0);
    close_session();
}

static void a_flag_overrules_only_its_own_setting(void **state)
{
    (void)state;
    resume_session(0);
    command("set volume_db -3");
    command("tempo 90");
    close_session();

    open_session_with(
        (tr_session_setup){.remembers = true, .given = tr_settings_of_flag("volume")});
    command("resume");
    assert_near(value("volume_db"), 0, 0);
    assert_near(value("tempo"), 90, 0);
    close_session();
}

static void a_store_that_failed_is_tried_again_with_no_further_change(void **state)
{
    (void)state;
    write_text(".local", "a file where the folder should be");
    resume_session(0);
    command("set volume_db -3");
    while (!session->last_run.failing) {
        settle();
    }
    require(unlink(".local") == 0);
    while (session->last_run.failing) {
        settle();
    }

    char *const text = bytes_of_file(RIG_FILE);

    assert_contains(text, "volume_db = -3");
    free(text);
    close_session();
}

static void what_is_on_trial_is_not_stored_but_all_else_is(void **state)
{
    (void)state;
    write_cabinet("cab.wav");
    resume_session(0);
    command("preset echo");
    command("preview preset plate");
    command("preview cab cab.wav");
    by_foot("set volume_db -20");
    close_session();

    resume_session(0);
    assert_string_equal(now()->origin.name, "echo");
    assert_string_equal(shown("cab"), "null");
    assert_near(value("volume_db"), -20, 0);
    close_session();
}

static void a_cabinet_on_a_stuck_disk_holds_up_neither_the_start_nor_a_switch(void **state)
{
    (void)state;
    write_cabinet("cab.wav");
    resume_session(0);
    command("cab cab.wav");
    command("set volume_db -12");
    close_session();

    require(unlink("cab.wav") == 0 && mkfifo("cab.wav", S_IRWXU) == 0);
    open_session_with((tr_session_setup){.remembers = true, .resumes = true});
    command("mute on");
    assert_string_equal(shown("loading"), "true");
    assert_near(value("volume_db"), -12, 0);
    close_session();
}

static void an_amplifier_is_not_resumed_frozen(void **state)
{
    (void)state;
    resume_session(0);
    command("amp hall");
    command("set amp.hall.freeze on");
    close_session();

    resume_session(0);
    assert_near(value("amp.hall.freeze"), 0, 0);
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(reset_and_resume_follow_nodes_that_have_moved),
        scratch_test(the_last_sound_is_offered_only_to_an_interactive_run_without_flags),
        scratch_test(a_cabinet_that_is_missing_stays_stored_with_the_gain_that_needs_it),
        scratch_test(a_flag_overrules_only_its_own_setting),
        scratch_test(a_store_that_failed_is_tried_again_with_no_further_change),
        scratch_test(what_is_on_trial_is_not_stored_but_all_else_is),
        scratch_test(a_cabinet_on_a_stuck_disk_holds_up_neither_the_start_nor_a_switch),
        scratch_test(an_amplifier_is_not_resumed_frozen),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
