#include "app/session_rig.h"

#include <stdio.h>
#include <string.h>

static void write_song(const char *path, const char *keys)
{
    char text[TR_MESSAGE_SIZE];

    snprintf(text, sizeof text, "[preset]\nformat = 1\n%s\n[wire]\ntype = taps\n", keys);
    write_text(path, text);
}

static bool is_ready(const char *name)
{
    settle();
    while (tr_player_get_state(session->link->player) == TR_PLAYER_BUSY) {
        settle();
    }
    settle();
    return strstr(shown("ready"), name) != NULL;
}

/* Whether the command's sound was with the audio thread as soon as its files had been looked at. */
static bool is_instant(const char *line)
{
    begin(10.0, line);
    while (tr_queue_is_loading(&session->queue)) {
        tr_queue_finish_tasks(&session->queue);
    }
    return tr_player_get_state(session->link->player) == TR_PLAYER_READY;
}

static void the_next_and_previous_songs_are_ready_and_no_others(void **state)
{
    (void)state;
    open_session(false, false);
    command("setlist slapback, chorus, echo, flanger");
    command("program 1");
    assert_true(is_ready("chorus") && is_ready("flanger"));
    assert_false(is_ready("echo"));
    assert_true(is_instant("next"));
    assert_true(is_ready("echo") && is_ready("slapback"));
    assert_true(is_instant("previous"));
    assert_false(is_instant("preset vibrato"));
    command("setlist none");
    assert_false(is_ready("\""));
    close_session();
}

static void a_ready_song_follows_the_tempo_and_a_changed_file_is_read_again(void **state)
{
    (void)state;
    write_song("song.ini", "mix = 0.5");
    open_session(false, false);
    command("setlist slapback, tape-echo, ./song.ini");
    command("program 1");
    assert_true(is_ready("echo"));
    command("tempo 100");
    assert_true(is_instant("next"));
    assert_near(value("echo.delay_ms"), 600, 0);

    assert_true(is_ready("song.ini"));
    write_song("song.ini", "mix = 0.125");
    assert_false(is_instant("next"));
    assert_near(value("mix"), 0.125, 0);
    close_session();
}

static void a_typed_time_stays_until_it_is_reset(void **state)
{
    (void)state;
    open_session(false, false);
    command("preset tape-echo");
    command("set echo.delay_ms 300");
    command("tempo 140");
    assert_near(value("echo.delay_ms"), 300, 0);
    command("save typed");
    command("preset typed");
    assert_near(value("echo.delay_ms"), 300, 0);

    command("preset tape-echo");
    command("step echo.delay_ms 1");
    command("reset echo.delay_ms");
    assert_false(tr_sound_is_edited(now()));
    command("tempo 100");
    assert_near(value("echo.delay_ms"), 600, 0);
    close_session();
}

static void the_set_list_and_the_sound_follow_a_rename(void **state)
{
    (void)state;
    open_session(false, false);
    command("save other");
    command("save first take");
    command("setlist echo, first take, chorus, first take");
    command("set mix 0.125");
    assert_int_not_equal(after(10.0, "rename first take, other"), TR_OK);
    assert_int_not_equal(after(10.0, "rename echo mine"), TR_OK);
    command("rename first take, \"rock, slow\"");
    command("rename \"rock, slow\", \"Rock, slow\"");
    assert_string_equal(shown("set_list"),
                        "[\"echo\", \"Rock, slow\", \"chorus\", \"Rock, slow\"]");
    command("save");
    close_session();

    open_session(false, false);
    command("program 4");
    assert_string_equal(now()->patch->name, "Rock, slow");
    assert_near(value("mix"), 0.125, 0);
    assert_int_not_equal(after(10.0, "preset first take"), TR_OK);
    close_session();
}

static void a_deleted_preset_leaves_a_gap_and_can_come_back(void **state)
{
    (void)state;
    open_session(false, false);
    command("set mix 0.125");
    command("save mine");
    command("setlist echo, mine, chorus, mine");
    command("delete mine");
    assert_string_equal(shown("set_list"), "[\"echo\", null, \"chorus\"]");
    assert_int_not_equal(after(10.0, "preset mine"), TR_OK);
    assert_int_not_equal(after(10.0, "delete echo"), TR_OK);
    command("undelete");
    assert_string_equal(shown("set_list"), "[\"echo\", \"mine\", \"chorus\", \"mine\"]");

    command("delete mine");
    command("preset plate");
    command("save mine");
    assert_int_not_equal(after(10.0, "undelete"), TR_OK);
    command("rename mine newer");
    close_session();

    open_session(false, false);
    command("undelete mine");
    command("preset mine");
    assert_near(value("mix"), 0.125, 0);
    close_session();
}

/* One song with all its parts, and one with none. */
static void save_two_songs(void)
{
    write_text("cab.txt", "1\n0.5\n0.25\n");
    write_song("amp.ini", "level_db = -3");
    open_session(false, false);
    command("preset tape-echo");
    command("save-song bare");
    command("tempo 90");
    command("cab cab.txt");
    command("amp ./amp.ini");
    command("set amp.wire.gain_db -6");
    command("save-song full");
    remove("amp.ini");
}

static void check_rig(bool is_full)
{
    assert_string_equal(shown("tempo"), is_full ? "90.0" : "null");
    assert_string_equal(shown("amp"), is_full ? "\"amp\"" : "null");
    assert_int_equal(strstr(shown("cab"), "cab.txt") != NULL, is_full);
    if (is_full) {
        assert_near(value("echo.delay_ms"), 666.67, 0);
        assert_near(value("amp.wire.gain_db"), -6, 0);
        assert_near(value("amp.level_db"), -3, 0);
    }
}

