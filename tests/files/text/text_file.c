#include "files/text/text_file.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/printable.h"
#include "base/random.h"
#include "support/disk.h"
#include "support/scratch.h"

#include <string.h>
#include <uchar.h>
#include <unistd.h>

#define assert_decodes(literal, want) check_decoding(literal, sizeof(literal) - 1, want)

static void check_decoding(const void *bytes, size_t size, const char *want)
{
    char *text;

    require_ok(tr_text_decode(bytes, size, &text, NULL));
    assert_string_equal(text, want);
    free(text);
}

/* The first unit is a byte-order mark. Tries both orders, with the mark and without. */
static void check_wide(const uint32_t *units, size_t count, size_t width, const char *want)
{
    unsigned char *const bytes = must_allocate(count, width);

    for (int big_endian = 0; big_endian <= 1; ++big_endian) {
        for (size_t i = 0; i < count * width; ++i) {
            const size_t byte = big_endian ? width - 1 - i % width : i % width;

            bytes[i] = (unsigned char)(units[i / width] >> (8 * byte));
        }
        check_decoding(bytes, count * width, want);
        check_decoding(bytes + width, (count - 1) * width, want);
    }
    free(bytes);
}

static void wide_encodings_are_read_with_or_without_a_mark(void **state)
{
    static const char16_t narrow[] = u"\ufeffname = Église 一 🎸\r\nrt = 2\r\n";
    static const char32_t wide[] = U"\ufeffname = Église 一 🎸\r\nrt = 2\r\n";
    static const char want[] = "name = Église 一 🎸\nrt = 2\n";
    uint32_t units[TR_COUNT(narrow)];

    (void)state;
    for (size_t i = 0; i < TR_COUNT(narrow); ++i) {
        units[i] = narrow[i];
    }
    check_wide(units, TR_COUNT(narrow) - 1, sizeof(char16_t), want);
    check_wide(wide, TR_COUNT(wide) - 1, sizeof(char32_t), want);
}

static void damaged_utf16_costs_only_the_damage(void **state)
{
    (void)state;
    assert_decodes("\xff\xfex\0\0\xd8y\0", "x\ufffdy");
    assert_decodes("\xff\xfex\0y\0\n", "xy");
}

static void windows_1252_is_told_from_utf8_line_by_line(void **state)
{
    (void)state;
    assert_decodes("\xef\xbb\xbf\xc3\xa9t\xc3\xa9", "été");
    assert_decodes("\xe9t\xe9 \x80 \x93x\x94", "été € “x”");
    assert_decodes("\xc3\xa9\n\xe9\n", "é\né\n");
    assert_decodes("\x81", "\ufffd");

    /* These two bytes alone would also be valid UTF-8. */
    assert_decodes("\x84gro\xdf\x93", "„groß“");
}

static void line_ends_and_odd_spaces_become_plain(void **state)
{
    (void)state;
    assert_decodes("", "");
    assert_decodes("a\r\nb\rc\n\r\nd", "a\nb\nc\n\nd");
    assert_decodes("rt\u00a0=\u202f2\u200b.5\u3000s\t\u2028", "rt = 2.5 s\t ");
    assert_decodes("rt\xa0= 2", "rt = 2");
    assert_decodes("one\n\ufefftwo", "one\ntwo");
    assert_decodes("end\r\n\x1a", "end\n");
    assert_decodes("end\x1a\r\n", "end");
    assert_decodes("padded\n\0\0\0\0", "padded\n");
    assert_decodes("\x1b[31m", "\x1b[31m");
}

static void any_bytes_give_valid_text_or_an_error(void **state)
{
    static const char alphabet[] = "ab\r\n\0\0\xff\xfe\xef\xbb\xbf\xc2\xa0\xd8\xe2\x80\x1a\xf0";
    tr_random random = tr_random_seeded(1);
    size_t accepted = 0;

    (void)state;
    for (int round = 0; round < 5000; ++round) {
        char bytes[24];
        const size_t size = tr_random_bits(&random) % sizeof bytes;
        char *text;

        for (size_t i = 0; i < size; ++i) {
            bytes[i] = alphabet[tr_random_bits(&random) % (sizeof alphabet - 1)];
        }
        if (tr_text_decode(bytes, size, &text, NULL) == TR_OK) {
            for (const char *at = text; *at; at += tr_utf8_length(at)) {
                require(tr_utf8_length(at) > 0 && *at != '\r');
            }
            ++accepted;
        }
        free(text);
    }
    assert_at_least(accepted, 1000);
}

static void check_refusal(const char *path, tr_status status, const char *cause)
{
    tr_error error;
    char *text;

    assert_int_equal(tr_text_read(path, &text, &error), status);
    assert_null(text);
    assert_contains(error.message, path);
    assert_contains(error.message, cause);
}

static void what_is_not_text_is_refused_by_name(void **state)
{
    static const char wav[] = "RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\x01\0\x02\0";

    (void)state;
    write_bytes("sound.ini", wav, sizeof wav);
    write_text("huge.ini", "x");
    require(truncate("huge.ini", (TR_MAX_TEXT_MIB << 20) + 1) == 0);
    require(mkdir("folder.ini", ACCESSPERMS) == 0);

    check_refusal("sound.ini", TR_ERR_FORMAT, "binary");
    check_refusal("huge.ini", TR_ERR_LIMIT, "4 MiB");
    check_refusal("/dev/zero", TR_ERR_LIMIT, "4 MiB");
    check_refusal("folder.ini", TR_ERR_FILE, "folder");
    check_refusal("absent.ini", TR_ERR_FILE, "no such file");
}

static void written_text_reads_back(void **state)
{
    char *text;

    (void)state;
    require_ok(tr_text_write("a.ini", "first", false, NULL));
    assert_int_equal(tr_text_write("a.ini", "second", false, NULL), TR_ERR_FILE);
    require_ok(tr_text_write("a.ini", "église\n", true, NULL));
    require_ok(tr_text_read("a.ini", &text, NULL));
    assert_string_equal(text, "église\n");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wide_encodings_are_read_with_or_without_a_mark),
        cmocka_unit_test(damaged_utf16_costs_only_the_damage),
        cmocka_unit_test(windows_1252_is_told_from_utf8_line_by_line),
        cmocka_unit_test(line_ends_and_odd_spaces_become_plain),
        cmocka_unit_test(any_bytes_give_valid_text_or_an_error),
        scratch_test(what_is_not_text_is_refused_by_name),
        scratch_test(written_text_reads_back),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
