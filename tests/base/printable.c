#include "base/printable.h"

#include "support/check.h"

static void control_codes_and_stray_bytes_are_spelt_out(void **state)
{
    char shown[64];

    (void)state;
    assert_string_equal(tr_printable("Salle \xc3\x89 \xe9\x9f\xb3", shown, sizeof shown),
                        "Salle \xc3\x89 \xe9\x9f\xb3");
    assert_string_equal(tr_printable("\x1b[2J\n", shown, sizeof shown), "\\x1b[2J\\x0a");
    assert_string_equal(tr_printable("\xc2\x9b", shown, sizeof shown), "\\xc2\\x9b");
    assert_string_equal(tr_printable("\xe9t\xed\xa0\x80", shown, sizeof shown),
                        "\\xe9t\\xed\\xa0\\x80");
}

static void a_cut_falls_between_characters(void **state)
{
    char shown[4];

    (void)state;
    assert_string_equal(tr_printable("ab\xc3\x89", shown, sizeof shown), "ab");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(control_codes_and_stray_bytes_are_spelt_out),
        cmocka_unit_test(a_cut_falls_between_characters),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
