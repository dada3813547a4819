#include "app/session/history.h"

#include "base/maths.h"
#include "base/names.h"
#include "engine/ir.h"
#include "files/preset/edit.h"

#include <stdlib.h>
#include <string.h>

static const double JOIN_S = 1.0;
static const double MOST_SAMPLES_KEPT = 64e6; /* in the responses that only undo still needs */

void tr_sound_set_origin(tr_sound *sound, const tr_preset_entry *origin)
{
    sound->has_origin = true;
    sound->origin = *origin;
    if (!realpath(origin->path, sound->real_path)) {
        *sound->real_path = '\0';
    }
}

tr_status tr_sound_read(const char *preset, bool raw, const tr_notices *notices, tr_sound *sound,
                        tr_song_keys *song, tr_error *error)
{
    tr_preset_entry origin;

    TR_TRY(tr_catalogue_find(preset, &origin, error));
    TR_TRY(tr_preset_read_song(origin.path, &sound->patch, song, error));
    tr_sound_set_origin(sound, &origin);
    if (raw) {
        tr_patch_set_number(sound->patch, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, 1.0);
    }
    return tr_edit_finish(sound->patch, notices, error);
}

void tr_sound_clear(tr_sound *sound)
{
    tr_patch_free(sound->patch);
    tr_patch_free(sound->baseline);
    *sound = (tr_sound){0};
}

static void clear_stack(tr_sound_stack *stack)
{
    while (stack->count > 0) {
        tr_sound_clear(&stack->sounds[--stack->count]);
    }
}

void tr_history_clear(tr_history *history)
{
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_sound_clear(&history->before_preview[slot]);
        tr_sound_clear(tr_history_in(history, slot));
    }
    for (size_t side = 0; side < TR_COUNT(history->sides); ++side) {
        tr_sound_clear(&history->sides[side].now);
        clear_stack(&history->sides[side].past);
        clear_stack(&history->sides[side].future);
    }
}

const tr_sound *tr_history_kept(const tr_history *history, tr_slot slot)
{
    if (history->before_preview[slot].patch) {
        return &history->before_preview[slot];
    }
    return slot < TR_RIG_SLOTS ? &history->rig[slot] : &history->sides[history->side].now;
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
        tr_sound_clear(&stack->sounds[0]);
        memmove(stack->sounds, stack->sounds + 1, --stack->count * sizeof(tr_sound));
    }
    stack->sounds[stack->count++] = put_away(sound);
}

/* `sound` becomes the last step to undo. */
static void make_step(tr_history *history, tr_sound *sound)
{
    if (sound->slot == TR_SLOT_CABINET) {
        tr_sound_clear(sound);
    } else if (sound->patch) {
        push(&history->sides[history->side].past, sound);
        clear_stack(&history->sides[history->side].future);
    }
}

void tr_history_end_preview(tr_history *history, tr_slot slot, bool keep)
{
    tr_sound *const before = &history->before_preview[slot];

    history->last_edit = TR_LONE_EDIT;
    if (keep) {
        make_step(history, before);
    } else if (before->patch) {
        tr_sound_clear(tr_history_in(history, slot));
        *tr_history_in(history, slot) = put_away(before);
    }
}

tr_status tr_history_load(tr_history *history, tr_slot slot, tr_sound *sound, bool is_preview,
                          tr_error *error)
{
    tr_sound *const now = tr_history_in(history, slot);

    if ((!sound->patch && !(sound->patch = tr_patch_copy_or_empty(NULL))) ||
        (!sound->baseline && !(sound->baseline = tr_patch_copy(sound->patch)))) {
        tr_sound_clear(sound);
        return tr_fail_memory(error);
    }
    tr_history_end_preview(history, slot, false);
    if (is_preview) {
        history->before_preview[slot] = put_away(now);
    }
    make_step(history, now);
    *now = *sound;
    *sound = (tr_sound){0};
    now->id = ++history->loads;
    now->side = history->side;
    now->slot = slot;
    return TR_OK;
}

tr_status tr_history_edit(tr_history *history, tr_slot slot, tr_patch *patch, tr_gesture gesture,
                          tr_error *error)
{
    const tr_gesture last = history->last_edit;
    const bool joins = gesture.control.node == last.control.node &&
                       gesture.control.index == last.control.index &&
                       gesture.time_s - last.time_s < JOIN_S;
    tr_sound *const now = tr_history_in(history, slot);
    tr_sound next = *now;

    if (!gesture.is_hold) {
        next.is_only_played = gesture.control.node == TR_PEDAL && !tr_sound_is_edited(now);
    }

    /* A new graph starts empty, and frozen it would stay so. */
    if (!tr_patches_agree(patch, now->patch, TR_CHANGES(TR_CHANGE_REBUILD))) {
        tr_patch_release_holds(patch);
    }
    if (joins || gesture.is_hold || history->before_preview[slot].patch) {
        tr_patch_free(now->patch);
    } else if ((next.baseline = tr_patch_copy(now->baseline))) {
        make_step(history, now);
    } else {
        tr_patch_free(patch);
        return tr_fail_memory(error);
    }
    next.patch = patch;
    *now = next;
    history->last_edit = gesture;
    return TR_OK;
}

