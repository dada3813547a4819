#include "measure/calibration_file.h"

#include "base/maths.h"
#include "base/random.h"
#include "files/text/text_file.h"
#include "support/check.h"
#include "support/scratch.h"

#include <stdlib.h>
#include <string.h>

static const tr_calibration_point CURVE[] = {{10.054, -4.125}, {1000.0, 0.0}, {12500.5, 2.5}};

static void expect_curve(const void *bytes, size_t size)
{
    tr_calibration *read = NULL;
    tr_error error;
    char *text = NULL;

    require_ok(tr_text_decode(bytes, size, &text, NULL));
    if (tr_calibration_parse(text, &read, &error) != TR_OK) {
        fail_msg("%s, in %s", error.message, text);
    }
    free(text);
    require(read && read->count == TR_COUNT(CURVE));
    for (size_t i = 0; i < read->count; ++i) {
        assert_near(read->points[i].hz, CURVE[i].hz, 1e-9);
        assert_near(read->points[i].gain_db, CURVE[i].gain_db, 1e-9);
    }
    free(read);
}

static const char *const FORMS[] = {
    "\"Sens Factor =-1.2dB, SERNO: 7000000\"\r\n10.054\t-4.125\r\n1000\t0\r\n12500.5\t2.5\r\n",
    "*1000Hz\t-38.5\n\n10.054\t-4.125\n1000.0\t0.0\n12500.5\t+2.5",
    "* Freq(Hz) SPL(dB) Phase\n  10.054  -4.125  12\n; flat\n1000  0  0\n12500.5  2.5  -9 # top\n",
    "2024-05-01 calibration\n10.054, -4.125, 3\n1000, 0, 0\n12500.5, 2.5, -3\n",
    "Hz,dB,note\n0,-90,\n10.054,-4.125,\n1000,0,checked\n1000,0,\n1.25005e4,2.5,\nMean,0.3,\n",
    "Frequenz;Pegel\n10,054;-4,125\n1000;0\n12.500,5;2,5\n;\n",
    "10,054 -4,125\n1.000 0\n12500,5 2,5\n",
    "\"10.054\",\"-4.125\"\n\"1,000\",\"0\"\n\"12,500.5\",\"2.5\"\n",
    "index,Phase,Level (dB),Frequency\n0,9,-4.125,10.054\n1,0.0,0,1000\n2,-3,2.5,12500.5\n",
    ",,\n,10.054,-4.125\n,1000,0\n,12500.5,2.5\n",
    "12.5005k 2.5 dB\n1000 Hz 0 dB\n10.054Hz -4.125dB\n",
    "\xef\xbb\xbfMikrofon f\xc3\xbcr Messungen\r10.054\t-4.125\r1000\t0\r12500.5\t2.5\r",
};

static void files_of_makers_and_spreadsheets_give_the_same_curve(void **state)
{
    (void)state;
    for (size_t i = 0; i < TR_COUNT(FORMS); ++i) {
        expect_curve(FORMS[i], strlen(FORMS[i]));
    }
}

static void utf_16_gives_the_same_curve(void **state)
{
    unsigned char wide[256] = {0xff, 0xfe};
    const size_t length = strlen(FORMS[0]);

    (void)state;
    for (size_t i = 0; i < length; ++i) {
        wide[2 + 2 * i] = (unsigned char)FORMS[0][i];
    }
    expect_curve(wide, 2 + 2 * length);
}

static void a_bad_file_is_refused_with_its_name_and_line(void **state)
{
    static const char *const cases[][2] = {
        {"", "not a calibration file"},
        {"Hz dB\n1000 0\n", "not a calibration file"},
        {"20 1\n1000 n/a\n2000 1\n", "line 2: '1000 n/a' is not"},
        {"Hz,dB\nNaN,1\n20,1\n2000,1\n", "line 2: 'NaN,1' is not"},
        {"20;1\n1000,5;#DIV/0!\n2000;1\n", "line 2: '1000,5;#DIV/0!' is not"},
        {"20 1\n1000,5 #WERT!\n2000 1\n", "line 2: '1000,5 #WERT!' is not"},
        {"20,1\n#N/A,2\n2000,1\n", "line 2: '#N/A,2' is not"},
        {"20,1\n#REF!,#REF!\n2000,1\n", "line 2: '#REF!,#REF!' is not"},
        {"20\t#NV\t3\n1000\t0\t0\n2000\t1\t0\n", "line 1: '20"},
        {"20,1\n1000,0\nErr:502,1\n", "line 3: 'Err:502,1' is not"},
        {"20,1\n1000,0\n\"#NAME?\",-1\n", "line 3: "},
        {"20;1\n####;-0,5\n2000;1\n", "line 2: '####;-0,5' is not"},
        {"20 1\n2000 1\n\n500 1\n", "line 4: 500 Hz is out of order"},
        {"20,5,-1,2\n1000,0,0,0\n", "line 1: the commas"},
        {"0.02 1\n0.5 0\n20 1\n", "not in kHz"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_calibration *read = NULL;
        tr_error error;

        write_text("mic.txt", cases[i][0]);
        assert_int_equal(tr_calibration_read("mic.txt", &read, &error), TR_ERR_FORMAT);
        assert_null(read);
        assert_contains(error.message, "mic.txt: ");
        assert_contains(error.message, cases[i][1]);
    }
}

static void comments_are_not_taken_for_error_cells(void **state)
{
    static const char text[] = "########\n#MIC DATA 2\n#SPL\n#10 5\n20 1 #OK\n#Note 3\n"
                               "1000 0 #N/A\n#500,7\n2000 2 # 3\n#### ####\n";
    tr_calibration *read = NULL;

    (void)state;
    require_ok(tr_calibration_parse(text, &read, NULL));
    assert_int_equal(read->count, 3);
    assert_true(read->points[2].hz == 2000.0 && read->points[2].gain_db == 2.0);
    free(read);
}

static void a_damaged_file_gives_an_error_or_a_curve_in_order(void **state)
{
    static const char strays[] = "0123456789.,;\t \n\"-e*";
    tr_random random = tr_random_seeded(5);

    (void)state;
    for (size_t trial = 0; trial < 3000; ++trial) {
        char *const text = strdup(FORMS[trial % TR_COUNT(FORMS)]);
        tr_calibration *read = NULL;

        require(text);
        for (int damage = 0; damage < 3; ++damage) {
            text[tr_random_bits(&random) % strlen(text)] =
                strays[tr_random_bits(&random) % strlen(strays)];
        }
        if (tr_calibration_parse(text, &read, NULL) == TR_OK) {
            require(read->count >= 2 && read->points[0].hz > 0.0);
            for (size_t i = 1; i < read->count; ++i) {
                require(read->points[i].hz > read->points[i - 1].hz);
            }
        }
        free(read);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_of_makers_and_spreadsheets_give_the_same_curve),
        cmocka_unit_test(utf_16_gives_the_same_curve),
        scratch_test(a_bad_file_is_refused_with_its_name_and_line),
        cmocka_unit_test(comments_are_not_taken_for_error_cells),
        cmocka_unit_test(a_damaged_file_gives_an_error_or_a_curve_in_order),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
