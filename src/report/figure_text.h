/* What the figures of an analysis are called, and how they are written for people. */
#ifndef TR_REPORT_FIGURE_TEXT_H
#define TR_REPORT_FIGURE_TEXT_H

#include "report/report.h"

#include <stddef.h>

enum {
    TR_FIGURE_TEXT_SIZE = 32,
    TR_REMARK_SIZE = 2 * TR_REASON_SIZE,
};

typedef struct {
    const char *key;   /* in JSON and CSV */
    const char *title; /* the rest is for people */
    const char *unit;
    double scale;
    int decimals;
} tr_figure_style;

extern const tr_figure_style tr_figure_styles[TR_FIGURES];
extern const tr_figure_style tr_summary_styles[TR_SUMMARY_FIGURES];
extern const tr_figure_style tr_iacc_styles[TR_IACC_PARTS];

/* Rounded, in the style's unit but without its symbol. NAN gives "-". Returns `text`. */
const char *tr_styled_text(const tr_figure_style *style, double value,
                           char text[TR_FIGURE_TEXT_SIZE]);

/* The same for a figure of a band. A short decay time gets one more decimal. */
const char *tr_figure_text(tr_figure_id id, double value, char text[TR_FIGURE_TEXT_SIZE]);

/* "Broadband" for 0, else as in "63 Hz" and "1.25 kHz". Returns `text`. */
const char *tr_band_text(unsigned nominal_hz, char text[TR_FIGURE_TEXT_SIZE]);

/*
 * As in "T20, T30: REASON", for the figures that share the reason of figure `id`. NULL if it has
 * none, or if an earlier figure has the same. Otherwise returns `text`.
 */
const char *tr_figure_remark(const tr_band_figures *band, tr_figure_id id,
                             char text[TR_REMARK_SIZE]);

#endif
