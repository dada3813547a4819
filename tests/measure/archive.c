#include "measure/archive.h"

#include "support/check.h"
#include "support/scratch.h"

#include <string.h>

static void expect_names(const char *path, bool force, const char *response, const char *recording)
{
    tr_archive_names names;

    require_ok(tr_archive_choose(path, force, &names, NULL));
    assert_string_equal(names.response, response);
    assert_string_equal(names.recording, recording);
}

static void no_file_is_ever_replaced_but_a_forced_response(void **state)
{
    (void)state;
    expect_names("hall.flac", false, "hall.flac", "hall.recording.wav");
    expect_names("./hall", false, "./hall", "./hall.recording.wav");

    write_text("hall.recording.wav", "of a run that failed");
    expect_names("hall.wav", false, "hall.wav", "hall-2.recording.wav");

    write_text("hall.wav", "an earlier response");
    write_text("hall-2.sweep.wav", "an earlier sweep");
    expect_names("hall.wav", true, "hall.wav", "hall-3.recording.wav");
    expect_names("hall.wav", false, "hall-3.wav", "hall-3.recording.wav");
}

static void without_a_name_it_goes_to_the_user_s_folder(void **state)
{
    tr_archive_names names;

    (void)state;
    require_ok(tr_archive_choose(NULL, false, &names, NULL));
    assert_contains(names.response, "/tailroom/rooms/room-2");
}

static void a_place_that_cannot_be_written_is_refused(void **state)
{
    tr_archive_names names;
    tr_error error;

    (void)state;
    assert_int_equal(tr_archive_choose("nowhere/hall.wav", false, &names, &error), TR_ERR_FILE);
    assert_contains(error.message, "nowhere");
}

static void a_name_cannot_add_lines_to_the_metadata(void **state)
{
    tr_metadata metadata = {0};

    (void)state;
    tr_metadata_add_file(&metadata, "calibration", "/home/a/mic\nloopback=yes");
    assert_string_equal(metadata.text, "calibration=mic\\x0aloopback=yes\n");
    for (int i = 0; i < TR_METADATA_SIZE; ++i) {
        tr_metadata_add(&metadata, "key", "%s", "value");
    }
    assert_int_equal(metadata.text[strlen(metadata.text) - 1], '\n');
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(no_file_is_ever_replaced_but_a_forced_response),
        scratch_test(without_a_name_it_goes_to_the_user_s_folder),
        scratch_test(a_place_that_cannot_be_written_is_refused),
        cmocka_unit_test(a_name_cannot_add_lines_to_the_metadata),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
