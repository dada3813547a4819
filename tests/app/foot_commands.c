/* The mappings and the set list of a session. */
#include "app/commands/command_text.h"
#include "app/session_rig.h"
#include "base/maths.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"
#include "support/disk.h"

#include <string.h>
#include <unistd.h>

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
    assert_int_equal(session->foot.mapping_count, 1);
    assert_int_equal(tr_foot_control_find(&session->foot, "mix")->control.number, 11);
    for (size_t i = 0; i < TR_COUNT(order); ++i) {
        command("next");
        assert_string_equal(now()->origin.name, order[i]);
    }
    command("previous");
    assert_string_equal(now()->origin.name, "comb");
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
    assert_int_equal(tr_foot_control_find(&session->foot, "rt")->control.number, 12);
    require_ok(tr_text_read(PATH, &text, NULL));
    assert_contains(text, "200 = mix\n; mine\nCC12 = rt\n1 = mix\n");
    free(text);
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
        assert_string_equal(session->foot.set_list[1].name, names[i]);
        command("next");
        assert_string_equal(now()->patch->name, names[i]);
        assert_int_equal(tr_session_place(session), 2);
        close_session();
    }
}

static void what_the_disk_refuses_works_with_a_warning_and_is_stored_once_it_can_be(void **state)
{
    (void)state;
    open_session(false, false);

    const rlim_t limit = limit_file_size(0);
    const tr_status mapped = after(1.0, "map 11 mix");
    const tr_status listed = after(1.0, "setlist plate, echo");

    limit_file_size(limit);
    require_ok(mapped);
    require_ok(listed);
    assert_contains(said, "only until tailroom ends");
    command("map 12 rt");
    command("program 2");
    assert_string_equal(now()->origin.name, "echo");
    close_session();

    open_session(false, false);
    assert_int_equal(session->foot.mapping_count, 2);
    close_session();
}

static void each_song_that_cannot_be_played_is_named_at_the_start(void **state)
{
    (void)state;
    require_ok(tr_make_folders_for(".config/tailroom/presets/", NULL));
    write_text(".config/tailroom/presets/cave.ini",
               "[preset]\nformat = 1\n[ir]\ntype = convolver\nfile = cave.wav\n");
    write_text(".config/tailroom/midi.ini", "[setlist]\n1 = simulated-room\n2 = balad\n3 = cave\n");
    open_session(false, false);
    assert_null(strstr(said, "song 1"));
    assert_contains(said, "'balad'");
    assert_contains(said, "cave.wav");
    close_session();
}

static void presses_count_although_their_loads_are_superseded(void **state)
{
    (void)state;
    open_session(false, false);
    command("setlist comb, echo, plate, spring");
    command("program 1");
    by_foot("next");
    by_foot("next");
    by_foot("next");
    by_foot("previous");
    settle();
    assert_string_equal(now()->origin.name, "plate");
    close_session();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_set_list_and_mappings_outlast_the_run),
        scratch_test(mapping_again_replaces_a_target_unless_it_has_a_range),
        scratch_test(a_bad_line_of_the_mappings_costs_only_itself_and_is_not_overwritten),
        scratch_test(any_name_that_is_saved_can_stand_in_the_set_list),
        scratch_test(what_the_disk_refuses_works_with_a_warning_and_is_stored_once_it_can_be),
        scratch_test(each_song_that_cannot_be_played_is_named_at_the_start),
        scratch_test(presses_count_although_their_loads_are_superseded),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
