/* What MIDI messages mean: the mappings and the set list. */
#ifndef TR_APP_MIDI_FOOT_CONTROL_H
#define TR_APP_MIDI_FOOT_CONTROL_H

#include "app/commands/queue.h"
#include "app/midi/mapping.h"

#include <limits.h>

enum {
    TR_MAX_MAPPINGS = 2 * TR_MIDI_NUMBERS
};

typedef enum {
    TR_MIDI_CONTROLLERS,
    TR_MIDI_SET_LIST,
    TR_MIDI_SECTIONS,
} tr_midi_section;

typedef struct {
    char name[PATH_MAX]; /* of a preset or its file; "" for a gap */
} tr_program;

/* Initialise to zero. */
typedef struct {
    tr_mapping mappings[TR_MAX_MAPPINGS];
    size_t mapping_count;
    bool picks_up;                        /* a pedal waits until it passes the present value */
    tr_program set_list[TR_MIDI_NUMBERS]; /* by program number from 0, as far as the count */
    size_t set_list_count;
    bool is_unstored[TR_MIDI_SECTIONS]; /* the file could not take it */
} tr_foot_control;

/* Adds a mapping, in place of one with the same control and target. */
tr_status tr_foot_control_map(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error);

/* The same, and one with no range replaces the others of its control that have none. */
tr_status tr_foot_control_assign(tr_foot_control *foot, const tr_mapping *mapping, tr_error *error);

/* The first mapping of a target, or NULL. */
const tr_mapping *tr_foot_control_find(const tr_foot_control *foot, const char *target);

/* Fills a place of the set list, from 0. With "", it becomes a gap. */
void tr_foot_control_enlist(tr_foot_control *foot, size_t place, const char *name);

/* The place, from 1, that lies `steps` songs after `place`, going round. */
size_t tr_set_list_step(const tr_program *list, size_t count, size_t place, long steps);

/* The name there, or NULL for an empty list. */
const char *tr_set_list_neighbour(const tr_foot_control *foot, size_t place, long steps);

/* Places, from 0, that are to hold a preset; or with "", to be gaps. */
typedef struct {
    bool places[TR_MIDI_NUMBERS];
    char name[TR_NAME_SIZE];
} tr_set_list_change;

typedef enum {
    TR_FOOT_MAP,   /* with `mapping` */
    TR_FOOT_UNMAP, /* this and the next two with `typed` */
    TR_FOOT_PICKUP,
    TR_FOOT_SET_LIST, /* from here on, they are of the set list */
    TR_FOOT_PLACES,   /* with `change` */
} tr_foot_edit_kind;

typedef struct {
    tr_foot_edit_kind kind;
    tr_mapping mapping;
    tr_set_list_change change;
    char typed[TR_LONGEST_COMMAND + 1];
} tr_foot_edit;

/* Starts a task that makes the edit in the file, and then in the session. */
tr_status tr_foot_store(tr_session *session, const tr_foot_edit *edit, tr_error *error);

/* The rest may wait for a disk, and is for any thread. */

tr_status tr_foot_control_apply(tr_foot_control *foot, tr_foot_edit *edit, tr_error *error);

/* Names each song that is missing or broken, or whose response is missing. */
void tr_set_list_check(const tr_foot_control *foot, const tr_notices *notices);

/*
 * `instance` is "" for the one with no name. `foot` starts empty. No file means no mappings.
 * `complaints` hears of each line that is left out.
 */
tr_status tr_midi_file_read(const char *instance, tr_foot_control *foot,
                            const tr_notices *complaints, tr_error *error);

/*
 * Reads the file afresh into `foot`, but for its unstored sections, edits it and writes it, while
 * other instances wait. If only the writing fails, `unstored` says why and the edit stands.
 */
tr_status tr_midi_file_edit(const char *instance, tr_foot_edit *edit, tr_foot_control *foot,
                            tr_error *unstored, tr_error *error);

#endif
