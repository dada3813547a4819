#include "app/control/line_splitter.h"

#include "base/maths.h"
#include "support/check.h"

#include <stdio.h>
#include <string.h>

enum {
    JOINED_SIZE = 256
};

static void join_line(void *context, size_t number, const char *line, const tr_error *fault)
{
    char *const joined = context;
    const size_t used = strlen(joined);

    snprintf(joined + used, JOINED_SIZE - used, "%zu:%s|", number, line ? line : fault->message);
}

static void lines_come_out_alike_in_any_encoding_and_any_pieces(void **state)
{
#define FORM(text)             \
    {                          \
        text, sizeof(text) - 1 \
    }
    static const struct {
        const char *bytes;
        size_t size;
    } forms[] = {
        FORM("ir \xc3\x89\n\nq"),
        FORM("\xef\xbb\xbfir \xc3\x89\r\n\r\nq\r\n"),
        FORM("ir \xc9\r\rq\r"),
        FORM("\xff\xfei\0r\0 \0\xc9\0\r\0\n\0\r\0\n\0q\0"),
        FORM("\0i\0r\0 \0\xc9\0\n\0\n\0q\0\n"),
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(forms); ++i) {
        for (size_t piece = 1; piece <= 5; ++piece) {
            char joined[JOINED_SIZE] = "";
            tr_line_splitter splitter = {.take = join_line, .context = joined};

            for (size_t at = 0; at < forms[i].size; at += piece) {
                tr_line_splitter_feed(&splitter, (const unsigned char *)forms[i].bytes + at,
                                      tr_min_size(piece, forms[i].size - at));
            }
            tr_line_splitter_finish(&splitter);
            assert_string_equal(joined, "1:ir \xc3\x89|2:|3:q|");
        }
    }
}

static void an_endless_line_costs_only_itself(void **state)
{
    char joined[JOINED_SIZE] = "";
    tr_line_splitter splitter = {.take = join_line, .context = joined};

    (void)state;
    for (size_t i = 0; i < TR_LONGEST_COMMAND; ++i) {
        tr_line_splitter_feed(&splitter, (const unsigned char *)"xx", 2);
    }
    tr_line_splitter_feed(&splitter, (const unsigned char *)"\nquit\n", 6);
    assert_string_equal(joined, "1:a command has at most 32768 bytes|2:quit|");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_come_out_alike_in_any_encoding_and_any_pieces),
        cmocka_unit_test(an_endless_line_costs_only_itself),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
