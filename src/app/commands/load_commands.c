/* Commands that fill a slot: by name, on trial, or by a place in the set list. */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/midi/set_list.h"
#include "app/session/ready_songs.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "engine/ir.h"
#include "files/preset/edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
    PRESET,
    RESPONSE,
    AMP,
    CABINET,
} load_kind;

typedef struct {
    tr_task task;
    load_kind kind;
    tr_song song; /* it has no name yet for a program among all presets; a cabinet is its patch */

    /* A program lies `steps` after the place `from`, or for 0 after the preset `present`. */
    bool is_program;
    size_t from;
    long steps;
    char present[TR_NAME_SIZE];
    size_t program;
} load;

/* `names` has NULL for each gap. */
static tr_status find_program(load *job, char *const *names, size_t count, tr_error *error)
{
    size_t place = job->from;

    for (size_t i = 0; place == 0 && i < count; ++i) {
        place = names[i] && strcmp(names[i], job->present) == 0 ? i + 1 : 0;
    }
    place = tr_set_list_step(names, count, place, job->steps);
    if (place == 0 || place > count || !names[place - 1]) {
        return tr_fail(error, TR_ERR_VALUE, "there is no program %zu; 'setlist' shows them", place);
    }
    job->program = place;
    snprintf(job->song.name, sizeof job->song.name, "%s", names[place - 1]);
    return TR_OK;
}

static tr_status find_among_all(load *job, tr_error *error)
{
    tr_catalogue catalogue;
    tr_status status = tr_catalogue_read(&catalogue, false, error);
    char **const names = calloc(catalogue.count + 1, sizeof *names);

    for (size_t i = 0; names && i < catalogue.count; ++i) {
        names[i] = catalogue.entries[i].broken ? NULL : catalogue.entries[i].name;
    }
    if (status == TR_OK) {
        status = names ? find_program(job, names, catalogue.count, error) : tr_fail_memory(error);
    }
    free(names);
    tr_catalogue_free(&catalogue);
    return status;
}

static tr_slot slot_of(const load *job)
{
    return job->kind < AMP ? TR_SLOT_EFFECT : (tr_slot)(job->kind - AMP);
}

static tr_status read_files(void *context, const tr_notices *notices, tr_error *error)
{
    load *const job = context;
    tr_patch **const patch = &job->song.sound.patch;

    if (job->kind >= AMP) {
        return tr_rig_read(slot_of(job), job->song.name, job->song.raw, notices, patch, error);
    }
    if (job->kind == PRESET) {
        TR_TRY(job->is_program && !*job->song.name ? find_among_all(job, error) : TR_OK);
        return tr_song_read(&job->song, notices, error);
    }
    TR_TRY(tr_edit_new_convolver(patch, error));
    tr_patch_set_number(*patch, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, job->song.raw);
    TR_TRY(tr_edit_set_response(*patch, job->song.name, error));
    return tr_edit_finish(*patch, notices, error);
}

/*
 * A slot that holds the same already plays on. A song on trial leaves the tempo as it is until it
 * is kept, and meanwhile has the times that it was saved with.
 */
static tr_status set_rig(tr_session *session, tr_song *song, unsigned previewer, tr_error *error)
{
    const bool has_tempo = song->keys.parts & TR_SONG_PART(TR_RIG_TEMPO);

    if (previewer != TR_NO_CLIENT) {
        tr_preview_end(session, previewer, false);
        song->sound.tempo_bpm = has_tempo ? tr_session_rig(session)->values[TR_RIG_TEMPO] : 0.0;
        session->previewed_bpm = has_tempo ? song->rig.values[TR_RIG_TEMPO] : (double)NAN;
    }
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        const tr_patch *const now = tr_session_rig(session)->patches[slot];
        tr_sound part = {.patch = song->rig.patches[slot],
                         .tempo_bpm =
                             has_tempo ? tr_session_rig(session)->values[TR_RIG_TEMPO] : 0.0};
        const bool is_same = now && part.patch ? tr_patches_agree(now, part.patch, TR_ALL_CHANGES)
                                               : now == part.patch;

        if ((song->keys.parts & TR_SONG_PART(slot)) &&
            (!is_same || session->previewers[slot] != TR_NO_CLIENT)) {
            song->rig.patches[slot] = NULL;
            TR_TRY(tr_session_load(session, slot, &part, previewer, error));
        }
    }
    if (has_tempo && previewer == TR_NO_CLIENT) {
        tr_session_set_rig(session, TR_RIG_TEMPO, song->rig.values[TR_RIG_TEMPO]);
    }
    return TR_OK;
}

static tr_status play(tr_session *session, load *job, tr_error *error)
{
    const unsigned previewer = job->task.lane == TR_LANE_PREVIEW ? job->task.client : TR_NO_CLIENT;
    const bool leaves_edits =
        previewer == TR_NO_CLIENT && tr_sound_is_unsaved(tr_session_song(session));
    tr_patch *const patch = job->song.sound.patch;

    if (job->kind >= AMP) {
        tr_session_say(session, TR_SAY_DONE, "%s %s", job->kind == AMP ? "amplifier" : "cabinet",
                       patch ? patch->name : "off");
        return tr_session_load(session, slot_of(job), &job->song.sound, previewer, error);
    }
    tr_session_say(
        session, leaves_edits ? TR_SAY_NOTICE : TR_SAY_DONE, "playing %s%s%s%s", patch->name,
        job->kind == PRESET ? "" : ", taken for a ",
        job->kind == PRESET ? "" : tr_response_kind_name(patch->nodes[0].ir->profile.kind),
        leaves_edits ? "; the preset before has unsaved edits, which undo brings back" : "");
    TR_TRY(set_rig(session, &job->song, previewer, error));
    TR_TRY(tr_session_load(session, TR_SLOT_EFFECT, &job->song.sound, previewer, error));
    if (job->song.keys.parts != 0 && previewer == TR_NO_CLIENT) {
        session->history.song_id = tr_session_sound(session)->id;
    }
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_player_adopt(session->connection.link->player, slot, job->song.prebuilt[slot]);
    }
    return TR_OK;
}

