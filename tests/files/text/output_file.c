#include "files/text/output_file.h"

#include "files/text/text_file.h"
#include "support/disk.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static tr_output *start_writing(const char *path, bool force, const char *text)
{
    tr_output *output;

    require_ok(tr_output_open(path, force, &output, NULL));
    require(tr_output_write(output, text, strlen(text)));
    return output;
}

static void the_old_file_stays_until_the_new_one_is_whole(void **state)
{
    (void)state;
    write_text("take", "old");
    tr_output_abort(start_writing("take", true, "dropped"));

    tr_output *const output = start_writing("take", true, "new");

    assert_file_holds("take", "old");
    require_ok(tr_output_finish(output, NULL));
    assert_file_holds("take", "new");
    assert_int_equal(count_files(), 1);
}

static void a_file_that_appears_meanwhile_is_not_replaced(void **state)
{
    tr_output *const output = start_writing("take", false, "mine");
    tr_error error;

    (void)state;
    write_text("take", "theirs");
    assert_int_equal(tr_output_finish(output, &error), TR_ERR_FILE);
    assert_contains(error.message, "--force");
    assert_file_holds("take", "theirs");
    assert_int_equal(count_files(), 1);
}

static void a_check_gives_the_cause_and_leaves_nothing(void **state)
{
    static const char *const cases[][2] = {{"take", "exists"},
                                           {"no/take", "folder does not exist"},
                                           {".", "is a folder"},
                                           {"", "empty"}};

    (void)state;
    write_text("take", "old");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
        tr_error error;

        assert_int_not_equal(tr_output_check(cases[i][0], false, &error), TR_OK);
        assert_contains(error.message, cases[i][1]);
    }
    require_ok(tr_output_check("take", true, NULL));
    require_ok(tr_output_check("other", false, NULL));
    assert_file_holds("take", "old");
    assert_int_equal(count_files(), 1);
}

static mode_t mode_of(const char *path)
{
    struct stat info;

    require(lstat(path, &info) == 0);
    return info.st_mode;
}

static void permissions_are_kept_or_follow_the_umask(void **state)
{
    (void)state;
    umask(027);
    require_ok(tr_text_write("take", "first", false, NULL));
    assert_int_equal(mode_of("take") & ACCESSPERMS, 0640);

    require(chmod("take", 0604) == 0);
    require_ok(tr_text_write("take", "second", true, NULL));
    assert_int_equal(mode_of("take") & ACCESSPERMS, 0604);
}

static void links_are_followed_even_to_a_new_file(void **state)
{
    (void)state;
    require(mkdir("sub", ACCESSPERMS) == 0);
    require(symlink("sub/hop", "link") == 0 && symlink("real", "sub/hop") == 0);
    require_ok(tr_text_write("link", "first", false, NULL));
    assert_int_equal(tr_text_write("link", "second", false, NULL), TR_ERR_FILE);
    require_ok(tr_text_write("link", "third", true, NULL));
    assert_true(S_ISLNK(mode_of("link")));
    assert_file_holds("sub/real", "third");

    require(symlink("loop", "loop") == 0);
    assert_int_equal(tr_text_write("loop", "never", true, NULL), TR_ERR_FILE);
}

static void a_name_of_the_greatest_length_can_be_replaced(void **state)
{
    char name[NAME_MAX + 1] = "";

    (void)state;
    memset(name, 'n', NAME_MAX);
    write_text(name, "old");
    require_ok(tr_text_write(name, "new", true, NULL));
    assert_file_holds(name, "new");
}

static void fifos_and_devices_are_written_in_place(void **state)
{
    char heard[8] = "";
    tr_error error;

    (void)state;
    require(mkfifo("pipe", DEFFILEMODE) == 0);
    require_ok(tr_output_check("pipe", false, NULL));

    const int reader = open("pipe", O_RDONLY | O_NONBLOCK);

    require_ok(tr_text_write("pipe", "hello", false, NULL));
    assert_int_equal(read(reader, heard, sizeof heard - 1), 5);
    assert_string_equal(heard, "hello");
    assert_true(S_ISFIFO(mode_of("pipe")));
    close(reader);

    require_ok(tr_text_write("/dev/null", "gone", false, NULL));
    assert_int_equal(tr_text_write("/dev/full", "lost", false, &error), TR_ERR_FILE);
    assert_contains(error.message, "disk is full");
}

static void a_full_disk_damages_nothing(void **state)
{
    (void)state;
    write_text("take", "old");

    const rlim_t before = limit_file_size(4);
    const tr_status status = tr_text_write("take", "longer than the limit", true, NULL);

    limit_file_size(before);
    assert_int_equal(status, TR_ERR_FILE);
    assert_file_holds("take", "old");
    assert_int_equal(count_files(), 1);
}

static void a_kill_in_mid_write_damages_nothing(void **state)
{
    int ending;

    (void)state;
    write_text("take", "old");
    if (fork() == 0) {
        start_writing("take", true, "half");
        raise(SIGKILL);
    }
    require(wait(&ending) > 0 && WIFSIGNALED(ending));
    assert_file_holds("take", "old");
}

static void a_lasting_file_grows_beside_the_one_it_replaces(void **state)
{
    tr_output *output;

    (void)state;
    write_text("take.wav", "old");
    write_text("take.partial.wav", "from a crash");
    require_ok(tr_output_open_lasting("take.wav", true, &output, NULL));
    require(tr_output_write(output, "half", 4));
    assert_string_equal(output->working, "take.partial-2.wav");
    tr_output_leave(output);

    assert_file_holds("take.wav", "old");
    assert_file_holds("take.partial.wav", "from a crash");
    assert_file_holds("take.partial-2.wav", "half");

    require_ok(tr_output_open_lasting("take.wav", true, &output, NULL));
    require(tr_output_write(output, "new", 3));
    require_ok(tr_output_finish(output, NULL));
    assert_file_holds("take.wav", "new");
    assert_int_equal(count_files(), 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_old_file_stays_until_the_new_one_is_whole),
        scratch_test(a_file_that_appears_meanwhile_is_not_replaced),
        scratch_test(a_check_gives_the_cause_and_leaves_nothing),
        scratch_test(permissions_are_kept_or_follow_the_umask),
        scratch_test(links_are_followed_even_to_a_new_file),
        scratch_test(a_name_of_the_greatest_length_can_be_replaced),
        scratch_test(fifos_and_devices_are_written_in_place),
        scratch_test(a_full_disk_damages_nothing),
        scratch_test(a_kill_in_mid_write_damages_nothing),
        scratch_test(a_lasting_file_grows_beside_the_one_it_replaces),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
