#include "measure/archive.h"

#include "support/check.h"
#include "support/scratch.h"

#include <math.h>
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

static void a_distortion_curve_survives_a_comment_only_whole(void **state)
{
    const tr_distortion_curve curve = {
        2, {{63.1, NAN, NAN, NAN, -41.0}, {10000.0, -36.54, -37.0, -1e9, -48.0}}};
    tr_metadata metadata = {0};
    char *const comment = metadata.text;

    (void)state;
    tr_metadata_add_program(&metadata);
    tr_metadata_add_distortion(&metadata, &curve);

    const tr_distortion_curve read = tr_metadata_distortion(comment);

    assert_int_equal(read.count, 2);
    assert_true(isnan(read.point[0].total_db));
    assert_near(read.point[0].hz, 63.0, 0.0);
    assert_near(read.point[1].total_db, -36.5, 0.0);
    assert_near(read.point[1].noise_db, -48.0, 0.0);

    comment[strlen(comment) - 2] = 'x';
    assert_int_equal(tr_metadata_distortion(comment).count, 0);
    *strrchr(comment, ' ') = '\0';
    assert_int_equal(tr_metadata_distortion(comment).count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(no_file_is_ever_replaced_but_a_forced_response),
        scratch_test(without_a_name_it_goes_to_the_user_s_folder),
        scratch_test(a_place_that_cannot_be_written_is_refused),
        cmocka_unit_test(a_name_cannot_add_lines_to_the_metadata),
        cmocka_unit_test(a_distortion_curve_survives_a_comment_only_whole),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
