#include "base/quantity.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

static const tr_range SECONDS = {TR_UNIT_S, 0.01, 60};
static const tr_range MILLISECONDS = {TR_UNIT_MS, 0, 5000};
static const tr_range HERTZ = {TR_UNIT_HZ, 20, 96000};
static const tr_range FRACTION = {TR_UNIT_FRACTION, 0, 1};
static const tr_range DECIBELS = {TR_UNIT_DB, -60, 24};
static const tr_range COUNT = {TR_UNIT_COUNT, 1, 64};

static void typed_forms_give_exactly_the_clean_value(void **state)
{
    const struct {
        const char *text;
        tr_range range;
        double want;
    } cases[] = {
        {"2.5", SECONDS, 2.5},
        {" 2,5 S ", SECONDS, 2.5},
        {"250 ms", SECONDS, 0.25},
        {"2,500", SECONDS, 2.5},
        {"0.0297s", MILLISECONDS, 29.7},
        {"0,871", MILLISECONDS, 0.871},
        {"4k", HERTZ, 4000},
        {"44,1 kHz", HERTZ, 44100},
        {"4,000", HERTZ, 4000},
        {"30%", FRACTION, 0.3},
        {"7 %", FRACTION, 0.07},
        {".5", FRACTION, 0.5},
        {"1E-2", FRACTION, 0.01},
        {"\xe2\x88\x92"
         "6 dB",
         DECIBELS, -6},
        {"+3", DECIBELS, 3},
        {"8.0", COUNT, 8},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        double got = 0.0;

        require_ok(tr_quantity_parse(cases[i].text, cases[i].range, &got, NULL));
        assert_near(got, cases[i].want, 0);
    }
}

static void refusals_name_the_cause(void **state)
{
    const struct {
        const char *text;
        tr_range range;
        const char *cause;
    } cases[] = {
        {"", SECONDS, "not a number"},
        {"nan", SECONDS, "not a number"},
        {"1.2.3", SECONDS, "not a number"},
        {"0x10", SECONDS, "not a number"},
        {"4 kHz", SECONDS, "unit"},
        {"1e999999999999999999999", SECONDS, "from 0.01 to 60 s"},
        {"30", FRACTION, "30%"},
        {"2.5", COUNT, "whole number"},
        {"1,500", MILLISECONDS, "write 1.5 or 1500"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        double got = 7.0;
        tr_error error;

        assert_int_equal(tr_quantity_parse(cases[i].text, cases[i].range, &got, &error),
                         TR_ERR_VALUE);
        assert_contains(error.message, cases[i].cause);
        assert_near(got, 7.0, 0);
    }
}

static void lists_read_alike_however_they_are_typed(void **state)
{
    static const char *const forms[] = {
        "29.7 37 41.1",    "  29,7\t37  41,1 ", "29.7, 37, 41.1",
        "29,7, 37, 41,1,", "29.7,37,41.1",      "29.7ms 37 ms 0.0411 s",
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(forms); ++i) {
        double got[4] = {0};
        size_t count = 0;

        require_ok(tr_quantity_parse_list(forms[i], MILLISECONDS, got, 4, &count, NULL));
        assert_int_equal(count, 3);
        assert_memory_equal(got, ((double[]){29.7, 37, 41.1}), 3 * sizeof(double));
    }
}

static void a_list_with_several_commas_is_whole_numbers(void **state)
{
    double got[3] = {0};
    size_t count = 0;

    (void)state;
    require_ok(tr_quantity_parse_list("30,40,50", MILLISECONDS, got, 3, &count, NULL));
    assert_memory_equal(got, ((double[]){30, 40, 50}), sizeof got);
    assert_int_equal(tr_quantity_parse_list("1 2 3 4", MILLISECONDS, got, 3, &count, NULL),
                     TR_ERR_LIMIT);
}

static void what_is_written_reads_back_exactly(void **state)
{
    const tr_range any = {TR_UNIT_NONE, -1e30, 1e30};
    tr_random random = tr_random_seeded(1);
    char text[TR_QUANTITY_SIZE];

    (void)state;
    for (int i = 0; i < 5000; ++i) {
        const double value =
            tr_random_normal(&random) * pow(10, tr_random_between(&random, -20, 20));
        double got = 0.0;

        require_ok(tr_quantity_parse(tr_quantity_write(value, text), any, &got, NULL));
        assert_near(got, value, 0);
    }
    assert_string_equal(tr_quantity_write(29.7, text), "29.7");
}

static void values_are_shown_with_their_units(void **state)
{
    char text[TR_QUANTITY_SIZE];

    (void)state;
    assert_string_equal(tr_quantity_show(3.75, TR_UNIT_S, text), "3.75 s");
    assert_string_equal(tr_quantity_show(0.3, TR_UNIT_FRACTION, text), "30%");
    assert_string_equal(tr_quantity_show(4000, TR_UNIT_HZ, text), "4.00 kHz");
    assert_string_equal(tr_quantity_show(375, TR_UNIT_MS, text), "375 ms");
    assert_string_equal(tr_quantity_show(-6, TR_UNIT_DB, text), "-6.0 dB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typed_forms_give_exactly_the_clean_value),
        cmocka_unit_test(refusals_name_the_cause),
        cmocka_unit_test(lists_read_alike_however_they_are_typed),
        cmocka_unit_test(a_list_with_several_commas_is_whole_numbers),
        cmocka_unit_test(what_is_written_reads_back_exactly),
        cmocka_unit_test(values_are_shown_with_their_units),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
