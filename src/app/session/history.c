#include "app/session/history.h"

#include "engine/ir.h"

#include <math.h>
#include <string.h>

static const double JOIN_S = 1.0;
static const double MOST_SAMPLES_KEPT = 64e6; /* in the responses that only undo still needs */

static void clear_sound(tr_sound *sound)
{
    tr_patch_free(sound->patch);
    tr_patch_free(sound->baseline);
    *sound = (tr_sound){0};
}

static void clear_stack(tr_sound_stack *stack)
{
    while (stack->count > 0) {
        clear_sound(&stack->sounds[--stack->count]);
    }
}

void tr_history_clear(tr_history *history)
{
    clear_sound(&history->now);
    clear_sound(&history->other);
    clear_sound(&history->before_audition);
    clear_stack(&history->past);
    clear_stack(&history->future);
}

static bool holds_ir(const tr_patch *patch, const tr_ir *room)
{
    bool holds = false;

    for (size_t node = 0; node < patch->node_count; ++node) {
        holds |= patch->nodes[node].ir == room;
    }
    return holds;
}

static double samples_kept(const tr_sound_stack *stack)
{
    double samples = 0.0;

    for (size_t i = 1; i < stack->count; ++i) {
        const tr_patch *const patch = stack->sounds[i - 1].patch;

        for (size_t node = 0; node < patch->node_count; ++node) {
            const tr_ir *const room = patch->nodes[node].ir;

            if (room && !holds_ir(stack->sounds[i].patch, room)) {
                samples += (double)(room->audio->frames * room->audio->channels);
            }
        }
    }
    return samples;
}

/* Moves the sound, and lets go of a hold: coming back to a frozen sound would bring silence. */
static tr_sound put_away(tr_sound *sound)
{
    const tr_sound moved = *sound;

    tr_patch_release_holds(moved.patch);
    *sound = (tr_sound){0};
    return moved;
}

static void push(tr_sound_stack *stack, tr_sound *sound)
{
    while (stack->count == TR_UNDO_STEPS || samples_kept(stack) > MOST_SAMPLES_KEPT) {
        clear_sound(&stack->sounds[0]);
        memmove(stack->sounds, stack->sounds + 1, --stack->count * sizeof(tr_sound));
    }
    stack->sounds[stack->count++] = put_away(sound);
}

static void move_on(tr_history *history, const tr_sound *next, bool joins)
{
    if (history->auditioning && !history->before_audition.patch) {
        history->before_audition = put_away(&history->now);
    } else if (history->auditioning || joins || !history->now.patch) {
        clear_sound(&history->now);
    } else {
        push(&history->past, &history->now);
        clear_stack(&history->future);
    }
    history->now = *next;
    history->last_edit_s = -HUGE_VAL;
}

tr_status tr_history_load(tr_history *history, tr_patch *patch, tr_patch *baseline,
                          const tr_preset_entry *origin, tr_error *error)
{
    tr_sound next = {patch, baseline ? baseline : tr_patch_copy(patch),
                     .has_origin = origin != NULL, .id = ++history->loads};

    if (!next.baseline) {
        clear_sound(&next);
        return tr_fail_memory(error);
    }
    if (origin) {
        next.origin = *origin;
    }
    move_on(history, &next, false);
    return TR_OK;
}

static bool joins_last_edit(const tr_history *history, tr_param_id id, double time_s)
{
    const bool same = id.node == history->last_param.node && id.index == history->last_param.index;

    return same && time_s - history->last_edit_s < JOIN_S;
}

static tr_status replace_patch(tr_history *history, tr_patch *patch, bool joins, tr_error *error)
{
    tr_sound next = history->now;

    /* A new graph starts empty, and frozen it would stay so. */
    if (!tr_patches_agree(patch, history->now.patch, TR_CHANGES(TR_CHANGE_REBUILD))) {
        tr_patch_release_holds(patch);
    }
    next.patch = patch;
    next.baseline = tr_patch_copy(history->now.baseline);
    if (!next.baseline) {
        clear_sound(&next);
        return tr_fail_memory(error);
    }
    move_on(history, &next, joins);
    return TR_OK;
}

tr_status tr_history_rewire(tr_history *history, tr_patch *patch, tr_error *error)
{
    return replace_patch(history, patch, false, error);
}

