#include "base/names.h"

#include "base/maths.h"
#include "support/check.h"

static void names_match_in_any_case_and_with_any_joint(void **state)
{
    char padded[] = " \t two words \r\n";

    (void)state;
    assert_true(tr_names_match("Comb_Bank", "comb-bank"));
    assert_true(tr_names_match("small room", "small-room"));
    assert_false(tr_names_match("comb", "comb-bank"));
    assert_string_equal(tr_trim(padded), "two words");
}

static void the_nearest_name_is_suggested(void **state)
{
    static const char *const names[] = {"gains", "delays_ms", "damping_hz", "prime"};
    static const char *const typed[] = {"gians", "delays", "DAMPNG-HZ", "prim"};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(typed); ++i) {
        tr_nearest nearest = {.typed = typed[i]};

        for (size_t k = 0; k < TR_COUNT(names); ++k) {
            tr_nearest_consider(&nearest, names[k]);
        }
        assert_string_equal(nearest.best, names[i]);
    }
}

static void a_far_word_gets_the_names_and_no_guess(void **state)
{
    static const char *const names[] = {"resume", "edt", "rt", "edt", "mix"};
    static const char *const typed[] = {"volume", "feedback", "x", "", "ir", "mute"};
    tr_nearest listed = {.typed = "volume", .lister = "help"};
    tr_error error;

    (void)state;
    for (size_t i = 0; i < TR_COUNT(typed); ++i) {
        tr_nearest nearest = {.typed = typed[i]};

        for (size_t k = 0; k < TR_COUNT(names); ++k) {
            tr_nearest_consider(&nearest, names[k]);
        }
        tr_nearest_explain(&nearest, "key", &error);
        assert_contains(error.message, "'; use resume, edt, rt or mix");
    }
    tr_nearest_explain(&listed, "key", &error);
    assert_string_equal(error.message, "unknown key 'volume'; 'help' lists them");
    tr_nearest_consider(&listed, "volume_db");
    assert_string_equal(listed.best, "volume_db");
}

static void a_wrong_choice_lists_the_right_ones(void **state)
{
    static const char *const choices[] = {"auto", "jack", "clock", NULL};
    size_t index = 0;
    bool on = false;
    tr_error error;

    (void)state;
    require_ok(tr_choice_parse("JACK", choices, &index, NULL));
    assert_int_equal(index, 1);
    assert_int_equal(tr_choice_parse("alsa", choices, &index, &error), TR_ERR_VALUE);
    assert_contains(error.message, "auto, jack or clock");

    require_ok(tr_switch_parse("Yes", &on, NULL));
    assert_true(on);
    require_ok(tr_switch_parse("0", &on, NULL));
    assert_false(on);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_match_in_any_case_and_with_any_joint),
        cmocka_unit_test(the_nearest_name_is_suggested),
        cmocka_unit_test(a_far_word_gets_the_names_and_no_guess),
        cmocka_unit_test(a_wrong_choice_lists_the_right_ones),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