/* A place is taken even if its preset fails, so that the next step goes past it. */
static tr_status finish(tr_session *session, void *context, tr_status status, tr_error *error)
{
    load *const job = context;

    status = status == TR_OK ? play(session, job, error) : status;
    if (job->program > 0) {
        session->program = job->program;
        session->program_sound = tr_session_sound(session)->id;
    }
    return status;
}

static void release(void *context)
{
    tr_song_clear(&((load *)context)->song);
}

static const tr_task_type LOAD = {sizeof(load), NULL, read_files, finish, release};

static tr_status start(tr_session *session, load_kind kind, tr_lane lane, const char *name,
                       tr_error *error)
{
    if (kind != PRESET && strcmp(name, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }

    load *const job = tr_task_new(&LOAD, lane);

    if (job) {
        job->kind = kind;
        job->song.raw = session->raw;
        snprintf(job->song.name, sizeof job->song.name, "%s", name);
    }
    if (job && kind == PRESET && lane == TR_LANE_SOUND) {
        tr_ready_songs_take(session, &job->song);
    }
    return tr_session_start(session, job, error);
}

tr_status tr_do_preset(tr_session *session, char *arguments, tr_error *error)
{
    return start(session, PRESET, TR_LANE_SOUND, tr_unquote_name(arguments), error);
}

tr_status tr_do_ir(tr_session *session, char *arguments, tr_error *error)
{
    return start(session, RESPONSE, TR_LANE_SOUND, tr_unquote_name(arguments), error);
}

tr_status tr_do_amp(tr_session *session, char *arguments, tr_error *error)
{
    return start(session, AMP, TR_LANE_AMP, tr_unquote_name(arguments), error);
}

tr_status tr_do_cab(tr_session *session, char *arguments, tr_error *error)
{
    return start(session, CABINET, TR_LANE_CABINET, tr_unquote_name(arguments), error);
}

tr_status tr_do_preview(tr_session *session, char *arguments, tr_error *error)
{
    enum {
        KEEP = CABINET + 1
    };
    static const char *const WORDS[] = {"preset", "ir", "amp", "cab", "keep", "off", NULL};
    size_t word = 0;

    TR_TRY(tr_choice_parse(tr_take_word(&arguments), WORDS, &word, error));
    if (word < KEEP) {
        return start(session, (load_kind)word, TR_LANE_PREVIEW, arguments, error);
    }

    const unsigned client = tr_session_request(session)->sender.client;

    if (word == KEEP && session->previewers[TR_SLOT_EFFECT] == client &&
        !isnan(session->previewed_bpm)) {
        tr_session_set_rig(session, TR_RIG_TEMPO, session->previewed_bpm);
        session->history.song_id = tr_session_sound(session)->id;
    }
    tr_preview_end(session, client, word == KEEP);
    return TR_OK;
}

/* With no `place`, steps count from the program that is on its way, if there is one. */
static tr_status start_program(tr_session *session, size_t place, long steps, tr_error *error)
{
    const tr_task *const under_way = tr_queue_task(&session->queue, TR_LANE_SOUND);
    const load *const before =
        under_way && under_way->type == &LOAD ? (const load *)under_way : NULL;
    const tr_sound *const now = tr_session_song(session);
    const tr_foot_control *const foot = &session->foot;
    load *const job = tr_task_new(&LOAD, TR_LANE_SOUND);

    if (!job) {
        return tr_fail_memory(error);
    }
    if (place == 0 && before && before->is_program) {
        place = before->from;
        steps += before->steps;
        tr_queue_drop(&session->queue, TR_LANE_SOUND, NULL);
    } else if (place == 0 && foot->set_list_count > 0) {
        place = tr_session_place(session);
    } else if (place == 0 && session->program_sound == now->id) {
        place = session->program;
    }
    job->song.raw = session->raw;
    job->is_program = true;
    job->from = place;
    job->steps = steps;
    memcpy(job->present, now->origin.name, sizeof job->present);
    if (foot->set_list_count > 0 &&
        find_program(job, foot->set_list, foot->set_list_count, error) != TR_OK) {
        free(job);
        return TR_ERR_VALUE;
    }
    tr_ready_songs_take(session, &job->song);
    return tr_session_start(session, job, error);
}

tr_status tr_do_program(tr_session *session, char *arguments, tr_error *error)
{
    double number = 0.0;

    TR_TRY(tr_quantity_parse(arguments, (tr_range){TR_UNIT_COUNT, 1, TR_MIDI_NUMBERS}, &number,
                             error));
    return start_program(session, (size_t)number, 0, error);
}

tr_status tr_do_next(tr_session *session, tr_error *error)
{
    return start_program(session, 0, 1, error);
}

tr_status tr_do_previous(tr_session *session, tr_error *error)
{
    return start_program(session, 0, -1, error);
}
