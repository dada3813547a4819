/* The plot panel. It draws the traces that it has until the session has sent newer ones. */
#ifndef TR_TUI_PLOT_H
#define TR_TUI_PLOT_H

#include "app/control/clients.h"
#include "tui/draw/text.h"

#include <jansson.h>

/* All zeros is an empty one. */
typedef struct {
    tr_view view; /* that is asked for */
    bool has_sound;
    tr_view views[TR_CURVES];
    tr_trace traces[TR_CURVES];
} tr_plot;

void tr_plot_take(tr_plot *plot, size_t curve, const json_t *sent);
void tr_plot_draw(const tr_plot *plot, tr_page *page, tr_rect box);

/* Traces on labelled axes, of which the lower takes the last row. `original` is drawn faintly. */
void tr_chart_draw(tr_page *page, tr_rect area, tr_view view, const tr_trace *current,
                   const tr_trace *original);

#endif
