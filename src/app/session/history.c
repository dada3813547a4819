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

    const tr_status status = tr_edit_finish(sound->patch, notices, error);

    if (status != TR_OK) {
        tr_sound_clear(sound);
    }
    return status;
}

void tr_sound_clear(tr_sound *sound)
{
    tr_patch_free(sound->patch);
    tr_patch_free(sound->baseline);
    *sound = (tr_sound){0};
}

/* Every place for a sound in turn, empty or not, and then NULL. */
static tr_sound *place_at(tr_history *history, size_t index)
{
    if (index / TR_UNDO_STEPS < TR_COUNT(history->steps)) {
        return &history->steps[index / TR_UNDO_STEPS].sounds[index % TR_UNDO_STEPS];
    }
    index -= TR_COUNT(history->steps) * TR_UNDO_STEPS;
    if (index / TR_SLOTS < 2) {
        return &(index < TR_SLOTS ? history->now : history->before_preview)[index % TR_SLOTS];
    }
    return index == 2 * (size_t)TR_SLOTS ? &history->other : NULL;
}

void tr_history_clear(tr_history *history)
{
    for (size_t i = 0; place_at(history, i); ++i) {
        tr_sound_clear(place_at(history, i));
    }
}

const tr_sound *tr_history_kept(const tr_history *history, tr_slot slot)
{
    return &(history->before_preview[slot].patch ? history->before_preview : history->now)[slot];
}

/* In the responses of each step that the next does not share. */
static double samples_kept(const tr_steps *steps)
{
    double samples = 0.0;

    for (size_t i = 1; i < steps->count; ++i) {
        const tr_patch *const patch = steps->sounds[i - 1].patch;
        const tr_patch *const next = steps->sounds[i].patch;

        for (size_t node = 0; node < patch->node_count; ++node) {
            const tr_ir *room = patch->nodes[node].ir;

            for (size_t later = 0; later < next->node_count; ++later) {
                room = next->nodes[later].ir == room ? NULL : room;
            }
            if (room) {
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

/* `sound` becomes the last step to undo. */
static void make_step(tr_history *history, tr_sound *sound)
{
    tr_steps *const steps = &history->steps[history->side];

    if (sound->slot == TR_SLOT_CABINET || !sound->patch) {
        tr_sound_clear(sound);
        return;
    }
    while (steps->count > steps->past) {
        tr_sound_clear(&steps->sounds[--steps->count]);
    }
    while (steps->count == TR_UNDO_STEPS || samples_kept(steps) > MOST_SAMPLES_KEPT) {
        tr_sound_clear(&steps->sounds[0]);
        memmove(steps->sounds, steps->sounds + 1, --steps->count * sizeof(tr_sound));
        steps->sounds[steps->count] = (tr_sound){0};
    }
    steps->sounds[steps->count++] = put_away(sound);
    steps->past = steps->count;
}

void tr_history_end_preview(tr_history *history, tr_slot slot, bool keep)
{
    tr_sound *const before = &history->before_preview[slot];

    history->last_edit = TR_LONE_EDIT;
    history->previewers[slot] = 0;
    if (keep) {
        make_step(history, before);
    } else if (before->patch) {
        tr_sound_clear(&history->now[slot]);
        history->now[slot] = put_away(before);
    }
}

tr_status tr_history_load(tr_history *history, tr_slot slot, tr_sound *sound, unsigned previewer,
                          tr_error *error)
{
    tr_sound *const now = &history->now[slot];

    if ((!sound->patch && !(sound->patch = tr_patch_copy_or_empty(NULL))) ||
        (!sound->baseline && !(sound->baseline = tr_patch_copy(sound->patch)))) {
        tr_sound_clear(sound);
        return tr_fail_memory(error);
    }
    tr_history_end_preview(history, slot, false);
    history->previewers[slot] = previewer;
    if (previewer != 0) {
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
    tr_sound *const now = &history->now[slot];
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

static void swap_in(tr_history *history, tr_sound *sound)
{
    const tr_sound next = *sound;

    *sound = put_away(&history->now[next.slot]);
    history->now[next.slot] = next;
}

bool tr_history_step(tr_history *history, bool back)
{
    tr_steps *const steps = &history->steps[history->side];

    if (steps->past == (back ? 0 : steps->count)) {
        return false;
    }

    tr_sound *const step = &steps->sounds[back ? --steps->past : steps->past++];

    tr_history_end_preview(history, step->slot, false);
    swap_in(history, step);
    return true;
}

tr_status tr_history_compare(tr_history *history, tr_error *error)
{
    tr_sound *const now = &history->now[TR_SLOT_EFFECT];
    tr_sound *const other = &history->other;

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
    swap_in(history, other);
    history->side = !history->side;
    return TR_OK;
}

static bool is_at(const tr_sound *sound, unsigned address)
{
    return sound->patch && tr_sound_address(sound) == address;
}

const tr_sound *tr_history_find(const tr_history *history, unsigned address)
{
    const tr_steps *const steps = &history->steps[address % 2];
    const tr_sound *sound =
        address % 2 == history->side ? &history->now[TR_SLOT_EFFECT] : &history->other;

    sound = is_at(sound, address) ? sound : &history->before_preview[TR_SLOT_EFFECT];
    for (size_t i = steps->past; !is_at(sound, address) && i-- > 0;) {
        sound = &steps->sounds[i];
    }
    return is_at(sound, address) ? sound : NULL;
}

static void take_origin(tr_sound *sound, const tr_sound *from, const char name[TR_NAME_SIZE])
{
    sound->has_origin = true;
    sound->origin = from->origin;
    memcpy(sound->real_path, from->real_path, sizeof sound->real_path);
    memcpy(sound->patch->name, name, TR_NAME_SIZE);
}

void tr_history_saved(tr_history *history, const tr_sound *saved)
{
    tr_sound *sound = NULL;

    history->last_edit = TR_LONE_EDIT;
    for (size_t i = 0; (sound = place_at(history, i)); ++i) {
        tr_patch *const baseline =
            is_at(sound, tr_sound_address(saved)) ? tr_patch_copy(saved->patch) : NULL;

        if (baseline) {
            tr_patch_free(sound->baseline);
            sound->baseline = baseline;
            sound->is_only_played = false;
            take_origin(sound, saved, baseline->name);
        }
    }
}

void tr_history_renamed(tr_history *history, const tr_sound *before, const tr_sound *after)
{
    tr_sound *sound = NULL;

    for (size_t i = 0; (sound = place_at(history, i)); ++i) {
        if (sound->patch && sound->has_origin && strcmp(sound->real_path, before->real_path) == 0) {
            take_origin(sound, after, after->origin.name);
        }
    }
}

bool tr_sound_is_named(const tr_sound *sound, const char *entry)
{
    return *entry && sound->has_origin &&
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
    const tr_sound *const sounds[] = {&history->now[TR_SLOT_EFFECT],
                                      tr_history_kept(history, TR_SLOT_EFFECT), &history->other};

    for (size_t i = 0; i < TR_COUNT(sounds); ++i) {
        if (tr_sound_is_unsaved(sounds[i])) {
            return sounds[i];
        }
    }
    return NULL;
}
