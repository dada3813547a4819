/* The sounds in the slots, and those that undo, redo and A/B lead to. */
#ifndef TR_APP_SESSION_HISTORY_H
#define TR_APP_SESSION_HISTORY_H

#include "base/notices.h"
#include "engine/rig.h"
#include "files/preset/catalogue.h"
#include "files/preset/preset_file.h"

enum {
    TR_UNDO_STEPS = 50
};

/* A sound with no patch is an empty place. */
typedef struct {
    tr_patch *patch;
    tr_patch *baseline; /* as it was loaded or saved; it may have other nodes */
    bool has_origin;
    tr_preset_entry origin;
    char real_path[PATH_MAX]; /* of the origin, or "" */
    unsigned id;              /* the same for all edits of one load */
    unsigned side;
    tr_slot slot;
    bool is_only_played; /* nothing but pedals has moved it from its baseline */
    double tempo_bpm;    /* that its delays were last set from, or 0 */
} tr_sound;

/* Tells a sound from all others, also after it has stopped playing. It is never 0. */
static inline unsigned tr_sound_address(const tr_sound *sound)
{
    return 2 * sound->id + sound->side;
}

/* These two wait for a disk, and are for any thread. A sound that cannot be read is left empty. */
void tr_sound_set_origin(tr_sound *sound, const tr_preset_entry *origin);
tr_status tr_sound_read(const char *preset, bool raw, const tr_notices *notices, tr_sound *sound,
                        tr_song_keys *song, tr_error *error);
void tr_sound_clear(tr_sound *sound);

/* Whether an entry of the set list, which may be a gap, stands for its preset. */
bool tr_sound_is_named(const tr_sound *sound, const char *entry);

/* Whether it differs from its baseline, other than by pedals or a hold such as freeze. */
bool tr_sound_is_edited(const tr_sound *sound);

/* Whether it is a preset of the user's own, and edited. */
bool tr_sound_is_unsaved(const tr_sound *sound);

/* Edits with the same `control`, in quick succession, are one step to undo. */
typedef struct {
    tr_param_id control; /* the parameter, or a pedal's number with TR_PEDAL for a node */
    double time_s;       /* NAN for an edit that is a step of its own */
    bool is_hold;        /* no step at all */
} tr_gesture;

#define TR_PEDAL SIZE_MAX
#define TR_LONE_EDIT ((tr_gesture){.time_s = (double)NAN})

/* Undo and redo swap a step with the sound in its slot. */
typedef struct {
    tr_sound sounds[TR_UNDO_STEPS];
    size_t past; /* so many can be undone, and the rest redone */
    size_t count;
} tr_steps;

/* Initialise to zero. Sides A and B each have their own steps, and share the rig. */
typedef struct {
    tr_sound now[TR_SLOTS];            /* in the rig, one with no node stands for none */
    tr_sound before_preview[TR_SLOTS]; /* a trial is no step until it is kept */
    unsigned previewers[TR_SLOTS];     /* the client whose trial that is, or 0 */
    tr_sound other;                    /* the effect of the side that is not playing */
    unsigned side;
    tr_steps steps[2];
    unsigned loads;
    tr_gesture last_edit;
    unsigned song_id; /* of the last sound that set the rig, or 0; UINT_MAX for an earlier run's */
} tr_history;

/* The sound in a slot, or the one before it if it is only on trial. */
const tr_sound *tr_history_kept(const tr_history *history, tr_slot slot);

void tr_history_clear(tr_history *history);

/*
 * These two take what they are given over, even when they fail. The baseline may be NULL, and so
 * may the patch for a slot of the rig. A change of cabinet is no step to undo.
 */
tr_status tr_history_load(tr_history *history, tr_slot slot, tr_sound *sound, unsigned previewer,
                          tr_error *error);
tr_status tr_history_edit(tr_history *history, tr_slot slot, tr_patch *patch, tr_gesture gesture,
                          tr_error *error);

/* A load, undo, redo and compare also end it, without keeping. */
void tr_history_end_preview(tr_history *history, tr_slot slot, bool keep);

/* False when there is no such step. */
bool tr_history_step(tr_history *history, bool back);

/* Swaps A and B. The first B is the sound as it was loaded. */
tr_status tr_history_compare(tr_history *history, tr_error *error);

/* The latest state of the sound with that address, or NULL. */
const tr_sound *tr_history_find(const tr_history *history, unsigned address);

/* All edits of the sound with the address of `saved` are now edits of that preset. */
void tr_history_saved(tr_history *history, const tr_sound *saved);

/* All sounds from the file of `before` are now from that of `after`. */
void tr_history_renamed(tr_history *history, const tr_sound *before, const tr_sound *after);

/* A preset of the user's own whose edits quitting would lose, on either side; or NULL. */
const tr_sound *tr_history_unsaved(const tr_history *history);

#endif