bool tr_history_step(tr_history *history, bool back)
{
    tr_sound_stack *const past = &history->sides[history->side].past;
    tr_sound_stack *const future = &history->sides[history->side].future;
    tr_sound_stack *const from = back ? past : future;

    if (from->count == 0) {
        return false;
    }

    const tr_slot slot = from->sounds[from->count - 1].slot;

    tr_history_end_preview(history, slot, false);
    push(back ? future : past, tr_history_in(history, slot));
    *tr_history_in(history, slot) = from->sounds[--from->count];
    return true;
}

tr_status tr_history_compare(tr_history *history, tr_error *error)
{
    tr_sound *const now = tr_history_now(history);
    tr_sound *const other = &history->sides[!history->side].now;

    tr_history_end_preview(history, TR_SLOT_EFFECT, false);
    if (!other->patch) {
        *other = *now;
        other->side = !history->side;
        other->tempo_bpm = 0.0;
        other->patch = tr_patch_copy(now->baseline);
        other->baseline = tr_patch_copy(now->baseline);
    }
    if (!other->patch || !other->baseline) {
        tr_sound_clear(other);
        return tr_fail_memory(error);
    }
    tr_patch_release_holds(now->patch);
    history->side = !history->side;
    return TR_OK;
}

static bool is_at(const tr_sound *sound, unsigned address)
{
    return sound->patch && tr_sound_address(sound) == address;
}

const tr_sound *tr_history_find(const tr_history *history, unsigned address)
{
    const tr_sound_stack *const past = &history->sides[address % 2].past;
    const tr_sound *sound = &history->sides[address % 2].now;

    sound = is_at(sound, address) ? sound : &history->before_preview[TR_SLOT_EFFECT];
    for (size_t i = past->count; !is_at(sound, address) && i-- > 0;) {
        sound = &past->sounds[i];
    }
    return is_at(sound, address) ? sound : NULL;
}

static void rebase(tr_sound *sound, const tr_sound *saved)
{
    tr_patch *const baseline =
        is_at(sound, tr_sound_address(saved)) ? tr_patch_copy(saved->patch) : NULL;

    if (baseline) {
        tr_patch_free(sound->baseline);
        sound->baseline = baseline;
        sound->is_only_played = false;
        sound->has_origin = true;
        sound->origin = saved->origin;
        memcpy(sound->real_path, saved->real_path, sizeof sound->real_path);
        memcpy(sound->patch->name, baseline->name, sizeof baseline->name);
    }
}

void tr_history_saved(tr_history *history, const tr_sound *saved)
{
    for (size_t i = 0; i < history->sides[saved->side].past.count; ++i) {
        rebase(&history->sides[saved->side].past.sounds[i], saved);
    }
    for (size_t i = 0; i < history->sides[saved->side].future.count; ++i) {
        rebase(&history->sides[saved->side].future.sounds[i], saved);
    }
    rebase(&history->sides[saved->side].now, saved);
    rebase(&history->before_preview[TR_SLOT_EFFECT], saved);
    history->last_edit = TR_LONE_EDIT;
}

bool tr_sound_is_named(const tr_sound *sound, const char *entry)
{
    return entry && sound->has_origin &&
           (tr_names_match(entry, sound->origin.name) || strcmp(entry, sound->real_path) == 0);
}

bool tr_sound_is_edited(const tr_sound *sound)
{
    return sound->patch && !sound->is_only_played &&
           !tr_patches_agree(sound->patch, sound->baseline,
                             TR_ALL_CHANGES & ~TR_CHANGES(TR_CHANGE_HOLD));
}

bool tr_sound_is_unsaved(const tr_sound *sound)
{
    return sound->has_origin && !sound->origin.shipped && tr_sound_is_edited(sound);
}

const tr_sound *tr_history_unsaved(const tr_history *history)
{
    const tr_sound *const sounds[] = {&history->sides[history->side].now,
                                      tr_history_kept(history, TR_SLOT_EFFECT),
                                      &history->sides[!history->side].now};

    for (size_t i = 0; i < TR_COUNT(sounds); ++i) {
        if (tr_sound_is_unsaved(sounds[i])) {
            return sounds[i];
        }
    }
    return NULL;
}
