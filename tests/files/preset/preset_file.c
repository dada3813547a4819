#include "files/preset/preset_file.h"

#include "base/maths.h"
#include "files/preset/catalogue.h"
#include "files/preset/edit.h"
#include "files/text/user_folders.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define HEAD "[preset]\nformat = 1\n"

static void loose_typing_gives_the_same_patch(void **state)
{
    static const char loose[] = "; made by hand\n\n[ Early Taps ]  ; first\n"
                                "\tDelays-MS : 10ms, 20,5 ms # short\n   30\n"
                                "  TYPE = Taps\n"
                                "[PRESET]\n  RT = 2500 ms;long\nFormat=1\nmix = \"30 %\"\n"
                                "[sum]\ntype = filter\nhigh_cut_hz = 4k\nfrom = Input + early_taps";
    tr_patch *const want = patch_from("rt = 2.5\n[a]\ntype = taps\ndelays_ms = 10 20.5 30\n"
                                      "[b]\ntype = filter\nhigh_cut_hz = 4000\nfrom = input a\n");
    tr_patch *got = NULL;

    (void)state;
    require_ok(tr_preset_parse(loose, "loose.ini", &got, NULL));
    assert_true(tr_patches_agree(got, want, TR_ALL_CHANGES));
    assert_string_equal(got->name, "loose");
    tr_patch_free(got);
    tr_patch_free(want);
}

static void refusals_name_the_file_the_line_and_the_nearest_name(void **state)
{
    static const char *const cases[][3] = {
        {"", "x.ini:1", "format = 1"},
        {"rt = 2\n" HEAD, "x.ini:1", "before any [section]"},
        {"[preset]\nformat = 2\n", "x.ini:2", "later release"},
        {HEAD, "x.ini:1", "no node"},
        {HEAD "just words\n", "x.ini:3", "key = value"},
        {HEAD "[a\n", "x.ini:3", "key = value"},
        {HEAD "[a]\n[b]\ntype = taps\n", "x.ini:3", "needs a 'type'"},
        {HEAD "[input]\ntype = taps\n", "x.ini:3", "name of its own"},
        {HEAD "[a]\ntype = comb_bnak\n", "x.ini:4", "did you mean 'comb-bank'"},
        {HEAD "[a]\ntype = taps\n\ndelays = 3\n", "x.ini:6", "did you mean 'delays_ms'"},
        {HEAD "[a]\ntype = taps\nform = input\n", "x.ini:5", "did you mean 'from'"},
        {HEAD "[a]\ntype = taps\nfrom = inptu\n", "x.ini:5", "did you mean 'input'"},
        {HEAD "[a]\ntype = taps\n[A]\ntype = taps\n", "x.ini:5", "already on line 3"},
        {HEAD "mix = 1\nMIX = 0\n", "x.ini:4", "already on line 3"},
        {HEAD "[a]\ntype = taps\nfrom = b\n[b]\ntype = taps\n", "x.ini:5", "cycle"},
        {HEAD "[a]\ntype = comb-bank\ndelays_ms = 30\ngains = 1.2\n", "x.ini:6", "unstable: '1.2'"},
        {HEAD "[a]\ntype = delay\nfeedback = -100%\n", "x.ini:5", "unstable"},
        {HEAD "[a]\ntype = comb-bank\ndelays_ms = 30 40\ngains = 0.5\n", "x.ini:6", "2 "},
        {HEAD "[a]\ntype = taps\ndelays_ms = 30;40\n", "x.ini:5", "not a number"},
        {HEAD "[a]\ntype = taps\ndelays_ms = 1,500\n", "x.ini:5", "ambiguous"},
        {HEAD "[a]\ntype = convolver\nfile = gone.wav\n", "x.ini:5", "gone.wav"},
        {HEAD "[a]\ntype = convolver\nfile = gone\\too.wav\n", "x.ini:5", "too.wav"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_patch *patch = NULL;
        tr_error error;

        assert_int_equal(tr_preset_parse(cases[i][0], "x.ini", &patch, &error), TR_ERR_FORMAT);
        assert_contains(error.message, cases[i][1]);
        assert_contains(error.message, cases[i][2]);
        assert_null(patch);
    }
}

/* `count` nodes, each with a list of `values` times `value`. */
static tr_status parse_many(size_t count, size_t values, const char *value, tr_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);
    tr_patch *patch = NULL;

    require(stream);
    fputs(HEAD, stream);
    for (size_t node = 0; node < count; ++node) {
        fprintf(stream, "[n%zu]\ntype = comb-bank\ndelays_ms =", node);
        for (size_t i = 0; i < values; ++i) {
            fprintf(stream, " %s", value);
        }
        fputc('\n', stream);
    }
    fclose(stream);

    const tr_status status = tr_preset_parse(text, "big.ini", &patch, error);

    tr_patch_free(patch);
    free(text);
    return status;
}

