/* The pages that follow the first, one for each detail of each channel. */
#ifndef TR_REPORT_PLOT_DETAIL_PAGES_H
#define TR_REPORT_PLOT_DETAIL_PAGES_H

#include "report/plot/chart.h"
#include "report/report.h"

typedef struct {
    const tr_report *report;
    const tr_audio *audio;
    size_t channel;
    tr_detail_id id;
    uint32_t colour;
} tr_detail_page;

/* How many rows of panels the decay curves take. */
size_t tr_band_decay_rows(const tr_analysis *analysis);

/* Each fills `area`, which lies under the page's title. */
void tr_draw_band_decays(cairo_t *cr, tr_box area, const tr_detail_page *page);
tr_status tr_draw_modes(cairo_t *cr, tr_box area, const tr_detail_page *page, tr_error *error);
void tr_draw_reflections(cairo_t *cr, tr_box area, const tr_detail_page *page);
void tr_draw_distortion(cairo_t *cr, tr_box area, const tr_detail_page *page);

#endif
