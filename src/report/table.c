#include "report/table.h"

#include "acoustics/room/sti.h"
#include "base/maths.h"
#include "base/printable.h"
#include "report/listing.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    LINE_COLUMNS = 80,
    INDENT = 2,
    LABEL_COLUMNS = 9,
    VALUE_COLUMNS = 7, /* a mark follows */
    BLOCK_COLUMNS = 7, /* of a listing, beside its first */
    CURVE_ROWS = 16,
};

typedef struct {
    double value[TR_FIGURES];
    bool uncertain[TR_FIGURES];
} row;

static void print_heading(FILE *out)
{
    fprintf(out, "%-*s", LABEL_COLUMNS, "");
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        fprintf(out, " %*s", VALUE_COLUMNS, tr_figure_styles[i].title);
    }
    fprintf(out, "\n%-*s", LABEL_COLUMNS, "");
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        fprintf(out, " %*s", VALUE_COLUMNS, tr_figure_styles[i].unit);
    }
    fputc('\n', out);
}

static void print_row(FILE *out, unsigned nominal_hz, const row *cells)
{
    char text[TR_FIGURE_TEXT_SIZE];

    fprintf(out, "%*s ", LABEL_COLUMNS, tr_band_text(nominal_hz, text));
    for (tr_figure_id id = 0; (int)id < TR_FIGURES; ++id) {
        const char *const gap = id + 1 < TR_FIGURES ? " " : "";

        fprintf(out, "%*s%s", VALUE_COLUMNS, tr_figure_text(id, cells->value[id], text),
                cells->uncertain[id] ? "?" : gap);
    }
    fputc('\n', out);
}

static void print_figures(FILE *out, const tr_band_figures *band)
{
    row cells;

    for (size_t i = 0; i < TR_FIGURES; ++i) {
        cells.value[i] = band->figure[i].value;
        cells.uncertain[i] = band->figure[i].grade == TR_GRADE_UNCERTAIN;
    }
    print_row(out, band->nominal_hz, &cells);
}

