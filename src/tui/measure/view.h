/* What the measuring mode shows. */
#ifndef TR_TUI_MEASURE_VIEW_H
#define TR_TUI_MEASURE_VIEW_H

#include "measure/measurement.h"
#include "tui/screen.h"

typedef struct {
    tr_measure_snapshot now;
    tr_measure_settings settings; /* as they are in use */
    bool has_input;               /* else only the simulated room can be measured */
    tr_list chosen;               /* among the settings */
    tr_peak_meter meters[TR_HOST_MAX_CHANNELS];
} tr_measure_view;

void tr_measure_view_draw(tr_measure_view *view, tr_screen *screen, const tr_screen_layout *layout);

/* The curve, the table by band, and the notes, once it is done. */
void tr_measure_result_draw(const tr_measure_snapshot *result, tr_screen *screen, tr_rect area);

/* All remarks, and why each doubtful figure is so, for the caller to free. It may be NULL. */
char *tr_measure_notes(const tr_measure_snapshot *result);

/* Warnings first. */
void tr_measure_remarks_draw(const tr_measure_snapshot *now, tr_page *page, tr_rect area);

#endif
