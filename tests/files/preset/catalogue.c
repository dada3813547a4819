#include "files/preset/catalogue.h"

#include "files/text/user_folders.h"
#include "support/check.h"
#include "support/scratch.h"

#include <string.h>
#include <sys/stat.h>

static void write_own(const char *file, const char *text)
{
    char path[PATH_MAX];

    require_ok(tr_user_path(TR_FOLDER_CONFIG, file, path, NULL));
    require_ok(tr_make_folders_for(path, NULL));
    write_text(path, text);
}

static void own_presets_hide_shipped_ones_and_a_broken_one_says_why(void **state)
{
    tr_catalogue catalogue;
    size_t halls = 0;

    (void)state;
    write_own("presets/Hall.INI", "[preset]\nformat=1\ndescription=mine\n[a]\ntype=taps\n");
    write_own("presets/0 broken.ini", "[preset]\nformat=1\n[a]\ntype=nothing\n");
    write_own("presets/0 notes.txt", "");
    require_ok(tr_catalogue_read(&catalogue, false, NULL));

    assert_true(catalogue.entries[0].broken);
    assert_contains(catalogue.entries[0].description, "0 broken.ini:4");
    assert_true(catalogue.entries[1].shipped);
    for (size_t i = 0; i < catalogue.count; ++i) {
        if (strcasecmp(catalogue.entries[i].name, "hall") == 0) {
            assert_string_equal(catalogue.entries[i].description, "mine");
            ++halls;
        }
    }
    assert_int_equal(halls, 1);
    tr_catalogue_free(&catalogue);
}

static void a_fifo_is_listed_unopened_and_a_list_reads_nothing(void **state)
{
    char path[PATH_MAX];
    tr_catalogue read;
    tr_catalogue listed;

    (void)state;
    write_own("presets/1 broken.ini", "");
    require_ok(tr_user_path(TR_FOLDER_CONFIG, "presets/0 pipe.ini", path, NULL));
    require(mkfifo(path, S_IRWXU) == 0);
    require_ok(tr_catalogue_read(&read, false, NULL));
    require_ok(tr_catalogue_list(&listed, NULL));

    assert_string_equal(read.entries[0].name, "0 pipe");
    assert_string_equal(read.entries[0].description, "");
    assert_false(read.entries[0].broken);
    assert_int_equal(listed.count, read.count);
    assert_true(read.entries[1].broken && !listed.entries[1].broken);
    tr_catalogue_free(&read);
    tr_catalogue_free(&listed);
}

static void a_word_is_a_name_first_and_a_file_name_a_file_first(void **state)
{
    tr_preset_entry entry;

    (void)state;
    write_text("plate", "");
    write_text("plate.ini", "");
    write_text("other", "");
    require_ok(tr_catalogue_find("Plate", &entry, NULL));
    assert_true(entry.shipped);
    require_ok(tr_catalogue_find("plate.ini", &entry, NULL));
    assert_string_equal(entry.path, "plate.ini");
    require_ok(tr_catalogue_find("echo.ini", &entry, NULL));
    assert_true(entry.shipped);
    require_ok(tr_catalogue_find("other", &entry, NULL));
    assert_string_equal(entry.path, "other");
    assert_int_equal(tr_catalogue_find("nothing", &entry, NULL), TR_ERR_VALUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(own_presets_hide_shipped_ones_and_a_broken_one_says_why),
        scratch_test(a_fifo_is_listed_unopened_and_a_list_reads_nothing),
        scratch_test(a_word_is_a_name_first_and_a_file_name_a_file_first),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
