/* Drawing traces on labelled axes. */
#ifndef TR_TUI_PLOT_CHART_H
#define TR_TUI_PLOT_CHART_H

#include "report/trace.h"
#include "tui/draw/page.h"

/* The last row of `area` gets the labels of the horizontal axis. `original` is drawn faintly. */
void tr_chart_draw(tr_page *page, tr_rect area, tr_view view, const tr_trace *current,
                   const tr_trace *original);

#endif
