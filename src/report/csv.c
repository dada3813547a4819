#include "report/csv.h"

#include "acoustics/room/sti.h"
#include "base/maths.h"
#include "base/printable.h"
#include "report/listing.h"

#include <limits.h>
#include <stdbool.h>
#include <string.h>

static const char ROW_END[] = "\r\n";

/* The columns after `reasons`, which only a broadband row fills. */
enum {
    SINGLES = TR_SUMMARY_FIGURES + TR_IACC_PARTS
};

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

static void print_single_key(FILE *out, const char *before, size_t index)
{
    if (index < TR_SUMMARY_FIGURES) {
        fprintf(out, "%s%s", before, tr_summary_styles[index].key);
    } else {
        fprintf(out, "%siacc_%s", before, tr_iacc_styles[index - TR_SUMMARY_FIGURES].key);
    }
}

static void print_heading(FILE *out)
{
    fputs("file,channel,band", out);
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        fprintf(out, ",%s", tr_figure_styles[i].key);
    }
    fputs(",uncertain,reasons", out);
    for (size_t i = 0; i < SINGLES; ++i) {
        print_single_key(out, ",", i);
    }
    fprintf(out, ",sti_rating,summary_uncertain,summary_reasons%s", ROW_END);
}

/* Ends a row. The columns past the `count` figures stay empty. */
static void print_singles(FILE *out, const tr_figure *figures, size_t count, bool rated)
{
    const char *gap = "";
    bool open = false;

    for (size_t i = 0; i < SINGLES; ++i) {
        print_number(out, i < count ? figures[i].value : (double)NAN);
    }
    rated = rated && !isnan(figures[TR_SUMMARY_STI].value);
    fprintf(out, ",%s,", rated ? tr_sti_rating(figures[TR_SUMMARY_STI].value) : "");
    for (size_t i = 0; i < count; ++i) {
        if (figures[i].grade == TR_GRADE_UNCERTAIN) {
            print_single_key(out, gap, i);
            gap = " ";
        }
    }
    fputc(',', out);
    for (size_t i = 0; i < count; ++i) {
        if (*figures[i].reason) {
            print_single_key(out, open ? ". " : "\"", i);
            fputs(": ", out);
            print_escaped(out, figures[i].reason);
            open = true;
        }
    }
    fprintf(out, "%s%s", open ? "\"" : "", ROW_END);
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
}

static void print_channel(FILE *out, const tr_report *report, size_t index)
{
    const tr_channel_analysis *const channel = &report->analysis->channel[index];
    tr_figure singles[SINGLES];

    memcpy(singles, report->channel[index].summary, sizeof report->channel[index].summary);
    memcpy(singles + TR_SUMMARY_FIGURES, report->iacc, sizeof report->iacc);
    print_figures(out, report->name, index, &channel->broadband);
    print_singles(out, singles, tr_report_has_iacc(report) ? SINGLES : TR_SUMMARY_FIGURES, true);
    for (size_t b = 0; b < channel->bands; ++b) {
        print_figures(out, report->name, index, &channel->band[b]);
        print_singles(out, singles, 0, false);
    }
}

static tr_figure statistic_of(const tr_spread *spread, statistic which)
{
    const double values[] = {
        [MEAN] = spread->mean, [DEVIATION] = spread->deviation, [COUNT] = (double)spread->count};

    return (tr_figure){.value = values[which],
                       .grade = which != COUNT && spread->uncertain > 0 ? TR_GRADE_UNCERTAIN
                                                                        : TR_GRADE_GOOD};
}

static void print_statistic(FILE *out, statistic which, const tr_band_survey *band)
{
    bool uncertain[TR_FIGURES];

    fprintf(out, ",%s", STATISTICS[which]);
    print_band(out, band->nominal_hz);
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        const tr_figure figure = statistic_of(&band->figure[i], which);

        print_number(out, figure.value);
        uncertain[i] = figure.grade == TR_GRADE_UNCERTAIN;
    }
    print_uncertain(out, uncertain);
    fputc(',', out);
}

static void print_survey(FILE *out, const tr_survey_report *survey)
{
    for (statistic which = MEAN; which < TR_COUNT(STATISTICS); ++which) {
        tr_figure singles[TR_SUMMARY_FIGURES];

        for (size_t i = 0; i < TR_SUMMARY_FIGURES; ++i) {
            singles[i] = statistic_of(&survey->summary[i], which);
        }
        print_statistic(out, which, &survey->bands.broadband);
        print_singles(out, singles, TR_SUMMARY_FIGURES, which == MEAN);
        for (size_t b = 0; b < survey->bands.bands; ++b) {
            print_statistic(out, which, &survey->bands.band[b]);
            print_singles(out, singles, 0, false);
        }
    }
}

static void print_listing(FILE *out, const tr_listing *listing)
{
    for (size_t index = 0; index < listing->rows; ++index) {
        const tr_listing_row row = tr_listing_row_at(listing, index);

        print_name(out, listing->report->name);
        if (listing->id != TR_DETAIL_DISTORTION) {
            fprintf(out, ",%zu", listing->channel + 1);
        }
        for (size_t i = 0; i < listing->columns; ++i) {
            print_number(out, row.value[i]);
        }
        if (row.doubt) {
            fprintf(out, ",%s,\"", listing->column[listing->graded].key);
            print_escaped(out, row.doubt);
            fputc('"', out);
        } else if (listing->graded) {
            fputs(",,", out);
        }
        fputs(ROW_END, out);
    }
}

static void print_detail(FILE *out, const tr_report *const *reports, size_t count, tr_detail_id id)
{
    const bool by_channel = id != TR_DETAIL_DISTORTION;
    tr_listing listing;

    tr_listing_of(reports[0], 0, id, &listing);
    fputs(by_channel ? "file,channel" : "file", out);
    for (size_t i = 0; i < listing.columns; ++i) {
        fprintf(out, ",%s", listing.column[i].key);
    }
    fprintf(out, "%s%s", listing.graded ? ",uncertain,reasons" : "", ROW_END);
    for (size_t i = 0; i < count; ++i) {
        for (size_t c = 0; c < (by_channel ? reports[i]->analysis->channels : 1); ++c) {
            tr_listing_of(reports[i], c, id, &listing);
            print_listing(out, &listing);
        }
    }
}

void tr_csv_print(FILE *out, const tr_report *const *reports, size_t count,
                  const tr_survey_report *survey)
{
    for (tr_detail_id id = 0; (int)id < TR_DETAILS; ++id) {
        if (reports[0]->details.has[id]) {
            print_detail(out, reports, count, id);
            return;
        }
    }
    print_heading(out);
    for (size_t i = 0; i < count; ++i) {
        for (size_t c = 0; c < reports[i]->analysis->channels; ++c) {
            print_channel(out, reports[i], c);
        }
    }
    if (survey) {
        print_survey(out, survey);
    }
}
