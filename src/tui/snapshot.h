/* A screen's copy of the session, as app/control/screen_state.h describes it. */
#ifndef TR_TUI_SNAPSHOT_H
#define TR_TUI_SNAPSHOT_H

#include "app/control/channel.h"
#include "host/config.h"
#include "tui/draw/gauges.h"
#include "tui/play/controls.h"

typedef struct {
    json_t *state;
    json_t *frame;
    bool all_keys; /* every key of each node is listed, not only the main ones */
    tr_control_list controls;
    tr_peak_meter inputs[TR_SIDES];
    tr_peak_meter outputs[TR_SIDES];
    tr_peak_meter measured[TR_HOST_MAX_CHANNELS];
    double frame_s; /* when the last frame came */
} tr_snapshot;

void tr_snapshot_init(tr_snapshot *now);
void tr_snapshot_free(tr_snapshot *now);

/* Takes a state or a frame. One that cannot be read leaves it as it was. */
void tr_snapshot_take(tr_snapshot *now, const tr_record *record);

/* Null or NULL unless the session is measuring. */
static inline json_t *tr_snapshot_measuring(const tr_snapshot *now)
{
    return json_object_get(now->frame, "measuring");
}

/* The first mapping of a target, or NULL. */
const json_t *tr_snapshot_mapping(const tr_snapshot *now, const char *target);

#endif
