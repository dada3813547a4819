/* A screen's copy of the session, as app/control/screen_state.h describes it. */
#ifndef TR_TUI_SNAPSHOT_H
#define TR_TUI_SNAPSHOT_H

#include "app/control/json.h"
#include "tui/draw/widgets.h"
#include "tui/play/controls.h"
#include "tui/plot/plot.h"

/* All zeros is an empty one. */
typedef struct {
    json_t *state;
    json_t *frame;
    const json_t *measuring; /* within the frame, or NULL unless the session is measuring */
    double frame_s;          /* when that came */
    tr_control_list controls;
    tr_plot plot;
    tr_peak_meter inputs[TR_SIDES + 1]; /* the last is for both sides together */
    tr_peak_meter outputs[TR_SIDES + 1];
    tr_peak_meter measured[TR_HOST_MAX_CHANNELS + 1];
} tr_snapshot;

void tr_snapshot_free(tr_snapshot *now);

/* Takes a state, a frame or a trace, and ignores any other record. */
void tr_snapshot_take(tr_snapshot *now, const tr_record *record);

/* The preset's name, or else the sound's. */
const char *tr_snapshot_song(const tr_snapshot *now);

/* The first mapping of a target, or NULL. */
const json_t *tr_snapshot_mapping(const tr_snapshot *now, const char *target);

#endif
