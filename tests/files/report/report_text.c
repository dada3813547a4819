#include "files/report/csv.h"
#include "files/report/json.h"
#include "files/report/table.h"
#include "support/disk.h"
#include "support/scratch.h"

#include <math.h>

/* Broadband is good. In both bands T20 is uncertain and T30 missing. */
static tr_analysis *new_analysis(void)
{
    static const double values[TR_FIGURES] = {0.1234, 2.226, 2.31, -0.04, 2.14, 0.48, 0.105, 61.0};
    tr_analysis *const analysis =
        must_allocate(1, sizeof(tr_analysis) + sizeof(tr_channel_analysis));
    tr_channel_analysis *const channel = analysis->channel;

    analysis->rate_hz = 48000.0;
    analysis->channels = 1;
    channel->onset_s = 0.01;
    channel->bands = 2;
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        channel->broadband.figure[i].value = values[i];
    }
    for (size_t b = 0; b < channel->bands; ++b) {
        tr_band_figures *const band = &channel->band[b];

        *band = channel->broadband;
        band->nominal_hz = b ? 1250 : 63;
        band->figure[TR_FIGURE_T20] = (tr_figure){2.6, TR_GRADE_UNCERTAIN, "bent"};
        band->figure[TR_FIGURE_T30] = (tr_figure){(double)NAN, TR_GRADE_MISSING, "short, \"very\""};
    }
    return analysis;
}

typedef void printer(FILE *out, const char *name, const tr_analysis *analysis);

static void check_printing(printer *print, const char *name, const char *part)
{
    tr_analysis *const analysis = new_analysis();
    FILE *const out = fopen("report", "w");

    require(out);
    print(out, name, analysis);
    fclose(out);

    char *const text = bytes_of_file("report");

    assert_contains(text, part);
    free(text);
    free(analysis);
}

static void the_table_rounds_marks_and_explains(void **state)
{
    (void)state;
    check_printing(tr_table_print, "\x1b[2J",
                   "\\x1b[2J: 48000 Hz, 1 channel\n"
                   "\n"
                   "Channel 1, onset at 0.010 s\n"
                   "              EDT     T20     T30     C50     C80     D50      Ts   Range\n"
                   "                s       s       s      dB      dB       %      ms      dB\n"
                   "Broadband   0.123    2.23    2.31     0.0     2.1      48     105      61\n"
                   "    63 Hz   0.123    2.60?      -     0.0     2.1      48     105      61\n"
                   " 1.25 kHz   0.123    2.60?      -     0.0     2.1      48     105      61\n"
                   "\n"
                   "Uncertain (?) and missing (-):\n"
                   "  63 Hz to 1.25 kHz, T20: bent\n"
                   "  63 Hz to 1.25 kHz, T30: short, \"very\"\n"
                   "\n");
}

static void csv_quotes_text_and_defuses_formulas(void **state)
{
    (void)state;
    check_printing(tr_csv_print, "a,\"b\"",
                   "\r\n\"a,\"\"b\"\"\",1,63,0.1234,2.6,,-0.04,2.14,0.48,0.105,61,t20,"
                   "\"T20: bent. T30: short, \"\"very\"\"\"\r\n");
    check_printing(tr_csv_print, "=1+1", "\"'=1+1\",1,broadband,");
    check_printing(tr_csv_print, " @x", "\"' @x\",");
    check_printing(tr_csv_print, "\t=1\n", "\"\\x09=1\\x0a\",");
}

static void print_json(FILE *out, const char *name, const tr_analysis *analysis)
{
    require_ok(tr_json_print(out, name, analysis, NULL, NULL));
}

static void json_has_null_with_its_reason_and_any_name(void **state)
{
    (void)state;
    check_printing(print_json, "a",
                   "{\"hz\": 63, \"edt\": 0.1234, \"t20\": 2.6, \"t30\": null, \"c50\": -0.04, "
                   "\"c80\": 2.14, \"d50\": 0.48, \"ts\": 0.105, \"range_db\": 61.0, "
                   "\"uncertain\": [\"t20\"], "
                   "\"reasons\": {\"t20\": \"bent\", \"t30\": \"short, \\\"very\\\"\"}}");
    check_printing(print_json, "é\"\n", "{\"file\": \"\\u00E9\\\"\\n\", \"rate\": 48000, ");
    check_printing(print_json, "\xe9t", "{\"file\": \"\\\\xe9t\", ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_table_rounds_marks_and_explains),
        scratch_test(csv_quotes_text_and_defuses_formulas),
        scratch_test(json_has_null_with_its_reason_and_any_name),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
