/* The plot panel. It works out only the view on show, on another thread, and only once. */
#ifndef TR_TUI_PLOT_PLOT_H
#define TR_TUI_PLOT_PLOT_H

#include "base/audio.h"
#include "tui/draw/page.h"
#include "tui/plot/trace.h"

typedef struct tr_plot tr_plot;

/* NULL when memory is short. */
tr_plot *tr_plot_new(void);
void tr_plot_free(tr_plot *plot);

/*
 * Shares both, and either may be NULL. It draws the traces that it has until new ones are ready.
 * `original` is drawn only where it is another response than `current`.
 */
void tr_plot_draw(tr_plot *plot, tr_page *page, tr_rect box, tr_audio *current, tr_audio *original);

/* True once after a drawing that new traces are about to overtake. */
bool tr_plot_take_busy(tr_plot *plot);

void tr_plot_show(tr_plot *plot, tr_view view);

/* To the next view, or the one before. */
void tr_plot_step(tr_plot *plot, bool back);

#endif
