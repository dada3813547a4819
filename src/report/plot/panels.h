/* What the charts of a report show, and the parts that draw them. */
#ifndef TR_REPORT_PLOT_PANELS_H
#define TR_REPORT_PLOT_PANELS_H

#include "report/plot/chart.h"

enum {
    TR_MAX_TRACES = 8, /* further channels or files count only in the means */
    TR_SPECTROGRAM_COLUMNS = 360,
    TR_SPECTROGRAM_ROWS = 240,
    TR_WATERFALL_SLICES = 41,
    TR_WATERFALL_POINTS = 400,
};

extern const uint32_t tr_trace_colours[TR_MAX_TRACES];

typedef enum {
    TR_TRACES_CHANNELS,
    TR_TRACES_FILES,
    TR_TRACES_PAIR, /* before, then after */
} tr_trace_kind;

/* One channel, or the channels of one file together. Its times count from its onset. */
typedef struct {
    tr_formatted name;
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

/* A detail of one channel. */
typedef struct {
    const tr_report *report; /* with its audio */
    size_t channel;
    tr_detail_id id;
    uint32_t colour;
} tr_detail_page;

/* Curve 0 is broadband. */
void tr_draw_band_decay(cairo_t *cr, tr_box cell, const tr_detail_page *page, size_t curve);
tr_status tr_draw_modes(cairo_t *cr, tr_box area, const tr_detail_page *page, tr_error *error);
void tr_draw_reflections(cairo_t *cr, tr_box area, const tr_detail_page *page);
void tr_draw_distortion(cairo_t *cr, tr_box area, const tr_detail_page *page);

/* The key to its markers, or else that there are none. */
void tr_draw_detail_key(tr_chart *chart, const tr_detail_page *page, tr_plot_pen pen,
                        const char *words);

typedef struct {
    double start_s; /* in the audio; may lie outside it */
    double end_s;
    double low_hz;
    double high_hz;
    double window_s; /* of a Hann window */
} tr_spectrogram_view;

typedef struct {
    double power[TR_SPECTROGRAM_ROWS][TR_SPECTROGRAM_COLUMNS]; /* from the lowest frequency up */
    double peak;
} tr_spectrogram;

/* Power over time and logarithmic frequency, of all channels together. */
tr_status tr_spectrogram_measure(const tr_audio *audio, tr_spectrogram_view view,
                                 tr_spectrogram *grid, tr_error *error);

/* The bass's cumulative spectral decay: the spectrum of what is left at later and later times. */
typedef struct {
    double span_s; /* from the first slice, at the onset, to the last */
    double window_s;
    double hz[TR_WATERFALL_POINTS];
    double level_db[TR_WATERFALL_SLICES][TR_WATERFALL_POINTS]; /* a wire starts at 0 dB */
    double top_db;
} tr_waterfall;

tr_status tr_waterfall_measure(const tr_audio *audio, size_t channel, double span_s,
                               tr_waterfall *waterfall, tr_error *error);

/* The whole report of a tr_plot_page. A picture lacks each position's table, and the method. */
tr_drawing tr_draw_document;

#endif
