/* What the charts of the responses show, and the parts that draw them. */
#ifndef TR_REPORT_PLOT_PANELS_H
#define TR_REPORT_PLOT_PANELS_H

#include "report/plot/chart.h"
#include "report/study.h"

#include <limits.h>

enum {
    TR_MAX_TRACES = 8, /* further channels or files count only in the means */
    TR_CAPTION_SIZE = 128
};

extern const uint32_t tr_trace_colours[TR_MAX_TRACES];

typedef enum {
    TR_TRACES_CHANNELS,
    TR_TRACES_FILES,
    TR_TRACES_PAIR, /* before, then after */
} tr_trace_kind;

/* One channel, or the channels of one file together. Its times count from its onset. */
typedef struct {
    char name[PATH_MAX];
    uint32_t colour;
    const tr_audio *audio;
    size_t channel; /* or TR_ALL_CHANNELS */
    tr_channel_analysis figures;
    const tr_echoes *echoes;
    tr_decay_curve *curve;
    tr_spectrum spectrum;
} tr_plot_trace;

typedef struct {
    const tr_study *study;
    char subtitle[PATH_MAX];
    tr_trace_kind kind;
    size_t traces; /* at least one */
    tr_plot_trace trace[TR_MAX_TRACES];
    tr_axis time; /* shared by the decay and the spectrogram, so that they line up */
    tr_axis frequency;
} tr_plot_page;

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
void tr_draw_band_times(cairo_t *cr, tr_box cell, const tr_study *study);

#endif
