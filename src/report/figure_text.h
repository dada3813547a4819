/* The columns of every report: what the figures are called, and how they are written for people. */
#ifndef TR_REPORT_FIGURE_TEXT_H
#define TR_REPORT_FIGURE_TEXT_H

#include "base/format.h"
#include "report/report.h"

enum {
    TR_COLUMN_NAME_SIZE = 16,
    TR_FIGURE_TEXT_SIZE = 32,
    TR_REMARK_SIZE = 2 * TR_REASON_SIZE,
    TR_SINGLE_NUMBERS = TR_SUMMARY_STI + 1, /* the summary figures that no band has */
};

typedef struct {
    char key[TR_COLUMN_NAME_SIZE];   /* in JSON and CSV */
    char title[TR_COLUMN_NAME_SIZE]; /* the rest is for people */
    const char *unit;
    double scale;
    int decimals;
    bool is_decay_time; /* a short one gets one more decimal */
} tr_figure_style;

extern const tr_figure_style tr_figure_styles[TR_FIGURES];
extern const tr_figure_style tr_summary_styles[TR_SUMMARY_FIGURES];
extern const tr_figure_style tr_iacc_styles[TR_IACC_PARTS];

/* Rounded, in the style's unit but without its symbol. NAN gives "-". Returns `text`. */
const char *tr_styled_text(const tr_figure_style *style, double value,
                           char text[TR_FIGURE_TEXT_SIZE]);

static inline const char *tr_figure_text(tr_figure_id id, double value,
                                         char text[TR_FIGURE_TEXT_SIZE])
{
    return tr_styled_text(&tr_figure_styles[id], value, text);
}

/* With its mark, unit and rating, as in "2.31? s" and "0.62 (good)". */
tr_formatted tr_summary_text(const tr_room_figures *room, tr_summary_id id, bool rated);

/* "Broadband" for 0, else as in "63 Hz" and "1.25 kHz". Returns `text`. */
const char *tr_band_text(unsigned nominal_hz, char text[TR_FIGURE_TEXT_SIZE]);

/*
 * As in "T20, T30: REASON", for those of `count` figures that share the reason of figure `index`.
 * NULL if it has none, or if an earlier figure has the same. Otherwise returns `text`.
 */
const char *tr_remark(const tr_figure_style *styles, const tr_figure *figures, size_t count,
                      size_t index, char text[TR_REMARK_SIZE]);

static inline const char *tr_figure_remark(const tr_band_figures *band, tr_figure_id id,
                                           char text[TR_REMARK_SIZE])
{
    return tr_remark(tr_figure_styles, band->figure, TR_FIGURES, id, text);
}

/* Says where T20 stands in for T30 in a single number, or is empty. */
tr_formatted tr_t20_note(const tr_room_figures *room);

/* What the mark on a change means. */
extern const char tr_jnd_note[];

#endif