static void a_song_brings_back_its_rig_at_once_and_a_plain_preset_leaves_it(void **state)
{
    (void)state;
    save_two_songs();
    command("save plain");
    command("setlist bare, full");
    command("tempo 140");
    command("program 1");
    check_rig(false);
    assert_true(is_ready("full"));
    assert_true(is_instant("next"));
    check_rig(true);

    command("tempo 100");
    command("save");
    command("preset bare");
    command("preset plain");
    check_rig(false);
    command("preset full");
    assert_near(value("tempo"), 100, 0);

    /* Saving it under another song's rig does not make that its own. */
    command("preset bare");
    command("undo");
    command("save");
    command("preset full");
    assert_near(value("tempo"), 100, 0);
    assert_near(value("amp.wire.gain_db"), -6, 0);
    close_session();
}

static void a_song_on_trial_gives_the_rig_back(void **state)
{
    (void)state;
    save_two_songs();
    command("preset bare");
    command("preview preset full");
    assert_near(value("amp.wire.gain_db"), -6, 0);
    command("preview preset echo");
    check_rig(false);
    command("preview preset full");
    command("preview off");
    check_rig(false);
    command("preview preset full");
    command("preview keep");
    check_rig(true);
    close_session();
}

static void a_trial_that_a_pedal_has_ended_cannot_be_kept(void **state)
{
    (void)state;
    write_song("song.ini", "tempo = 90");
    open_session(false, false);
    command("tempo 120");
    command("preview preset ./song.ini");
    by_foot("compare");
    command("preview keep");
    assert_near(value("tempo"), 120, 0);
    close_session();
}

static void a_song_whose_cabinet_has_gone_changes_nothing(void **state)
{
    (void)state;
    save_two_songs();
    command("setlist bare, full");
    command("program 1");
    assert_true(is_ready("full"));
    remove("cab.txt");
    assert_int_not_equal(after(10.0, "next"), TR_OK);
    assert_non_null(strstr(said, "cab.txt"));
    check_rig(false);
    command("setlist full");
    assert_non_null(strstr(said, "cannot be played"));
    close_session();
}

static void the_latest_delete_comes_back_and_no_rename_hides_a_shipped_preset(void **state)
{
    char first[TR_BACKUP_PATH_SIZE];

    (void)state;
    open_session(false, false);
    for (int i = 0; i < 3; ++i) {
        command("preset echo");
        command("save mine");
    }
    snprintf(first, sizeof first, "%s.1.bak", now()->origin.path);
    require(remove(first) == 0);
    command("set mix 0.9");
    command("save");
    command("delete mine");
    command("undelete");
    command("preset mine");
    assert_near(value("mix"), 0.9, 0);
    assert_int_equal(after(10.0, "rename mine, hall"), TR_ERR_VALUE);
    close_session();
}

static void a_songs_amplifier_does_not_take_the_tempo_of_the_song_before(void **state)
{
    (void)state;
    open_session(false, false);
    command("amp dotted-echo");
    command("save-song free");
    command("amp none");
    command("tempo 140");
    command("preset free");
    assert_near(value("amp.echo.delay_ms"), 375, 0);
    close_session();
}

static void saving_after_a_resume_keeps_a_rig_that_was_not_the_songs_own(void **state)
{
    (void)state;
    write_song("slow.ini", "tempo = 60");
    write_song("fast.ini", "tempo = 180");
    open_session(true, false);
    command("preset slow.ini");
    command("preset fast.ini");
    command("undo");
    close_session();
    open_session(true, false);
    command("resume");
    command("save");
    command("preset slow.ini");
    assert_near(value("tempo"), 60, 0);
    close_session();
}

static void a_new_delay_follows_the_tempo(void **state)
{
    (void)state;
    open_session(false, false);
    command("tempo 80");
    command("add delay new");
    assert_near(value("new.delay_ms"), 750, 0);
    close_session();
}

static void a_song_says_when_it_replaces_a_tempo_that_was_set_by_hand(void **state)
{
    (void)state;
    open_session(false, false);
    command("tempo 90");
    command("save-song slow");
    command("tempo 140");
    command("preset slow");
    assert_contains(said, "replaces your tempo of 140");
    command("tempo 120");
    command("save-song fast");
    command("preset slow");
    assert_null(strstr(said, "replaces"));
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_next_and_previous_songs_are_ready_and_no_others),
        scratch_test(a_ready_song_follows_the_tempo_and_a_changed_file_is_read_again),
        scratch_test(a_typed_time_stays_until_it_is_reset),
        scratch_test(the_set_list_and_the_sound_follow_a_rename),
        scratch_test(a_deleted_preset_leaves_a_gap_and_can_come_back),
        scratch_test(a_song_brings_back_its_rig_at_once_and_a_plain_preset_leaves_it),
        scratch_test(a_song_on_trial_gives_the_rig_back),
        scratch_test(a_trial_that_a_pedal_has_ended_cannot_be_kept),
        scratch_test(a_song_whose_cabinet_has_gone_changes_nothing),
        scratch_test(the_latest_delete_comes_back_and_no_rename_hides_a_shipped_preset),
        scratch_test(a_songs_amplifier_does_not_take_the_tempo_of_the_song_before),
        scratch_test(saving_after_a_resume_keeps_a_rig_that_was_not_the_songs_own),
        scratch_test(a_new_delay_follows_the_tempo),
        scratch_test(a_song_says_when_it_replaces_a_tempo_that_was_set_by_hand),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