tr_status tr_history_edit(tr_history *history, tr_patch *patch, tr_param_id id, double time_s,
                          tr_error *error)
{
    const bool is_hold = tr_patch_param(patch, id)->change == TR_CHANGE_HOLD;

    TR_TRY(replace_patch(history, patch, is_hold || joins_last_edit(history, id, time_s), error));
    history->last_param = id;
    history->last_edit_s = time_s;
    return TR_OK;
}

tr_status tr_history_turn(tr_history *history, tr_param_id id, double value, double time_s,
                          tr_error *error)
{
    if (!joins_last_edit(history, id, time_s)) {
        tr_patch *const copy = tr_patch_copy(history->now.patch);

        TR_TRY(copy ? tr_history_edit(history, copy, id, time_s, error) : tr_fail_memory(error));
    }
    tr_patch_set_number(history->now.patch, id, value);
    history->last_edit_s = time_s;
    return TR_OK;
}

/* Other edits of the same load are now edits of the saved preset. */
static void rebase(tr_sound *sound, unsigned id, const tr_patch *saved,
                   const tr_preset_entry *origin)
{
    tr_patch *const baseline = sound->patch && sound->id == id ? tr_patch_copy(saved) : NULL;

    if (baseline) {
        tr_patch_free(sound->baseline);
        sound->baseline = baseline;
        sound->origin = *origin;
        sound->has_origin = true;
        memcpy(sound->patch->name, saved->name, sizeof saved->name);
    }
}

void tr_history_saved(tr_history *history, tr_patch *saved, const tr_preset_entry *origin)
{
    const unsigned id = history->now.id;

    for (size_t i = 0; i < history->past.count; ++i) {
        rebase(&history->past.sounds[i], id, saved, origin);
    }
    for (size_t i = 0; i < history->future.count; ++i) {
        rebase(&history->future.sounds[i], id, saved, origin);
    }
    rebase(&history->now, id, saved, origin);
    history->last_edit_s = -HUGE_VAL;
    tr_patch_free(saved);
}

static bool step(tr_history *history, tr_sound_stack *from, tr_sound_stack *to)
{
    if (from->count == 0) {
        return false;
    }
    push(to, &history->now);
    history->now = from->sounds[--from->count];
    history->last_edit_s = -HUGE_VAL;
    return true;
}

bool tr_history_undo(tr_history *history)
{
    return step(history, &history->past, &history->future);
}

bool tr_history_redo(tr_history *history)
{
    return step(history, &history->future, &history->past);
}

tr_status tr_history_compare(tr_history *history, tr_error *error)
{
    tr_sound next = history->other;

    if (!next.patch) {
        next = history->now;
        next.tempo_bpm = 0.0;
        next.patch = tr_patch_copy(history->now.baseline);
        next.baseline = tr_patch_copy(history->now.baseline);
    }
    if (!next.patch || !next.baseline) {
        clear_sound(&next);
        return tr_fail_memory(error);
    }
    history->other = put_away(&history->now);
    history->now = next;
    history->comparing = !history->comparing;
    history->last_edit_s = -HUGE_VAL;
    return TR_OK;
}

void tr_history_audition_begin(tr_history *history)
{
    history->auditioning = true;
}

void tr_history_audition_end(tr_history *history, bool keep)
{
    history->auditioning = false;
    if (!history->before_audition.patch) {
        return;
    }
    if (keep) {
        push(&history->past, &history->before_audition);
        clear_stack(&history->future);
    } else {
        clear_sound(&history->now);
        history->now = put_away(&history->before_audition);
    }
}

bool tr_sound_is_edited(const tr_sound *sound)
{
    return sound->patch && !tr_patches_agree(sound->patch, sound->baseline,
                                             TR_ALL_CHANGES & ~TR_CHANGES(TR_CHANGE_HOLD));
}

bool tr_sound_is_unsaved(const tr_sound *sound)
{
    return sound->has_origin && !sound->origin.shipped && tr_sound_is_edited(sound);
}

bool tr_history_has_unsaved(const tr_history *history)
{
    return tr_sound_is_unsaved(&history->now) || tr_sound_is_unsaved(&history->other);
}
