#include "files/report/csv.h"

#include "base/maths.h"
#include "base/printable.h"
#include "files/report/figure_text.h"

#include <limits.h>
#include <stdbool.h>
#include <string.h>

static const char ROW_END[] = "\r\n";

typedef enum {
    MEAN,
    DEVIATION,
    COUNT,
} statistic;

static const char *const STATISTICS[] = {"mean", "deviation", "count"};

static void print_escaped(FILE *out, const char *text)
{
    for (; *text; ++text) {
        if (*text == '"') {
            fputc('"', out);
        }
        fputc(*text, out);
    }
}

/* An apostrophe keeps a spreadsheet from taking the name for a formula. */
static void print_name(FILE *out, const char *name)
{
    char shown[PATH_MAX];
    const char first = tr_printable(name, shown, sizeof shown)[strspn(name, " ")];

    fputs(first && strchr("=+-@", first) ? "\"'" : "\"", out);
    print_escaped(out, shown);
    fputc('"', out);
}

static void print_band(FILE *out, unsigned nominal_hz)
{
    if (nominal_hz) {
        fprintf(out, ",%u", nominal_hz);
    } else {
        fputs(",broadband", out);
    }
}

static void print_number(FILE *out, double value)
{
    fputc(',', out);
    if (isfinite(value)) {
        fprintf(out, "%.6g", value);
    }
}

static void print_uncertain(FILE *out, const bool uncertain[TR_FIGURES])
{
    const char *gap = "";

    fputc(',', out);
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        if (uncertain[i]) {
            fprintf(out, "%s%s", gap, tr_figure_styles[i].key);
            gap = " ";
        }
    }
}

static void print_reasons(FILE *out, const tr_band_figures *band)
{
    bool open = false;

    fputc(',', out);
    for (tr_figure_id id = 0; (int)id < TR_FIGURES; ++id) {
        char remark[TR_REMARK_SIZE];

        if (tr_figure_remark(band, id, remark)) {
            fputs(open ? ". " : "\"", out);
            print_escaped(out, remark);
            open = true;
        }
    }
    fputs(open ? "\"" : "", out);
}

void tr_csv_print_heading(FILE *out)
{
    fputs("file,channel,band", out);
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        fprintf(out, ",%s", tr_figure_styles[i].key);
    }
    fprintf(out, ",uncertain,reasons%s", ROW_END);
}

static void print_figures(FILE *out, const char *name, size_t channel, const tr_band_figures *band)
{
    bool uncertain[TR_FIGURES];

    print_name(out, name);
    fprintf(out, ",%zu", channel + 1);
    print_band(out, band->nominal_hz);
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        print_number(out, band->figure[i].value);
        uncertain[i] = band->figure[i].grade == TR_GRADE_UNCERTAIN;
    }
    print_uncertain(out, uncertain);
    print_reasons(out, band);
    fputs(ROW_END, out);
}

void tr_csv_print(FILE *out, const char *name, const tr_analysis *analysis)
{
    for (size_t c = 0; c < analysis->channels; ++c) {
        const tr_channel_analysis *const channel = &analysis->channel[c];

        print_figures(out, name, c, &channel->broadband);
        for (size_t b = 0; b < channel->bands; ++b) {
            print_figures(out, name, c, &channel->band[b]);
        }
    }
}

static void print_statistic(FILE *out, statistic which, const tr_band_survey *band)
{
    bool uncertain[TR_FIGURES];

    fprintf(out, ",%s", STATISTICS[which]);
    print_band(out, band->nominal_hz);
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        const tr_spread *const spread = &band->figure[i];
        const double values[] = {[MEAN] = spread->mean,
                                 [DEVIATION] = spread->deviation,
                                 [COUNT] = (double)spread->count};

        print_number(out, values[which]);
        uncertain[i] = which != COUNT && spread->uncertain > 0;
    }
    print_uncertain(out, uncertain);
    fprintf(out, ",%s", ROW_END);
}

void tr_csv_print_survey(FILE *out, const tr_survey *survey)
{
    for (statistic which = MEAN; which < TR_COUNT(STATISTICS); ++which) {
        print_statistic(out, which, &survey->broadband);
        for (size_t b = 0; b < survey->bands; ++b) {
            print_statistic(out, which, &survey->band[b]);
        }
    }
}
