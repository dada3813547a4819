/* The charts of the details of one channel. */
#ifndef TR_REPORT_PLOT_DETAIL_PAGES_H
#define TR_REPORT_PLOT_DETAIL_PAGES_H

#include "report/plot/chart.h"
#include "report/report.h"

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

#endif
