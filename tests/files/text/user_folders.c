#include "files/text/user_folders.h"

#include "support/disk.h"
#include "support/scratch.h"

#include <string.h>

static void check_path(tr_user_folder folder, const char *name, const char *want)
{
    char path[PATH_MAX];

    require_ok(tr_user_path(folder, name, path, NULL));
    assert_string_equal(path, want);
}

static void variables_win_over_home_unless_empty_or_relative(void **state)
{
    (void)state;
    setenv("HOME", "/h", 1);
    check_path(TR_FOLDER_CONFIG, "presets/a.ini", "/h/.config/tailroom/presets/a.ini");

    setenv("XDG_CONFIG_HOME", "/c", 1);
    setenv("XDG_STATE_HOME", "", 1);
    setenv("XDG_DATA_HOME", "relative", 1);
    check_path(TR_FOLDER_CONFIG, NULL, "/c/tailroom");
    check_path(TR_FOLDER_STATE, NULL, "/h/.local/state/tailroom");
    check_path(TR_FOLDER_DATA, NULL, "/h/.local/share/tailroom");
}

static void only_a_leading_tilde_is_home(void **state)
{
    static const char *const cases[][2] = {
        {"~", "/h"}, {"~/a", "/h/a"}, {"~a", "~a"}, {"a/~/b", "a/~/b"}};
    char path[PATH_MAX];
    char longest[PATH_MAX] = "~";

    (void)state;
    setenv("HOME", "/h", 1);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
        require_ok(tr_expand_home(cases[i][0], path, NULL));
        assert_string_equal(path, cases[i][1]);
    }
    memset(longest + 1, '/', sizeof longest - 2);
    assert_int_equal(tr_expand_home(longest, path, NULL), TR_ERR_LIMIT);
}

static void missing_folders_are_made(void **state)
{
    char path[PATH_MAX];
    tr_error error;

    (void)state;
    require_ok(tr_user_path(TR_FOLDER_STATE, "last.ini", path, NULL));
    require_ok(tr_make_folders_for(path, NULL));
    require_ok(tr_make_folders_for(path, NULL));
    write_text(path, "here");
    assert_file_holds(".local/state/tailroom/last.ini", "here");

    write_text("file", "");
    assert_int_equal(tr_make_folders_for("file/a/b", &error), TR_ERR_FILE);
    assert_contains(error.message, "file/a");
}

static mode_t permissions_of(const char *path)
{
    struct stat entry;

    require(stat(path, &entry) == 0);
    return entry.st_mode & ACCESSPERMS;
}

static void only_the_users_own_folders_are_private(void **state)
{
    const mode_t mask_before = umask(022);
    char path[PATH_MAX];

    (void)state;
    require_ok(tr_user_path(TR_FOLDER_DATA, "rooms/hall.wav", path, NULL));
    require_ok(tr_make_folders_for(path, NULL));
    require_ok(tr_make_folders_for("gig/set.ini", NULL));
    umask(mask_before);

    assert_int_equal(permissions_of(".local"), 0700);
    assert_int_equal(permissions_of(".local/share/tailroom/rooms"), 0700);
    assert_int_equal(permissions_of("gig"), 0755);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(variables_win_over_home_unless_empty_or_relative),
        scratch_test(only_a_leading_tilde_is_home),
        scratch_test(missing_folders_are_made),
        scratch_test(only_the_users_own_folders_are_private),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
