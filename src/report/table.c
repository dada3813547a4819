#include "report/table.h"

#include "base/maths.h"
#include "base/printable.h"
#include "report/listing.h"

#include <string.h>

enum {
    LINE_COLUMNS = 80,
    INDENT = 2,
    LABEL_COLUMNS = 9,
    VALUE_COLUMNS = 8,
    BLOCK_COLUMNS = 7, /* of the decay curves, beside their time */
    CURVE_ROWS = 16,
};

/* Folded between words. */
static void print_folded(FILE *out, int first_indent, const char *text)
{
    for (int indent = first_indent; *text; indent = 2 * first_indent) {
        const size_t columns = (size_t)(LINE_COLUMNS - indent);
        size_t length = strlen(text);

        for (size_t at = columns; length > columns && at > 0; --at) {
            length = text[at] == ' ' ? at : length;
        }
        fprintf(out, "%*s%.*s\n", indent, "", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

static int width_of(const tr_listing *listing, size_t column)
{
    return (int)tr_max_size(listing->is_labelled ? VALUE_COLUMNS : LABEL_COLUMNS,
                            strlen(listing->column[column].title) + 1);
}

/* The first column, and those from `first` up to `end`, of every `stride` rows. */
static void print_block(FILE *out, const tr_listing *listing, size_t first, size_t end,
                        size_t stride)
{
    for (int line = 0; line < 2; ++line) {
        fprintf(out, "%*s", listing->is_labelled ? LABEL_COLUMNS : 0, "");
        for (size_t i = 0; i < end; i = i == 0 ? first : i + 1) {
            fprintf(out, "%*s", width_of(listing, i),
                    line == 0 ? listing->column[i].title : listing->column[i].unit);
        }
        fputc('\n', out);
    }
    for (size_t index = 0; index < listing->rows; index += stride) {
        const tr_row row = tr_listing_row(listing, index);
        const char *marks = "";

        if (listing->is_labelled) {
            fprintf(out, "%*s", LABEL_COLUMNS, row.label);
        }
        for (size_t i = 0; i < end; i = i == 0 ? first : i + 1) {
            const int width = width_of(listing, i) - (int)strlen(marks);
            char text[TR_FIGURE_TEXT_SIZE];

            marks = tr_cell_text(listing, &row, i, text);
            fprintf(out, "%*s%s", width, text, marks);
        }
        fputc('\n', out);
    }
}

static void print_listing(FILE *out, tr_listing listing)
{
    print_block(out, &listing, 1, listing.columns, 1);
}

static void print_remarks(FILE *out, tr_listing listing)
{
    char remark[TR_LISTING_REMARK_SIZE];

    for (size_t cursor = 0; tr_next_remark(&listing, &cursor, remark);) {
        print_folded(out, INDENT, remark);
    }
}

static tr_formatted shown(const char *text)
{
    tr_formatted words;

    tr_printable(text, words.text, sizeof words.text);
    return words;
}

/* The bands and the single numbers. A spread is not rated. */
static void print_figures(FILE *out, const tr_room_figures *room, bool is_spread)
{
    print_listing(out, tr_band_listing(room, NULL));
    for (tr_summary_id id = 0; (int)id < TR_SINGLE_NUMBERS; ++id) {
        fprintf(out, "%s%s %s", id == 0 ? "\n" : "    ", tr_summary_styles[id].title,
                tr_summary_text(room, id, !is_spread).text);
    }
    fputc('\n', out);
    print_folded(out, 0, is_spread ? "" : tr_t20_note(room).text);
}

static void print_reasons(FILE *out, const tr_room_figures *room)
{
    bool any = false;
    char remark[TR_REMARK_SIZE];

    for (size_t i = 0; i < tr_row_start(room->rows); ++i) {
        any |= (i < TR_SINGLE_NUMBERS || i >= tr_row_start(0)) && *room->figure[i].reason;
    }
    fputs(any ? "\nUncertain (?) and missing (-):\n" : "", out);
    print_remarks(out, tr_band_listing(room, NULL));
    for (size_t id = 0; id < TR_SINGLE_NUMBERS; ++id) {
        if (tr_remark(tr_summary_styles, room->figure, TR_SINGLE_NUMBERS, id, remark)) {
            print_folded(out, INDENT, remark);
        }
    }
}

/* Wide listings are split, and decay curves have their rows thinned. */
static void print_detail(FILE *out, const tr_report *report, size_t channel, tr_detail_id id)
{
    if (!report->options.wants[id] &&
        (id != TR_DETAIL_ECHOES || report->channel[channel].echoes.count == 0)) {
        return;
    }

    const tr_listing listing = tr_detail_listing(report, channel, id);
    const size_t stride = id == TR_DETAIL_DECAYS ? 5 * (1 + listing.rows / 5 / CURVE_ROWS) : 1;
    const size_t blocks = (listing.columns - 2) / BLOCK_COLUMNS + 1;
    const size_t width = (listing.columns - 2) / blocks + 1;

    fprintf(out, "\n%s\n", tr_detail_styles[id].title);
    if (listing.rows == 0) {
        print_folded(out, INDENT, tr_detail_styles[id].if_empty);
        return;
    }
    for (size_t first = 1; first < listing.columns; first += width) {
        fputs(first > 1 ? "\n" : "", out);
        print_block(out, &listing, first, tr_min_size(first + width, listing.columns), stride);
    }
    print_remarks(out, listing);
}

void tr_table_print(FILE *out, const tr_report *report)
{
    const tr_analysis *const analysis = report->analysis;

    fprintf(out, "%s: %.0f Hz, %zu channel%s\n", shown(report->name).text, analysis->rate_hz,
            analysis->channels, analysis->channels == 1 ? "" : "s");
    for (size_t c = 0; c < analysis->channels; ++c) {
        fprintf(out, "\nChannel %zu, onset at %.3f s\n", report->channel[c].number,
                analysis->channel[c].onset_s);
        print_figures(out, &report->channel[c].figures, false);
        print_reasons(out, &report->channel[c].figures);
        for (tr_detail_id id = 0; id < TR_DETAIL_DISTORTION; ++id) {
            print_detail(out, report, c, id);
        }
    }
    if (tr_report_has_iacc(report)) {
        fputs("\nIf the channels are two ears\n", out);
        print_listing(out, tr_iacc_listing(report));
        print_remarks(out, tr_iacc_listing(report));
    }
    print_detail(out, report, 0, TR_DETAIL_DISTORTION);
    fputs("\nT20 and T30 both estimate RT60, the time that sound takes to fall by 60 dB.\n", out);
    print_folded(out, 0, report->options.levels_note);
}

tr_status tr_table_print_audio(FILE *out, const char *name, const tr_audio *audio,
                               const tr_analysis *analysis, tr_error *error)
{
    tr_report *report;

    TR_TRY(tr_report_new(name, audio, analysis, &(tr_report_options){0}, &report, error));
    tr_table_print(out, report);
    tr_report_free(report);
    return TR_OK;
}

static void print_survey(FILE *out, const tr_room_state *state)
{
    const tr_survey *const survey = &state->survey;
    bool marked = false;

    fprintf(out, "\nMean of %zu channels in %zu files\n", survey->positions, state->files);
    print_figures(out, &survey->mean, false);
    fputs("\nSpread (standard deviation)\n", out);
    print_figures(out, &survey->deviation, true);
    for (size_t i = 0; i < tr_row_start(survey->mean.rows); ++i) {
        marked = marked || survey->mean.figure[i].grade == TR_GRADE_UNCERTAIN;
    }
    fputs(marked ? "\n? The figure is uncertain or missing in some of the channels.\n" : "", out);
}

static void print_change(FILE *out, const tr_study *study)
{
    const tr_room_state *const before = &study->before;

    for (size_t i = 0; i < before->files; ++i) {
        for (size_t c = 0; c < before->reports[i]->analysis->channels; ++c) {
            if (before->reports[i]->channel[c].echoes.count > 0) {
                fprintf(out, "\nEchoes before, in %s\n",
                        shown(tr_position_name(before, before->reports[i], c).text).text);
                print_listing(out, tr_detail_listing(before->reports[i], c, TR_DETAIL_ECHOES));
            }
        }
    }
    fprintf(out, before->files > 1 ? "\nChange from %s and %zu more\n" : "\nChange from %s\n",
            shown(before->reports[0]->name).text, before->files - 1);
    print_listing(out, tr_band_listing(&study->change, &study->jnd));
    fputs("\nSingle numbers; EDT, C50, C80, D50 and Ts are means of 500 Hz and 1 kHz\n", out);
    print_listing(out, tr_change_listing(study));
    fputc('\n', out);
    print_folded(out, 0, tr_t20_note(&study->change).text);
    print_folded(out, 0, tr_jnd_note);
}

void tr_table_print_study(FILE *out, const tr_study *study)
{
    if (study->title) {
        fprintf(out, "%s\n\n", shown(study->title).text);
    }
    for (size_t i = 0; i < study->now.files; ++i) {
        fputs(i > 0 ? "\n" : "", out);
        tr_table_print(out, study->now.reports[i]);
    }
    if (study->now.files > 1) {
        print_survey(out, &study->now);
    }
    if (study->before.files > 0) {
        print_change(out, study);
    }
}
