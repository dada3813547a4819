/* The parameters as the screen lists and names them. */
#ifndef TR_TUI_PLAY_CONTROLS_H
#define TR_TUI_PLAY_CONTROLS_H

#include "app/session/parameters.h"
#include "tui/screen.h"

/*
 * Controls are numbered in the order of the screen: RT, EDT and mix, which have dials; each node's
 * parameters; the rest of the preset's own; and last, the rig's.
 */
enum {
    TR_DIALS = TR_PRESET_MIX + 1,
    TR_VALUE_TEXT_SIZE = 256,
};

typedef struct {
    int count;
    tr_param_id ids[TR_PRESET_PARAMS + TR_MAX_NODES * TR_MAX_VALUES + TR_RIG_PARAMS];
} tr_control_list;

/* Each node's main keys come first. Its others follow if the screen shows all keys. */
void tr_list_controls(const tr_screen *screen, tr_control_list *list);

/* The control of a parameter. If that is not listed, the first of its node. */
int tr_control_of(const tr_control_list *list, tr_param_id id);

tr_knob tr_control_knob(const tr_snapshot *now, tr_param_id id);

/* Each dial is a group, and so is each node. */
bool tr_control_starts_group(const tr_control_list *list, int control);

/* The value with its unit. A list has none, so that it can be typed back. Returns `text`. */
const char *tr_control_text(const tr_snapshot *now, tr_param_id id, char *text, size_t size);

/* What it does and how far it goes, or why it cannot be turned. Returns `text`. */
const char *tr_control_explain(const tr_snapshot *now, tr_param_id id, char text[TR_MESSAGE_SIZE]);

/* The first MIDI controller that drives `target`, or -1. */
int tr_controller_of(const tr_foot_control *foot, const char *target);

#endif
