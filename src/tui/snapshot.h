/* A screen's copy of the session, as app/control/screen_state.h describes it. */
#ifndef TR_TUI_SNAPSHOT_H
#define TR_TUI_SNAPSHOT_H

#include "app/control/json.h"
#include "engine/knobs.h"
#include "tui/draw/widgets.h"
#include "tui/plot.h"

enum {
    TR_DIALS = TR_PRESET_MIX + 1
};

/* A parameter as the screen lists it. Its pointers lead into the state. */
typedef struct {
    size_t node; /* or TR_PRESET, or TR_RIG */
    const json_t *group;
    const char *name; /* as `set` takes it */
    const char *text; /* the value with its unit; a list has none, so that it can be typed back */
    char label[TR_NAME_SIZE];
    bool is_typed;     /* a list or a file */
    bool starts_group; /* each dial is a group, and so is each node */
    tr_param param;
    tr_knob knob;
} tr_screen_control;

/*
 * In the order of the screen: RT, EDT and mix, which have dials and are always there; each node's
 * parameters, the main ones first; the rest of the preset's own; and last, the rig's.
 */
typedef struct {
    tr_screen_control *at;
    int count;
    bool all_keys; /* every key of each node is listed, not only the main ones */
} tr_control_list;

/* Replaces the list. False, with that unchanged, when memory is short. */
bool tr_list_controls(const json_t *state, tr_control_list *list);

/* The control with that name. If that is not listed, the first of the node. */
int tr_control_of(const tr_control_list *list, size_t node, const char *name);

/* What it does and how far it goes, or why it cannot be turned. */
tr_formatted tr_control_explain(const tr_screen_control *control);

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
