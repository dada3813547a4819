/* The parameters as the screen lists and names them. */
#ifndef TR_TUI_PLAY_CONTROLS_H
#define TR_TUI_PLAY_CONTROLS_H

#include "app/parameters.h"
#include "app/snapshot.h"

/*
 * Controls are numbered in the order of the screen: RT, EDT and mix, which have dials; each node's
 * parameters; the rest of the preset's own; and last, the rig's.
 */
enum {
    TR_DIALS = TR_PRESET_MIX + 1,
    TR_VALUE_TEXT_SIZE = 256,
};

int tr_control_count(const tr_patch *patch);
tr_param_id tr_control_param(const tr_patch *patch, int control);

tr_knob tr_control_knob(const tr_snapshot *now, tr_param_id id);

/* Each dial is a group, and so is each node. */
bool tr_control_starts_group(const tr_patch *patch, int control);

/* "RT", "Mix", or the key as a preset spells it. */
const char *tr_control_label(const tr_patch *patch, int control);

/* The value with its unit. A list has none, so that it can be typed back. Returns `text`. */
const char *tr_control_text(const tr_snapshot *now, tr_param_id id, char *text, size_t size);

/* What it does and how far it goes, or why it cannot be turned. Returns `text`. */
const char *tr_control_explain(const tr_snapshot *now, tr_param_id id, char text[TR_MESSAGE_SIZE]);

/* The first MIDI controller that drives `target`, or -1. */
int tr_controller_of(const tr_foot_control *foot, const char *target);

#endif
