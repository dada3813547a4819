/* What the measuring mode shows. `now` is as app/session/measuring.h describes it. */
#ifndef TR_TUI_MEASURE_VIEW_H
#define TR_TUI_MEASURE_VIEW_H

#include "base/maths.h"
#include "measure/status.h"
#include "tui/panels.h"

static inline tr_measure_phase tr_phase_of(const json_t *now)
{
    return (tr_measure_phase)tr_min_size(tr_json_get_count(now, "phase"), TR_PHASE_STOPPED);
}

/* `chosen` is among the settings. */
void tr_measure_view_draw(const tr_snapshot *session, tr_page *page, tr_rect area, tr_list *chosen);

/* The curve, the table by band, and the notes, once it is done. */
void tr_measure_result_draw(const json_t *now, const tr_plot *plot, tr_page *page, tr_rect area);

/* Warnings first. */
void tr_measure_remarks_draw(const json_t *now, tr_page *page, tr_rect area);

#endif
