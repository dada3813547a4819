/* What MIDI messages mean: the set list, and the target of each controller. */
#ifndef TR_APP_FOOT_CONTROL_H
#define TR_APP_FOOT_CONTROL_H

#include "engine/patch.h"

enum {
    TR_MIDI_NUMBERS = 128
};

/* Start with zeros. */
typedef struct {
    /* A key such as "mix" or "tank.size", or an action such as "tap"; NULL if unused. */
    char *targets[TR_MIDI_NUMBERS];
    char *set_list[TR_MIDI_NUMBERS]; /* presets by program number from 0; there may be gaps */
    size_t set_list_count;
} tr_foot_control;

/* A target that is not a key. */
typedef struct {
    const char *name;
    const char *pressed;  /* the command for a value of 64 or more */
    const char *released; /* and for one below, or NULL */
} tr_foot_action;

/* It ends with a NULL name. */
extern const tr_foot_action tr_foot_actions[];

/* NULL for a key. */
const tr_foot_action *tr_foot_action_named(const char *name);

/* Copies `text`, which may be NULL, into one of the struct's places. */
tr_status tr_foot_control_put(char **place, const char *text, tr_error *error);

tr_status tr_foot_control_copy(tr_foot_control *copy, const tr_foot_control *foot, tr_error *error);
void tr_foot_control_clear(tr_foot_control *foot);

/* From and to midi.ini in the user's folder. No file means no mappings. Clear it after a failure.
 */
tr_status tr_foot_control_read(tr_foot_control *foot, tr_error *error);
tr_status tr_foot_control_write(const tr_foot_control *foot, tr_error *error);

#endif