/* Indented, and folded between words. */
static void print_folded(FILE *out, const char *text)
{
    for (int indent = INDENT; *text; indent = 2 * INDENT) {
        const size_t columns = (size_t)(LINE_COLUMNS - indent);
        size_t length = strlen(text);

        for (size_t at = columns; length > columns && at > 0; --at) {
            length = text[at] == ' ' ? at : length;
        }
        fprintf(out, "%*s%.*s\n", indent, "", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

/* Row 0 is broadband. */
static const tr_band_figures *band_in_row(const tr_channel_analysis *channel, size_t index)
{
    return index == 0 ? &channel->broadband : &channel->band[index - 1];
}

static bool has_remark(const tr_channel_analysis *channel, size_t index, tr_figure_id id,
                       const char *remark)
{
    char own[TR_REMARK_SIZE];

    return index <= channel->bands && tr_figure_remark(band_in_row(channel, index), id, own) &&
           strcmp(own, remark) == 0;
}

/* Once for a run of bands that share it, as in "63 Hz to 250 Hz, T30: REASON". */
static void print_remark(FILE *out, const tr_channel_analysis *channel, size_t first,
                         tr_figure_id id, const char *remark)
{
    char names[2][TR_FIGURE_TEXT_SIZE];
    char line[2 * TR_REMARK_SIZE];
    size_t last = first;

    while (first > 0 && has_remark(channel, last + 1, id, remark)) {
        ++last;
    }
    tr_band_text(band_in_row(channel, first)->nominal_hz, names[0]);
    tr_band_text(band_in_row(channel, last)->nominal_hz, names[1]);
    snprintf(line, sizeof line, "%s%s%s, %s", names[0], last > first ? " to " : "",
             last > first ? names[1] : "", remark);
    print_folded(out, line);
}

/* As in "STI 0.62? (good)". */
static void print_single(FILE *out, const tr_figure_style *style, double value, bool uncertain)
{
    char text[TR_FIGURE_TEXT_SIZE];

    fprintf(out, "%s %s%s", style->title, tr_styled_text(style, value, text), uncertain ? "?" : "");
    if (*style->unit && !isnan(value)) {
        fprintf(out, " %s", style->unit);
    }
}

static void print_rating(FILE *out, double sti)
{
    if (!isnan(sti)) {
        fprintf(out, " (%s)", tr_sti_rating(sti));
    }
}

static void print_singles(FILE *out, const tr_figure_style *styles, const tr_figure *figures,
                          size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        fputs(i == 0 ? "\n" : "    ", out);
        print_single(out, &styles[i], figures[i].value, figures[i].grade == TR_GRADE_UNCERTAIN);
    }
}

/* `preface` is printed before the first reason, and then emptied. */
static void print_reasons(FILE *out, const tr_figure_style *styles, const tr_figure *figures,
                          size_t count, const char **preface)
{
    for (size_t i = 0; i < count; ++i) {
        char line[TR_REMARK_SIZE];

        if (figures[i].grade != TR_GRADE_GOOD) {
            fputs(*preface, out);
            *preface = "";
            snprintf(line, sizeof line, "%s: %s", styles[i].title, figures[i].reason);
            print_folded(out, line);
        }
    }
}

static void print_channel(FILE *out, const tr_channel_analysis *channel, const tr_figure *summary)
{
    const char *preface = "\nUncertain (?) and missing (-):\n";

    print_heading(out);
    for (size_t index = 0; index <= channel->bands; ++index) {
        print_figures(out, band_in_row(channel, index));
    }
    print_singles(out, tr_summary_styles, summary, TR_SUMMARY_FIGURES);
    print_rating(out, summary[TR_SUMMARY_STI].value);
    fputc('\n', out);

    for (size_t index = 0; index <= channel->bands; ++index) {
        for (tr_figure_id id = 0; (int)id < TR_FIGURES; ++id) {
            char remark[TR_REMARK_SIZE];

            if (tr_figure_remark(band_in_row(channel, index), id, remark) &&
                (index < 2 || !has_remark(channel, index - 1, id, remark))) {
                fputs(preface, out);
                preface = "";
                print_remark(out, channel, index, id, remark);
            }
        }
    }
    print_reasons(out, tr_summary_styles, summary, TR_SUMMARY_FIGURES, &preface);
}

/* The first column, and those from `first` up to `end`. A decay curve has its rows thinned. */
static void print_block(FILE *out, const tr_listing *listing, size_t first, size_t end)
{
    const size_t stride =
        listing->id == TR_DETAIL_DECAYS ? 5 * (1 + listing->rows / 5 / CURVE_ROWS) : 1;

    for (int line = 0; line < 2; ++line) {
        for (size_t i = 0; i < end; i = i == 0 ? first : i + 1) {
            fprintf(out, "%*s", LABEL_COLUMNS,
                    line == 0 ? listing->column[i].title : listing->column[i].unit);
        }
        fputc('\n', out);
    }
    for (size_t index = 0; index < listing->rows; index += stride) {
        const tr_listing_row cells = tr_listing_row_at(listing, index);
        bool marked = false;

        for (size_t i = 0; i < end; i = i == 0 ? first : i + 1) {
            char text[TR_FIGURE_TEXT_SIZE];

            fprintf(out, "%*s", LABEL_COLUMNS - marked,
                    tr_styled_text(&listing->column[i], cells.value[i], text));
            marked = cells.doubt && i == listing->graded;
            fputs(marked ? "?" : "", out);
        }
        fputc('\n', out);
    }
}

/* Each reason once, after the rows that share it, as in "47.5, 130.8 Hz: REASON". */
static void print_doubts(FILE *out, const tr_listing *listing)
{
    for (size_t first = 0; first < listing->rows; ++first) {
        const char *const doubt = tr_listing_row_at(listing, first).doubt;
        char line[TR_MAX_MODES * TR_FIGURE_TEXT_SIZE + TR_REMARK_SIZE];
        char *end = line;

        for (size_t index = 0; doubt && index < listing->rows; ++index) {
            const tr_listing_row cells = tr_listing_row_at(listing, index);
            char text[TR_FIGURE_TEXT_SIZE];

            if (!cells.doubt || strcmp(cells.doubt, doubt) != 0) {
                continue;
            }
            if (index < first) {
                break;
            }
            end = stpcpy(stpcpy(end, end == line ? "" : ", "),
                         tr_styled_text(&listing->column[0], cells.value[0], text));
        }
        if (end > line) {
            snprintf(end, TR_REMARK_SIZE, " %s: %s", listing->column[0].unit, doubt);
            print_folded(out, line);
        }
    }
}

static void print_detail(FILE *out, const tr_report *report, size_t channel, tr_detail_id id)
{
    tr_listing listing;

    if (!report->details.has[id]) {
        return;
    }
    tr_listing_of(report, channel, id, &listing);
    fprintf(out, "\n%s\n", tr_detail_styles[id].title);
    if (listing.rows == 0) {
        print_folded(out, tr_detail_styles[id].if_empty);
        return;
    }

    const size_t blocks = (listing.columns - 2) / BLOCK_COLUMNS + 1;
    const size_t width = (listing.columns - 2) / blocks + 1;

    for (size_t first = 1; first < listing.columns; first += width) {
        fputs(first > 1 ? "\n" : "", out);
        print_block(out, &listing, first, tr_min_size(first + width, listing.columns));
    }
    print_doubts(out, &listing);
}

void tr_table_print(FILE *out, const tr_report *report)
{
    const tr_analysis *const analysis = report->analysis;
    char shown[PATH_MAX];

    fprintf(out, "%s: %.0f Hz, %zu channel%s\n", tr_printable(report->name, shown, sizeof shown),
            analysis->rate_hz, analysis->channels, analysis->channels == 1 ? "" : "s");
    for (size_t c = 0; c < analysis->channels; ++c) {
        fprintf(out, "\nChannel %zu, onset at %.3f s\n", c + 1, analysis->channel[c].onset_s);
        print_channel(out, &analysis->channel[c], report->channel[c].summary);
        for (tr_detail_id id = 0; id < TR_DETAIL_DISTORTION; ++id) {
            print_detail(out, report, c, id);
        }
    }
    if (tr_report_has_iacc(report)) {
        const char *preface = "";

        print_singles(out, tr_iacc_styles, report->iacc, TR_IACC_PARTS);
        fputs("    (if the channels are two ears)\n", out);
        print_reasons(out, tr_iacc_styles, report->iacc, TR_IACC_PARTS, &preface);
    }
    print_detail(out, report, 0, TR_DETAIL_DISTORTION);
    fputs("\nT20 and T30 both estimate RT60, the time that sound takes to fall by 60 dB.\n", out);
}

tr_status tr_table_print_audio(FILE *out, const char *name, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error)
{
    tr_report *report;

    TR_TRY(tr_report_new(name, audio, analysis, (tr_details){0}, &report, error));
    tr_table_print(out, report);
    tr_report_free(report);
    return TR_OK;
}

static bool is_doubtful(const tr_spread *spread, double value, size_t positions)
{
    return !isnan(value) && (spread->uncertain > 0 || spread->count < positions);
}

/* Returns whether any figure was marked. */
static bool print_statistic(FILE *out, const tr_survey_report *report, bool deviation)
{
    const tr_survey *const survey = &report->bands;
    bool marked = false;

    print_heading(out);
    for (size_t b = 0; b <= survey->bands; ++b) {
        const tr_band_survey *const band = b == 0 ? &survey->broadband : &survey->band[b - 1];
        row cells;

        for (size_t i = 0; i < TR_FIGURES; ++i) {
            const tr_spread *const spread = &band->figure[i];

            cells.value[i] = deviation ? spread->deviation : spread->mean;
            cells.uncertain[i] = is_doubtful(spread, cells.value[i], survey->positions);
            marked = marked || cells.uncertain[i];
        }
        print_row(out, band->nominal_hz, &cells);
    }
    for (size_t i = 0; i < TR_SUMMARY_FIGURES; ++i) {
        const tr_spread *const spread = &report->summary[i];
        const double value = deviation ? spread->deviation : spread->mean;
        const bool uncertain = is_doubtful(spread, value, survey->positions);

        fputs(i == 0 ? "\n" : "    ", out);
        print_single(out, &tr_summary_styles[i], value, uncertain);
        marked = marked || uncertain;
    }
    print_rating(out, deviation ? (double)NAN : report->summary[TR_SUMMARY_STI].mean);
    fputc('\n', out);
    return marked;
}

void tr_table_print_survey(FILE *out, const tr_survey_report *survey)
{
    fprintf(out, "Mean of %zu channels in %zu files\n", survey->bands.positions, survey->files);

    const bool marked = print_statistic(out, survey, false);

    fputs("\nSpread (standard deviation)\n", out);
    print_statistic(out, survey, true);
    if (marked) {
        fputs("\n? The figure is uncertain or missing in some of the channels.\n", out);
    }
}
