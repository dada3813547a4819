#include "files/report/table.h"

#include "base/printable.h"
#include "files/report/figure_text.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    LINE_COLUMNS = 80,
    LABEL_COLUMNS = 10,
    VALUE_COLUMNS = 7, /* a mark follows */
};

typedef struct {
    double value[TR_FIGURES];
    bool uncertain[TR_FIGURES];
} row;

static void print_heading(FILE *out)
{
    fprintf(out, "%-*s", LABEL_COLUMNS - 1, "");
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        fprintf(out, " %*s", VALUE_COLUMNS, tr_figure_styles[i].title);
    }
    fprintf(out, "\n%-*s", LABEL_COLUMNS - 1, "");
    for (size_t i = 0; i < TR_FIGURES; ++i) {
        fprintf(out, " %*s", VALUE_COLUMNS, tr_figure_styles[i].unit);
    }
    fputc('\n', out);
}

static void print_row(FILE *out, unsigned nominal_hz, const row *cells)
{
    char text[TR_FIGURE_TEXT_SIZE];

    fprintf(out, "%*s ", LABEL_COLUMNS - 1, tr_band_text(nominal_hz, text));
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

/* Beside the label, folded between words. */
static void print_remark(FILE *out, const char *label, const char *remark)
{
    const size_t room = LINE_COLUMNS - LABEL_COLUMNS - 1;

    while (*remark) {
        const char *const space = strlen(remark) > room ? memrchr(remark, ' ', room + 1) : NULL;
        const size_t length = space ? (size_t)(space - remark) : strlen(remark);

        fprintf(out, "%*s  %.*s\n", LABEL_COLUMNS - 1, label, (int)length, remark);
        remark += length + (space != NULL);
        label = "";
    }
}

/* `*count` is how many were printed so far. */
static void print_remarks(FILE *out, const tr_band_figures *band, size_t *count)
{
    char name[TR_FIGURE_TEXT_SIZE];
    const char *label = tr_band_text(band->nominal_hz, name);

    for (tr_figure_id id = 0; (int)id < TR_FIGURES; ++id) {
        char remark[TR_REMARK_SIZE];

        if (!tr_figure_remark(band, id, remark)) {
            continue;
        }
        if ((*count)++ == 0) {
            fputs("\nUncertain (?) and missing (-):\n", out);
        }
        print_remark(out, label, remark);
        label = "";
    }
}

static void print_channel(FILE *out, const tr_channel_analysis *channel)
{
    size_t remarks = 0;

    print_heading(out);
    print_figures(out, &channel->broadband);
    for (size_t b = 0; b < channel->bands; ++b) {
        print_figures(out, &channel->band[b]);
    }

    print_remarks(out, &channel->broadband, &remarks);
    for (size_t b = 0; b < channel->bands; ++b) {
        print_remarks(out, &channel->band[b], &remarks);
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
