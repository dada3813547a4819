#include "host/channel_list.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

#include <string.h>

static tr_channel_list parsed(const char *text)
{
    tr_channel_list list;

    require_ok(tr_channel_list_parse(text, &list, NULL));
    return list;
}

static void numbers_and_ports_keep_their_order(void **state)
{
    const tr_channel_list list = parsed(" 2 ,amp sim:out 1, 11 ");

    (void)state;
    assert_int_equal(list.kind, TR_LIST_GIVEN);
    assert_int_equal(list.count, 3);
    assert_int_equal(list.channels[0].number, 2);
    assert_string_equal(tr_channel_list_first_port(&list), "amp sim:out 1");
    assert_int_equal(tr_channel_list_highest(&list), 11);
}

static void a_client_name_may_hold_commas(void **state)
{
    const tr_channel_list list = parsed("Acme, Inc. 2i2:capture_FL,2,Acme, Inc. 2i2:capture_FR");

    (void)state;
    assert_int_equal(list.count, 3);
    assert_string_equal(list.channels[0].port, "Acme, Inc. 2i2:capture_FL");
    assert_int_equal(list.channels[1].number, 2);
    assert_string_equal(list.channels[2].port, "Acme, Inc. 2i2:capture_FR");
}

static void only_an_empty_list_takes_the_default(void **state)
{
    tr_channel_list lists[] = {parsed(""), parsed(" None "), parsed("7")};

    (void)state;
    for (size_t i = 0; i < TR_COUNT(lists); ++i) {
        tr_channel_list_fill(&lists[i], 2);
    }
    assert_int_equal(tr_channel_list_highest(&lists[0]), 2);
    assert_int_equal(lists[1].kind, TR_LIST_NONE);
    assert_int_equal(lists[1].count, 0);
    assert_int_equal(lists[2].channels[0].number, 7);
}

static void a_bad_list_is_refused_with_its_cause(void **state)
{
    static const char *const cases[][2] = {
        {"0", "numbered from 1"},
        {"99999999999999999999999", "numbered from 1"},
        {"1,,2", "comma"},
        {"1,", "comma"},
        {"1 2", "'1 2' is neither"},
        {"-1", "'-1' is neither"},
        {"1,none", "'none' is neither"},
        {"1,2,3,4,5,6,7,8,9", "at most 8"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_channel_list list;
        tr_error error;

        assert_int_equal(tr_channel_list_parse(cases[i][0], &list, &error), TR_ERR_VALUE);
        assert_contains(error.message, cases[i][1]);
    }
}

static void ports_are_written_only_if_they_read_back(void **state)
{
    tr_channel_list list = parsed("a, b:c , d:e");
    char text[TR_HOST_LIST_SIZE] = "1,2";

    (void)state;
    tr_channel_list_write(&list, text);
    assert_string_equal(text, "a, b:c,d:e");

    list.channels[0] = (tr_channel){.port = "a:b,c"};
    tr_channel_list_write(&list, text);
    assert_string_equal(text, "a, b:c,d:e");

    list = parsed("1");
    tr_channel_list_write(&list, text);
    assert_string_equal(text, "a, b:c,d:e");
}

static void whatever_is_accepted_is_a_number_or_a_port(void **state)
{
    static const char letters[] = "0129,,:: a";
    tr_random random = tr_random_seeded(1);
    size_t accepted = 0;

    (void)state;
    for (int round = 0; round < 5000; ++round) {
        char text[12] = "";
        tr_channel_list list;

        for (size_t i = 0; i < sizeof text - 1; ++i) {
            text[i] = letters[tr_random_bits(&random) % sizeof letters];
        }
        if (tr_channel_list_parse(text, &list, NULL) != TR_OK) {
            continue;
        }
        for (size_t i = 0; i < list.count; ++i, ++accepted) {
            require((list.channels[i].number > 0) != (strchr(list.channels[i].port, ':') != NULL));
        }
    }
    assert_at_least(accepted, 1000);
}

static void choices_that_do_not_fit_become_dots(void **state)
{
    char choices[24] = "";

    (void)state;
    tr_choices_add(choices, sizeof choices, "one");
    tr_choices_add(choices, sizeof choices, "two");
    tr_choices_add(choices, sizeof choices, "three hundred");
    tr_choices_add(choices, sizeof choices, "4");
    assert_string_equal(choices, "'one', 'two' ...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_and_ports_keep_their_order),
        cmocka_unit_test(a_client_name_may_hold_commas),
        cmocka_unit_test(only_an_empty_list_takes_the_default),
        cmocka_unit_test(a_bad_list_is_refused_with_its_cause),
        cmocka_unit_test(ports_are_written_only_if_they_read_back),
        cmocka_unit_test(whatever_is_accepted_is_a_number_or_a_port),
        cmocka_unit_test(choices_that_do_not_fit_become_dots),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
