#include "report/csv.h"

#include "base/printable.h"
#include "report/listing.h"

#include <string.h>

static const char ROW_END[] = "\r\n";

/* The columns after `reasons`. The last two stand at the end of a row. */
enum {
    IACC = TR_SINGLE_NUMBERS,
    IACC_MEAN = IACC + TR_IACC_PARTS,
    SINGLES = IACC_MEAN + TR_IACC_PARTS
};

/* A remark names them by their keys. */
static const tr_figure_style SINGLE_STYLES[SINGLES] = {
    {"t_mid", .title = "t_mid"},
    {"bass_ratio", .title = "bass_ratio"},
    {"sti", .title = "sti"},
    {"iacc_early", .title = "iacc_early"},
    {"iacc_late", .title = "iacc_late"},
    {"iacc_mid_early", .title = "iacc_mid_early"},
    {"iacc_mid_late", .title = "iacc_mid_late"},
};

/* The rows of one position, or of a statistic of them all. */
typedef struct {
    const char *file; /* NULL for a statistic */
    const char *channel;
    const tr_room_figures *room;
    bool is_rated;
    const tr_iacc *iacc; /* may be NULL */
} row_group;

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

static void print_numbers(FILE *out, const tr_figure *figures, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        fputc(',', out);
        if (isfinite(figures[i].value)) {
            fprintf(out, "%.6g", figures[i].value);
        }
    }
}

static void print_keys(FILE *out, const tr_figure_style *styles, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        fprintf(out, ",%s", styles[i].key);
    }
}

/* Two cells: the keys of the uncertain figures, and the reasons. */
static void print_grades(FILE *out, const tr_figure_style *styles, const tr_figure *figures,
                         size_t count)
{
    const char *gap = "";
    bool open = false;

    fputc(',', out);
    for (size_t i = 0; i < count; ++i) {
        if (figures[i].grade == TR_GRADE_UNCERTAIN) {
            fprintf(out, "%s%s", gap, styles[i].key);
            gap = " ";
        }
    }
    fputc(',', out);
    for (size_t i = 0; i < count; ++i) {
        char remark[TR_REMARK_SIZE];

        if (tr_remark(styles, figures, count, i, remark)) {
            fputs(open ? ". " : "\"", out);
            print_escaped(out, remark);
            open = true;
        }
    }
    fputs(open ? "\"" : "", out);
}

/* Ends a row. A broadband row has every single number, and an octave's has its IACC. */
static void print_singles(FILE *out, row_group group, size_t row)
{
    const bool has_iacc = row == 0 || (group.room->rows == 1 + TR_OCTAVE_BANDS && row > 1 &&
                                       row <= 1 + TR_IACC_OCTAVES);
    tr_figure singles[SINGLES];

    for (size_t i = 0; i < SINGLES; ++i) {
        singles[i] = row == 0 && i < IACC ? group.room->figure[i] : (tr_figure){.value = NAN};
    }
    if (group.iacc && has_iacc) {
        memcpy(singles + IACC, group.iacc->row[row ? row - 1 : 0], sizeof group.iacc->row[0]);
    }
    if (group.iacc && row == 0) {
        memcpy(singles + IACC_MEAN, group.iacc->row[TR_IACC_MEAN], sizeof group.iacc->row[0]);
    }

    const double sti = singles[TR_SUMMARY_STI].value;

    print_numbers(out, singles, IACC_MEAN);
    fprintf(out, ",%s", group.is_rated && !isnan(sti) ? tr_sti_rating(sti) : "");
    print_grades(out, SINGLE_STYLES, singles, SINGLES);
    print_numbers(out, singles + IACC_MEAN, TR_IACC_PARTS);
    fprintf(out, ",%s%s", group.room->uses_t20[row] ? "yes" : "", ROW_END);
}

