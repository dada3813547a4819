/* What MIDI messages mean: the mappings and the set list. */
#ifndef TR_APP_MIDI_FOOT_CONTROL_H
#define TR_APP_MIDI_FOOT_CONTROL_H

#include "app/midi/mapping.h"

enum {
    TR_MAX_MAPPINGS = 2 * TR_MIDI_NUMBERS
};

/* Initialise to zero. */
typedef struct {
    tr_mapping mappings[TR_MAX_MAPPINGS];
    size_t mapping_count;
    bool picks_up;                   /* a pedal waits until it passes the present value */
    char *set_list[TR_MIDI_NUMBERS]; /* presets by program number from 0; there may be gaps */
    size_t set_list_count;
} tr_foot_control;

/* Adds a mapping, in place of one with the same control and target. */
tr_status tr_foot_control_map(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error);

/* The same, and one with no range replaces the others of its control that have none. */
tr_status tr_foot_control_assign(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error);

/* Removes the mappings of a control, of a target or of both: NULL is any. Returns how many. */
size_t tr_foot_control_unmap(tr_foot_control *foot, const tr_midi_control *control,
                             const char *target);

/* The first mapping of a target, or NULL. */
const tr_mapping *tr_foot_control_find(const tr_foot_control *foot, const char *target);

/* Copies `name` to a place of the set list, from 0. */
tr_status tr_foot_control_enlist(tr_foot_control *foot, size_t place, const char *name,
                                 tr_error *error);

/* Empties the set list, which is all that needs freeing. */
void tr_foot_control_clear_set_list(tr_foot_control *foot);

#endif