static void limits_are_reached_and_then_refused(void **state)
{
    tr_error error;

    (void)state;
    require_ok(parse_many(TR_MAX_NODES, 1, "30", NULL));
    require_ok(parse_many(1, TR_MAX_LIST, "30.123456789", NULL));
    assert_int_not_equal(parse_many(TR_MAX_NODES + 1, 1, "30", &error), TR_OK);
    assert_contains(error.message, "at most 32 nodes");
    assert_int_not_equal(parse_many(1, TR_MAX_LIST + 1, "30", &error), TR_OK);
    assert_contains(error.message, "limit of 1024");
    assert_int_not_equal(parse_many(4, TR_MAX_LIST, "900", &error), TR_OK);
    assert_contains(error.message, "limit is 600 s");
}

static void every_shipped_preset_is_written_and_read_back_unchanged(void **state)
{
    tr_catalogue catalogue;

    (void)state;
    require_ok(tr_catalogue_read(&catalogue, false, NULL));
    assert_at_least(catalogue.count, 25);
    for (size_t i = 0; i < catalogue.count; ++i) {
        tr_patch *patch = NULL;
        tr_patch *again = NULL;

        require_ok(tr_preset_read(catalogue.entries[i].path, &patch, NULL));
        tr_patch_set_number(patch, (tr_param_id){TR_PRESET, TR_PRESET_MIX}, 1.0 / 3.0);
        snprintf(patch->name, sizeof patch->name, "%s", "\"=odd\" ; name #1 ");
        require_ok(tr_preset_write("copy.ini", patch, NULL));
        require_ok(tr_preset_read("copy.ini", &again, NULL));

        assert_true(tr_patches_agree(patch, again, TR_ALL_CHANGES));
        assert_string_equal(again->name, patch->name);
        assert_string_equal(again->description, catalogue.entries[i].description);
        tr_patch_free(again);
        tr_patch_free(patch);
    }
    tr_catalogue_free(&catalogue);
}

static void paths_start_at_the_presets_folder(void **state)
{
    tr_patch *patch = NULL;

    (void)state;
    require_ok(tr_make_folders_for("gig/rooms/x", NULL));
    write_text("gig/rooms/hall #2.wav", "");
    write_text("gig/set.ini", HEAD "[ir]\ntype = convolver\nfile = rooms\\hall #2.wav ; big\n");
    require_ok(tr_preset_read("gig/set.ini", &patch, NULL));
    assert_int_equal(patch->nodes[0].values[0].path[0], '/');
    assert_contains(patch->nodes[0].values[0].path, "/gig/rooms/hall #2.wav");
    tr_patch_free(patch);
}

static void a_saved_folder_can_be_moved(void **state)
{
    static const char *const files[] = {"gig/rooms/a.wav", "link/./b.wav", "gig/simulated",
                                        "gig/~/c.wav", "gig-2/d.wav"};
    static const char *const moved[] = {"/pi/rooms/a.wav", "/pi/b.wav", "/pi/./simulated",
                                        "/pi/./~/c.wav", "/gig-2/d.wav"};

    (void)state;
    require(symlink("gig", "link") == 0);
    for (size_t i = 0; i < TR_COUNT(files); ++i) {
        tr_patch *patch = NULL;
        tr_patch *again = NULL;
        char *text = NULL;

        require_ok(tr_make_folders_for(files[i], NULL));
        write_text(files[i], "");
        require_ok(tr_edit_new_convolver(&patch, NULL));
        require_ok(tr_edit_set_response(patch, files[i], NULL));
        tr_patch_set_number(patch, (tr_param_id){TR_PRESET, TR_PRESET_MIX}, 1.0);
        require_ok(tr_preset_write("gig/set.ini", patch, NULL));
        require_ok(tr_preset_format(patch, &text, NULL));
        assert_contains(text, "file = /");

        require(rename("gig", "pi") == 0);
        require_ok(tr_preset_read("pi/set.ini", &again, NULL));
        assert_contains(again->nodes[0].values[0].path, moved[i]);
        require(rename("pi", "gig") == 0);
        free(text);
        tr_patch_free(again);
        tr_patch_free(patch);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(loose_typing_gives_the_same_patch),
        scratch_test(refusals_name_the_file_the_line_and_the_nearest_name),
        scratch_test(limits_are_reached_and_then_refused),
        scratch_test(every_shipped_preset_is_written_and_read_back_unchanged),
        scratch_test(paths_start_at_the_presets_folder),
        scratch_test(a_saved_folder_can_be_moved),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
