#include "report/csv.h"
#include "report/json.h"
#include "report/table.h"
#include "support/disk.h"
#include "support/scratch.h"

#include <math.h>
#include <string.h>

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

/* The bass ratio is missing, and STI and the second mode are uncertain. */
static tr_report *new_report(const char *name, const tr_analysis *analysis, bool with_modes)
{
    tr_report *const report = must_allocate(1, sizeof(tr_report) + sizeof(tr_channel_report));
    tr_channel_report *const channel = report->channel;

    report->name = name;
    report->analysis = analysis;
    report->options.wants[TR_DETAIL_MODES] = with_modes;
    channel->number = 1;
    channel->figures =
        (tr_room_figures){.rows = 3, .nominal_hz = {0, 63, 1250}, .uses_t20[2] = true};
    for (size_t row = 0; row < channel->figures.rows; ++row) {
        const tr_band_figures *const band =
            row ? &analysis->channel->band[row - 1] : &analysis->channel->broadband;

        memcpy(&channel->figures.figure[tr_row_start(row)], band->figure, sizeof band->figure);
    }
    channel->figures.figure[TR_SUMMARY_T_MID] = (tr_figure){.value = 2.304};
    channel->figures.figure[TR_SUMMARY_BASS_RATIO] =
        (tr_figure){(double)NAN, TR_GRADE_MISSING, "no bass"};
    channel->figures.figure[TR_SUMMARY_STI] = (tr_figure){0.596, TR_GRADE_UNCERTAIN, "an \"echo\""};
    channel->echoes = (tr_echoes){1, {{0.1, -6.0, 12.0}}};
    channel->modes = must_allocate(1, sizeof(tr_room_modes));
    channel->modes->count = 2;
    channel->modes->mode[0] = (tr_room_mode){47.42, -6.0, 8.0, {.value = 0.83}};
    channel->modes->mode[1] = (tr_room_mode){130.8, 1.5, 3.5, {0.4, TR_GRADE_UNCERTAIN, "uneven"}};
    return report;
}

typedef void printer(FILE *out, const tr_study *study);

static void check_report(printer *print, const char *name, bool with_modes, const char *part)
{
    tr_analysis *const analysis = new_analysis();
    tr_report *const report = new_report(name, analysis, with_modes);
    tr_study *const study = must_allocate(1, sizeof(tr_study));
    const tr_report *reports[1];
    FILE *const out = fopen("report", "w");

    require(out);
    study->now.reports = reports;
    tr_study_add(study, &study->now, report);
    print(out, study);
    free(study);
    fclose(out);

    char *const text = bytes_of_file("report");

    assert_contains(text, part);
    free(text);
    tr_report_free(report);
    free(analysis);
}

static void check_printing(printer *print, const char *name, const char *part)
{
    check_report(print, name, false, part);
}

static void the_table_rounds_marks_and_explains(void **state)
{
    (void)state;
    check_printing(tr_table_print_study, "\x1b[2J",
                   "\\x1b[2J: 48000 Hz, 1 channel\n"
                   "\n"
                   "Channel 1, onset at 0.010 s\n"
                   "              EDT     T20     T30     C50     C80     D50      Ts   Range\n"
                   "                s       s       s      dB      dB       %      ms      dB\n"
                   "Broadband   0.123    2.23    2.31     0.0     2.1      48     105      61\n"
                   "    63 Hz   0.123    2.60?      -     0.0     2.1      48     105      61\n"
                   " 1.25 kHz   0.123    2.60?      -     0.0     2.1      48     105      61\n"
                   "\n"
                   "Mid RT 2.30 s    Bass ratio -    STI 0.60? (good)\n"
                   "In the single numbers, T20 stands in for T30 at 1.25 kHz.\n"
                   "\n"
                   "Uncertain (?) and missing (-):\n"
                   "  63 Hz to 1.25 kHz, T20: bent\n"
                   "  63 Hz to 1.25 kHz, T30: short, \"very\"\n"
                   "  Bass ratio: no bass\n"
                   "  STI: an \"echo\"\n"
                   "\n");
}

static void csv_quotes_text_and_defuses_formulas(void **state)
{
    (void)state;
    check_printing(tr_csv_print, "a,\"b\"",
                   "\r\n\"a,\"\"b\"\"\",1,63,0.1234,2.6,,-0.04,2.14,0.48,0.105,61,t20,"
                   "\"T20: bent. T30: short, \"\"very\"\"\",,,,,,,,,,,\r\n");
    check_printing(
        tr_csv_print, "a",
        ",61,,,2.304,,0.596,,,good,sti,\"bass_ratio: no bass. sti: an \"\"echo\"\"\",,,\r\n");
    check_printing(tr_csv_print, "=1+1", "\"'=1+1\",1,broadband,");
    check_printing(tr_csv_print, " @x", "\"' @x\",");
    check_printing(tr_csv_print, "\t=1\n", "\"\\x09=1\\x0a\",");
}

static void print_json(FILE *out, const tr_study *study)
{
    require_ok(tr_json_print(out, study, NULL));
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

static void print_json_against_itself(FILE *out, const tr_study *study)
{
    tr_study *const pair = must_allocate(1, sizeof(tr_study));
    const tr_report *reports[1];

    *pair = *study;
    pair->before.reports = reports;
    tr_study_add(pair, &pair->before, study->now.reports[0]);
    print_json(out, pair);
    free(pair);
}

static void json_has_the_echoes_from_before(void **state)
{
    (void)state;
    check_printing(
        print_json_against_itself, "a",
        "\"positions\": [{\"file\": \"a\", \"channel\": 1, \"echoes\": [{\"delay_ms\": 100.0, "
        "\"level_db\": -6.0, \"path_m\": 34.3, \"prominence_db\": 12.0}]}]}, \"change\": ");
}

static void a_detail_keeps_its_grades_in_every_form(void **state)
{
    (void)state;
    check_report(tr_table_print_study, "a", true,
                 "Room modes\n"
                 "     Mode      T60    Level Prominence\n"
                 "       Hz        s       dB         dB\n"
                 "     47.4     0.83     -6.0        8.0\n"
                 "    130.8     0.40?     1.5        3.5\n"
                 "  130.8 Hz, T60: uneven\n");
    check_report(tr_csv_print, "a", true,
                 "file,channel,hz,t60,level_db,uncertain,reasons,prominence_db\r\n"
                 "\"a\",1,47.42,0.83,-6,,,8\r\n"
                 "\"a\",1,130.8,0.4,1.5,t60,\"T60: uneven\",3.5\r\n");
    check_report(print_json, "a", true,
                 "{\"hz\": 130.8, \"t60\": 0.4, \"level_db\": 1.5, \"prominence_db\": 3.5, "
                 "\"uncertain\": [\"t60\"], "
                 "\"reasons\": {\"t60\": \"uneven\"}}]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_table_rounds_marks_and_explains),
        scratch_test(csv_quotes_text_and_defuses_formulas),
        scratch_test(json_has_null_with_its_reason_and_any_name),
        scratch_test(json_has_the_echoes_from_before),
        scratch_test(a_detail_keeps_its_grades_in_every_form),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
