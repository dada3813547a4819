/* What the first page of a plot shows, and the parts that draw it. */
#ifndef TR_REPORT_PLOT_PANELS_H
#define TR_REPORT_PLOT_PANELS_H

#include "report/plot/chart.h"
#include "report/report.h"
#include "report/spectrum.h"

enum {
    TR_MAX_TRACES = 8, /* further channels or files count only in the means */
    TR_CAPTION_SIZE = 128
};

typedef enum {
    TR_TRACES_CHANNELS,
    TR_TRACES_FILES,
    TR_TRACES_RESHAPING, /* the original, then the result */
} tr_trace_kind;

/* One channel, or the channels of one file together. Its times count from its onset. */
typedef struct {
    const char *name;
    uint32_t colour;
    const tr_audio *audio;
    size_t channel; /* or TR_ALL_CHANNELS */
    tr_channel_analysis figures;
    tr_decay_curve *curve;
    tr_spectrum spectrum;
} tr_plot_trace;

typedef struct {
    const char *title;
    char subtitle[TR_CAPTION_SIZE];
    tr_trace_kind kind;
    size_t traces; /* at least one */
    tr_plot_trace trace[TR_MAX_TRACES];
    char channel_names[TR_MAX_TRACES][TR_CAPTION_SIZE];
    const tr_survey_report *survey; /* of every channel of every file; NULL for a reshaping */
    const tr_spectrum *mean;        /* of the same, for several files; else NULL */
    const tr_figure *iacc;          /* for one file of two channels; else NULL */
    tr_axis time; /* shared by the decay and the spectrogram, so that they line up */
    tr_axis frequency;
} tr_plot_page;

void tr_draw_page_title(cairo_t *cr, tr_box cell, const char *title, const char *subtitle);

/* The title, the broadband figures as the key to the colours, and a line of single numbers. */
double tr_heading_height(const tr_plot_page *page);
void tr_draw_heading(cairo_t *cr, tr_box cell, const tr_plot_page *page);

/* The time axis that shows every trace's decay. */
tr_axis tr_time_axis(const tr_plot_page *page);

/* The line that gave a decay time which is not missing. */
tr_plot_pen tr_fit_pen(tr_figure_id id);
void tr_draw_fit(const tr_chart *chart, const tr_band_figures *figures, tr_figure_id id);

void tr_draw_waveform(cairo_t *cr, tr_box cell, const tr_plot_page *page);
void tr_draw_decay(cairo_t *cr, tr_box cell, const tr_plot_page *page);
void tr_draw_magnitude(cairo_t *cr, tr_box cell, const tr_plot_page *page);
void tr_draw_group_delay(cairo_t *cr, tr_box cell, const tr_plot_page *page);
tr_status tr_draw_spectrogram(cairo_t *cr, tr_box cell, const tr_plot_page *page, tr_error *error);
void tr_draw_band_times(cairo_t *cr, tr_box cell, const tr_plot_page *page);

#endif
