/* The plot panel. It draws the traces that it has until the session has sent newer ones. */
#ifndef TR_TUI_PLOT_PLOT_H
#define TR_TUI_PLOT_PLOT_H

#include "app/control/clients.h"
#include "tui/draw/page.h"

/* All zeros is an empty one. */
typedef struct {
    tr_view view; /* that is asked for */
    bool has_sound;
    tr_view views[TR_CURVES];
    tr_trace traces[TR_CURVES];
} tr_plot;

void tr_plot_take(tr_plot *plot, const tr_record *record);
void tr_plot_draw(const tr_plot *plot, tr_page *page, tr_rect box);

#endif
