#include "files/report/table.h"

#include "base/printable.h"
#include "files/report/figure_text.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    LINE_COLUMNS = 80,
    INDENT = 2,
    LABEL_COLUMNS = 9,
    VALUE_COLUMNS = 7, /* a mark follows */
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
        const size_t room = (size_t)(LINE_COLUMNS - indent);
        size_t length = strlen(text);

        for (size_t at = room; length > room && at > 0; --at) {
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

static void print_channel(FILE *out, const tr_channel_analysis *channel)
{
    const char *preface = "\nUncertain (?) and missing (-):\n";

    print_heading(out);
    for (size_t index = 0; index <= channel->bands; ++index) {
        print_figures(out, band_in_row(channel, index));
    }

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
}

void tr_table_print(FILE *out, const char *name, const tr_analysis *analysis)
{
    char shown[PATH_MAX];

    fprintf(out, "%s: %.0f Hz, %zu channel%s\n", tr_printable(name, shown, sizeof shown),
            analysis->rate_hz, analysis->channels, analysis->channels == 1 ? "" : "s");
    for (size_t c = 0; c < analysis->channels; ++c) {
        fprintf(out, "\nChannel %zu, onset at %.3f s\n", c + 1, analysis->channel[c].onset_s);
        print_channel(out, &analysis->channel[c]);
    }
    fputs("\nT20 and T30 both estimate RT60, the time that sound takes to fall by 60 dB.\n", out);
}

tr_status tr_table_print_audio(FILE *out, const char *name, const tr_audio *audio, tr_error *error)
{
    tr_analysis *analysis;

    TR_TRY(tr_analyze(audio, TR_BANDS_OCTAVE, &analysis, error));
    tr_table_print(out, name, analysis);
    tr_analysis_free(analysis);
    return TR_OK;
}

/* Returns whether any figure was marked. */
static bool print_statistic(FILE *out, const tr_survey *survey, bool deviation)
{
    bool marked = false;

    print_heading(out);
    for (size_t b = 0; b <= survey->bands; ++b) {
        const tr_band_survey *const band = b == 0 ? &survey->broadband : &survey->band[b - 1];
        row cells;

        for (size_t i = 0; i < TR_FIGURES; ++i) {
            const tr_spread *const spread = &band->figure[i];

            cells.value[i] = deviation ? spread->deviation : spread->mean;
            cells.uncertain[i] = !isnan(cells.value[i]) &&
                                 (spread->uncertain > 0 || spread->count < survey->positions);
            marked = marked || cells.uncertain[i];
        }
        print_row(out, band->nominal_hz, &cells);
    }
    return marked;
}

void tr_table_print_survey(FILE *out, const tr_survey *survey, size_t files)
{
    fprintf(out, "Mean of %zu channels in %zu files\n", survey->positions, files);

    const bool marked = print_statistic(out, survey, false);

    fputs("\nSpread (standard deviation)\n", out);
    print_statistic(out, survey, true);
    if (marked) {
        fputs("\n? The figure is uncertain or missing in some of the channels.\n", out);
    }
}
