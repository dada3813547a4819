#include "engine/node.h"
#include "files/text/folder.h"
#include "support/page_text.h"
#include "support/scratch.h"
#include "tui/event.h"
#include "tui/line_editor.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void type(tr_line_editor *line, const char *text)
{
    for (; *text; ++text) {
        tr_line_editor_edit(line, (unsigned char)*text);
    }
}

static void the_cursor_moves_and_deletes_by_whole_characters(void **state)
{
    tr_line_editor line = {0};

    (void)state;
    type(&line, "a大e\u0301\xff");
    tr_line_editor_edit(&line, TR_KEY_BACKSPACE);
    tr_line_editor_edit(&line, TR_KEY_LEFT);
    tr_line_editor_edit(&line, TR_KEY_BACKSPACE);
    type(&line, "ü");
    assert_string_equal(line.text, "aüe\u0301");
    tr_line_editor_edit(&line, TR_KEY_DELETE);
    tr_line_editor_edit(&line, TR_KEY_DELETE);
    tr_line_editor_edit(&line, TR_KEY_RIGHT);
    assert_string_equal(line.text, "aü");
    assert_int_equal(line.cursor, strlen("aü"));
}

static void the_keys_of_a_shell_work(void **state)
{
    tr_line_editor line = {0};

    (void)state;
    type(&line, "ir rooms/old hall  \x17\x17");
    assert_string_equal(line.text, "ir rooms/");
    type(&line, "\x01\x7f\x06\x06\x0b");
    assert_string_equal(line.text, "ir");
    type(&line, "\x02\x15\x05t");
    assert_string_equal(line.text, "rt");
}

static void a_full_line_takes_no_more(void **state)
{
    tr_line_editor line = {0};

    (void)state;
    for (int i = 0; i < TR_LINE_SIZE + 10; ++i) {
        tr_line_editor_edit(&line, 'a');
    }
    assert_int_equal(strlen(line.text), TR_LINE_SIZE - 1);
    assert_int_equal(line.cursor, TR_LINE_SIZE - 1);
}

static void history_keeps_the_latest_lines_and_the_draft(void **state)
{
    tr_line_history history = {0};
    tr_line_editor line = {0};
    char text[16];

    (void)state;
    for (int i = 0; i < 2 * (TR_HISTORY_LINES + 5); ++i) {
        snprintf(text, sizeof text, "%d", i / 2);
        tr_line_history_add(&history, text);
    }
    type(&line, "draft");
    for (int i = 0; i < 2 * TR_HISTORY_LINES; ++i) {
        tr_line_history_step(&history, true, &line);
    }
    assert_string_equal(line.text, "5");
    for (int i = 0; i < 2 * TR_HISTORY_LINES; ++i) {
        tr_line_history_step(&history, false, &line);
    }
    assert_string_equal(line.text, "draft");
    json_decref(history.lines);
}

/* The line as Tab leaves it. It holds until the next call. */
static const char *completed(const char *typed)
{
    static tr_line_editor line;
    json_t *const state =
        json_pack("{s[{sss[{ss}{sssi}]}]}", "groups", "type", "comb-bank", "controls", "name",
                  "combs.delays_ms", "name", "combs.bypass", "kind", TR_PARAM_SWITCH);
    tr_completion found;

    require(state);
    tr_line_editor_set(&line, typed);
    tr_complete(typed, state, &found);
    if (found.count > 0) {
        tr_line_editor_replace(&line, found.from, found.common);
    }
    json_decref(state);
    return line.text;
}

static void commands_keys_and_presets_are_completed(void **state)
{
    (void)state;
    assert_string_equal(completed(" BYP"), " bypass ");
    assert_string_equal(completed("bypass of"), "bypass off");
    assert_string_equal(completed("set  co"), "set  combs.");
    assert_string_equal(completed("set combs.delays"), "set combs.delays_ms ");
    assert_string_equal(completed("set combs.bypass of"), "set combs.bypass off");
    assert_string_equal(completed("setlist hall, cathed"), "setlist hall, cathedral");
    assert_string_equal(completed("nonsense x"), "nonsense x");
}

static void paths_are_completed_up_to_a_whole_character(void **state)
{
    (void)state;
    require(mkdir("my rooms", S_IRWXU) == 0);
    write_text("my rooms/café.wav", "");
    write_text("my rooms/cafè.wav", "");
    write_text("my rooms/.hidden", "");
    assert_string_equal(completed("ir my"), "ir my rooms/");
    assert_string_equal(completed("ir ~/my rooms/"), "ir ~/my rooms/caf");
    assert_string_equal(completed("ir my rooms/."), "ir my rooms/.hidden");
    assert_string_equal(completed("ir gone/"), "ir gone/");
}

static void a_folder_is_listed_in_the_order_that_people_expect(void **state)
{
    static const char *const names[] = {"zoo", "apse", "Take 2", "take 10"};
    tr_folder folder;

    (void)state;
    require(mkdir(names[0], S_IRWXU) == 0);
    for (size_t i = 1; i < 4; ++i) {
        write_text(names[i], "");
    }
    require_ok(tr_folder_read(".", false, &folder, NULL));
    assert_int_equal(folder.count, 4);
    for (size_t i = 0; i < 4; ++i) {
        assert_string_equal(folder.entries[i].name, names[i]);
    }
    tr_folder_free(&folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cursor_moves_and_deletes_by_whole_characters),
        cmocka_unit_test(the_keys_of_a_shell_work),
        cmocka_unit_test(a_full_line_takes_no_more),
        cmocka_unit_test(history_keeps_the_latest_lines_and_the_draft),
        scratch_test(commands_keys_and_presets_are_completed),
        scratch_test(paths_are_completed_up_to_a_whole_character),
        scratch_test(a_folder_is_listed_in_the_order_that_people_expect),
    };

    return cmocka_run_group_tests(tests, use_utf8, NULL);
}
