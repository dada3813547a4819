/* The parameters as the screen lists and explains them. */
#ifndef TR_TUI_PLAY_CONTROLS_H
#define TR_TUI_PLAY_CONTROLS_H

#include "engine/knobs.h"
#include "tui/draw/text.h"

#include <jansson.h>

enum {
    TR_DIALS = TR_PRESET_MIX + 1
};

/* Its pointers lead into the state that it was read from. */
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

#endif