static void print_group(FILE *out, row_group group)
{
    const tr_listing bands = tr_band_listing(group.room, NULL);

    for (size_t index = 0; index < bands.rows; ++index) {
        const tr_row row = tr_listing_row(&bands, index);

        if (group.file) {
            print_name(out, group.file);
        }
        fprintf(out, ",%s,%s%.0u", group.channel, row.nominal_hz ? "" : "broadband",
                row.nominal_hz);
        print_numbers(out, row.cell, bands.columns);
        print_grades(out, bands.column, row.cell, bands.columns);
        print_singles(out, group, index);
    }
}

static void print_figures(FILE *out, const tr_study *study)
{
    const tr_survey *const survey = &study->now.survey;

    fputs("file,channel,band", out);
    print_keys(out, tr_figure_styles, TR_FIGURES);
    fputs(",uncertain,reasons", out);
    print_keys(out, SINGLE_STYLES, IACC_MEAN);
    fputs(",sti_rating,summary_uncertain,summary_reasons", out);
    print_keys(out, SINGLE_STYLES + IACC_MEAN, TR_IACC_PARTS);
    fprintf(out, ",t20_for_t30%s", ROW_END);

    for (size_t i = 0; i < study->now.files; ++i) {
        const tr_report *const report = study->now.reports[i];

        for (size_t c = 0; c < report->analysis->channels; ++c) {
            const tr_formatted number = tr_format("%zu", report->channel[c].number);

            print_group(out, (row_group){report->name, number.text, &report->channel[c].figures,
                                         true, tr_report_has_iacc(report) ? &report->iacc : NULL});
        }
    }
    if (study->now.files > 1) {
        print_group(out, (row_group){NULL, "mean", &survey->mean, true, NULL});
        print_group(out, (row_group){NULL, "deviation", &survey->deviation, false, NULL});
        print_group(out, (row_group){NULL, "count", &survey->count, false, NULL});
    }
    if (study->before.files > 0) {
        print_group(out, (row_group){NULL, "against", &study->before.survey.mean, true, NULL});
        print_group(out, (row_group){NULL, "change", &study->change, false, NULL});
        print_group(out, (row_group){NULL, "jnd", &study->jnd, false, NULL});
    }
}

static void print_listing(FILE *out, const tr_report *report, size_t channel, tr_detail_id id)
{
    const tr_listing listing = tr_detail_listing(report, channel, id);
    const size_t leading = listing.columns - tr_detail_styles[id].after_grades;

    for (size_t index = 0; index < listing.rows; ++index) {
        const tr_row row = tr_listing_row(&listing, index);

        print_name(out, report->name);
        if (id != TR_DETAIL_DISTORTION) {
            fprintf(out, ",%zu", report->channel[channel].number);
        }
        print_numbers(out, row.cell, leading);
        if (listing.is_graded) {
            print_grades(out, listing.column, row.cell, leading);
        }
        print_numbers(out, row.cell + leading, listing.columns - leading);
        fputs(ROW_END, out);
    }
}

static void print_detail(FILE *out, const tr_study *study, tr_detail_id id)
{
    const size_t files = study->now.files;
    const bool by_channel = id != TR_DETAIL_DISTORTION;
    const tr_listing first = tr_detail_listing(study->now.reports[0], 0, id);
    const size_t leading = first.columns - tr_detail_styles[id].after_grades;

    fputs(by_channel ? "file,channel" : "file", out);
    print_keys(out, first.column, leading);
    fputs(first.is_graded ? ",uncertain,reasons" : "", out);
    print_keys(out, first.column + leading, first.columns - leading);
    fputs(ROW_END, out);
    for (size_t i = 0; i < files + study->before.files; ++i) {
        const tr_report *const report =
            i < files ? study->now.reports[i] : study->before.reports[i - files];

        for (size_t c = 0; c < (by_channel ? report->analysis->channels : 1); ++c) {
            print_listing(out, report, c, id);
        }
    }
}

void tr_csv_print(FILE *out, const tr_study *study)
{
    for (tr_detail_id id = 0; (int)id < TR_DETAILS; ++id) {
        if (study->now.reports[0]->options.wants[id]) {
            print_detail(out, study, id);
            return;
        }
    }
    print_figures(out, study);
}
