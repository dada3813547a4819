/* The sound being played, and those that undo, redo and A/B lead to. */
#ifndef TR_APP_SESSION_SESSION_HISTORY_H
#define TR_APP_SESSION_SESSION_HISTORY_H

#include "files/preset/catalogue.h"

enum {
    TR_UNDO_STEPS = 50
};

/* A sound with no patch is an empty place. */
typedef struct {
    tr_patch *patch;
    tr_patch *baseline; /* as it was loaded or saved; it may have other nodes */
    tr_preset_entry origin;
    bool has_origin;
    unsigned id;      /* the same for all edits of one load */
    double tempo_bpm; /* that its delays were last set from, or 0 */
} tr_sound;

typedef struct {
    tr_sound sounds[TR_UNDO_STEPS];
    size_t count;
} tr_sound_stack;

/* Initialise to zero. */
typedef struct {
    tr_sound now;
    tr_sound_stack past;
    tr_sound_stack future;
    tr_sound other; /* the side of the comparison that is not playing */
    bool comparing;
    tr_sound before_audition;
    bool auditioning;

    unsigned loads;
    tr_param_id last_param; /* of the edit that the next may join */
    double last_edit_s;
} tr_history;

void tr_history_clear(tr_history *history);

/* These take the patches over, even when they fail. `baseline` and `origin` may be NULL. */
tr_status tr_history_load(tr_history *history, tr_patch *patch, tr_patch *baseline,
                          const tr_preset_entry *origin, tr_error *error);

/* Edits of one parameter in quick succession are one step. */
tr_status tr_history_edit(tr_history *history, tr_patch *patch, tr_param_id id, double time_s,
                          tr_error *error);

/* The same for a number that needs no new graph. Only the first turn of a step copies the patch. */
tr_status tr_history_turn(tr_history *history, tr_param_id id, double value, double time_s,
                          tr_error *error);

/* A node was added or removed. It takes the patch over, and is always a step of its own. */
tr_status tr_history_rewire(tr_history *history, tr_patch *patch, tr_error *error);

/* The sound is now that preset, whose file holds `saved`. */
void tr_history_saved(tr_history *history, tr_patch *saved, const tr_preset_entry *origin);

/* False when there is no such step. */
bool tr_history_undo(tr_history *history);
bool tr_history_redo(tr_history *history);

/* Swaps A and B. The first B is the sound as it was loaded. */
tr_status tr_history_compare(tr_history *history, tr_error *error);

/* See tr_session_audition_begin. */
void tr_history_audition_begin(tr_history *history);
void tr_history_audition_end(tr_history *history, bool keep);

/* Whether it differs from its baseline in more than a hold such as freeze. */
bool tr_sound_is_edited(const tr_sound *sound);

/* Whether it is a preset of the user's own, and edited. */
bool tr_sound_is_unsaved(const tr_sound *sound);

/* Whether quitting would lose edits to a preset of the user's own, on either side. */
bool tr_history_has_unsaved(const tr_history *history);

#endif
