/* Commands that fill a slot: by name, on trial, or by a step through the set list or a folder. */
#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "engine/ir.h"
#include "engine/nodes/convolver.h"
#include "engine/wiring.h"
#include "files/audio/reader.h"
#include "files/preset/edit.h"
#include "files/text/folder.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    tr_task task;
    tr_load_kind kind;
    tr_song song; /* its name and its sound's patch serve the other kinds too */

    /* A step goes from the file that the song names, or from a place in the set list. */
    bool is_step;
    long steps;
    size_t from; /* or 0 for the place of the preset `present` */
    char present[TR_NAME_SIZE];
    size_t program; /* where that leads */
    unsigned sound; /* whose response a step replaces */
} load;

static tr_status find_program(load *job, const tr_program *list, size_t count, tr_error *error)
{
    size_t place = job->from;

    for (size_t i = 0; place == 0 && i < count; ++i) {
        place = *job->present && strcmp(list[i].name, job->present) == 0 ? i + 1 : 0;
    }
    place = tr_set_list_step(list, count, place, job->steps);
    if (place == 0 || place > count || !*list[place - 1].name) {
        return tr_fail(error, TR_ERR_VALUE, "there is no program %zu; 'setlist' shows them", place);
    }
    job->program = place;
    snprintf(job->song.name, sizeof job->song.name, "%s", list[place - 1].name);
    return TR_OK;
}

static tr_status find_among_all(load *job, tr_error *error)
{
    tr_catalogue catalogue;
    tr_status status = tr_catalogue_read(&catalogue, false, error);
    tr_program *const all = calloc(catalogue.count + 1, sizeof *all);

    for (size_t i = 0; all && i < catalogue.count; ++i) {
        snprintf(all[i].name, PATH_MAX, "%s",
                 catalogue.entries[i].broken ? "" : catalogue.entries[i].name);
    }
    if (status == TR_OK) {
        status = all ? find_program(job, all, catalogue.count, error) : tr_fail_memory(error);
    }
    free(all);
    tr_catalogue_free(&catalogue);
    return status;
}

static tr_slot slot_of(const load *job)
{
    return job->kind < TR_LOAD_AMP ? TR_SLOT_EFFECT : (tr_slot)(job->kind - TR_LOAD_AMP);
}

static tr_status read_named(load *job, const tr_notices *notices, tr_error *error)
{
    tr_patch **const patch = &job->song.sound.patch;

    if (job->kind >= TR_LOAD_AMP) {
        return tr_rig_read(slot_of(job), job->song.name, job->song.raw, notices, patch, error);
    }
    if (job->kind == TR_LOAD_PRESET) {
        TR_TRY(job->is_step && !*job->song.name ? find_among_all(job, error) : TR_OK);
        return tr_song_read(&job->song, notices, error);
    }
    if (!*patch) {
        TR_TRY(tr_edit_new_convolver(patch, error));
        tr_patch_set_number(*patch, (tr_param_id){TR_PRESET, TR_PRESET_RAW}, job->song.raw);
    }
    TR_TRY(tr_edit_set_response(*patch, job->song.name, error));
    return tr_edit_finish(*patch, notices, error);
}

/* Goes round once. Files that are no audio do not count, and one that fails is passed over. */
static tr_status walk(load *job, const tr_folder *folder, char *name, const tr_notices *notices,
                      tr_error *error)
{
    const size_t room = sizeof job->song.name - (size_t)(name - job->song.name);
    const size_t count = folder->count;
    size_t left = (size_t)labs(job->steps);
    size_t place = job->steps < 0 ? 0 : count - 1;
    tr_audio_info info;
    tr_error fault;

    for (size_t i = 0; i < count; ++i) {
        place = strcmp(folder->entries[i].name, name) == 0 ? i : place;
    }
    for (size_t tries = count * (left + 1); tries > 0; --tries) {
        place = left > 0 ? (place + (job->steps < 0 ? count - 1 : 1)) % count : place;
        snprintf(name, room, "%s", folder->entries[place].name);
        if (tr_audio_probe(job->song.name, &info, NULL) != TR_OK || (left > 0 && --left > 0)) {
            continue;
        }
        if (read_named(job, notices, &fault) == TR_OK) {
            return TR_OK;
        }
        if (fault.status == TR_ERR_INTERRUPTED) {
            break;
        }
        tr_notify(notices, "passed over: %s", fault.message);
        left = 1;
    }
    *name = '\0';
    return tr_fail(error, TR_ERR_FILE, "%s holds no response that can be played", job->song.name);
}

static tr_status read_files(void *context, const tr_notices *notices, tr_error *error)
{
    load *const job = context;
    char path[PATH_MAX];
    tr_folder folder;

    if (!job->is_step || job->kind == TR_LOAD_PRESET) {
        return read_named(job, notices, error);
    }

    char *const name = strrchr(job->song.name, '/') + 1;

    snprintf(path, sizeof path, "%.*s", (int)(name - job->song.name), job->song.name);

    tr_status status = tr_folder_read(path, false, &folder, error);

    status = status == TR_OK ? walk(job, &folder, name, notices, error) : status;
    tr_folder_free(&folder);
    return status;
}

/* The sound keeps its other nodes, its values and its place in the set list. */
static tr_status swap_response(tr_session *session, const load *job, tr_error *error)
{
    const tr_gesture gesture = {{.node = job->task.client == TR_NO_CLIENT ? TR_PEDAL : 0},
                                .time_s = (double)NAN};
    tr_patch *draft = NULL;

    if (job->sound != tr_sound_address(tr_session_sound(session))) {
        return tr_fail(error, TR_ERR_INTERRUPTED, "the sound changed while the file was read");
    }
    TR_TRY(tr_session_draft(session, TR_SLOT_EFFECT, &draft, error));
    TR_TRY(tr_edit_set_response(draft, job->song.name, error));
    if (tr_wiring_aligns(draft, job->song.sound.patch)) {
        tr_edit_share_irs(draft, job->song.sound.patch);
    }
    if (!tr_session_sound(session)->has_origin) {
        tr_edit_name_after_file(draft, job->song.name);
    }
    return tr_session_commit(session, gesture, error, "playing %s",
                             strrchr(job->song.name, '/') + 1);
}

/* Undo brings back neither a tempo nor a cabinet, so the loss of one that no song holds is said. */
static void take_over(tr_session *session, unsigned parts, const tr_rig *rig)
{
    const unsigned lost = session->parts_by_hand & parts;
    const tr_patch *const cabinet = session->rig.patches[TR_SLOT_CABINET];
    const double bpm = session->rig.values[TR_RIG_TEMPO];

    if ((lost & TR_SONG_PART(TR_RIG_TEMPO)) && bpm > 0.0 && bpm != rig->values[TR_RIG_TEMPO]) {
        tr_session_say(session, TR_SAY_NOTICE, "the song replaces your tempo of %.4g", bpm);
    }
    if ((lost & TR_SONG_PART(TR_RIG_CABINET)) && cabinet &&
        !tr_rig_patches_agree(cabinet, rig->patches[TR_SLOT_CABINET])) {
        tr_session_say(session, TR_SAY_NOTICE, "the song replaces your cabinet %s", cabinet->name);
    }
    session->parts_by_hand &= ~parts;
}

/*
 * A slot that holds the same already plays on. A song on trial leaves the tempo as it is until it
 * is kept, and meanwhile has the times that it was saved with.
 */
static tr_status set_rig(tr_session *session, tr_song *song, unsigned previewer, tr_error *error)
{
    const bool has_tempo = song->keys.parts & TR_SONG_PART(TR_RIG_TEMPO);
    const double bpm = has_tempo ? session->rig.values[TR_RIG_TEMPO] : 0.0;

    if (previewer != TR_NO_CLIENT) {
        tr_preview_end(session, previewer, false);
        song->sound.tempo_bpm = bpm;
        session->previewed_bpm = has_tempo ? song->rig.values[TR_RIG_TEMPO] : (double)NAN;
    } else {
        take_over(session, song->keys.parts, &song->rig);
    }
    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        tr_sound part = {.patch = song->rig.patches[slot], .tempo_bpm = bpm};

        if ((song->keys.parts & TR_SONG_PART(slot)) &&
            (!tr_rig_patches_agree(session->rig.patches[slot], part.patch) ||
             session->history.previewers[slot] != TR_NO_CLIENT)) {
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

    if (job->kind >= TR_LOAD_AMP) {
        session->parts_by_hand |= TR_SONG_PART(slot_of(job));
        tr_session_say(session, TR_SAY_DONE, "%s %s",
                       job->kind == TR_LOAD_AMP ? "amplifier" : "cabinet",
                       patch ? patch->name : "off");
        return tr_session_load(session, slot_of(job), &job->song.sound, previewer, error);
    }
    tr_session_say(
        session, leaves_edits ? TR_SAY_NOTICE : TR_SAY_DONE, "playing %s%s%s%s", patch->name,
        job->kind == TR_LOAD_PRESET ? "" : ", taken for a ",
        job->kind == TR_LOAD_PRESET ? "" : tr_response_kind_name(patch->nodes[0].ir->profile.kind),
        leaves_edits ? "; the preset before has unsaved edits, which undo brings back" : "");
    TR_TRY(set_rig(session, &job->song, previewer, error));
    TR_TRY(tr_session_load(session, TR_SLOT_EFFECT, &job->song.sound, previewer, error));
    if (job->song.keys.parts != 0 && previewer == TR_NO_CLIENT) {
        session->history.song_id = tr_session_sound(session)->id;
    }
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_player_adopt(session->link->player, slot, job->song.prebuilt[slot]);
    }
    return TR_OK;
}

/* A place is taken even if its preset fails, so that the next step goes past it. */
static tr_status finish(tr_session *session, void *context, tr_status status, tr_error *error)
{
    load *const job = context;

    if (status == TR_OK) {
        status = job->task.lane == TR_LANE_EDIT ? swap_response(session, job, error)
                                                : play(session, job, error);
    }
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

static const tr_task_type LOAD = {sizeof(load), read_files, release, .finish = finish};

/* With "", a free place. */
static tr_song *find_ready(tr_session *session, const char *name)
{
    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        if (strcmp(session->ready[i].name, name) == 0) {
            return &session->ready[i];
        }
    }
    return NULL;
}

/* A preset that was built ahead comes along. */
static tr_status start(tr_session *session, load *job, tr_lane lane, const char *name,
                       tr_error *error)
{
    tr_song *const ready = job->kind == TR_LOAD_PRESET && lane == TR_LANE_SOUND && *name
                               ? find_ready(session, name)
                               : NULL;

    if (job->kind != TR_LOAD_PRESET && strcmp(name, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }
    if (ready) {
        job->song = *ready;
        *ready = (tr_song){0};
    }
    job->song.raw = session->raw;
    snprintf(job->song.name, sizeof job->song.name, "%s", name);
    return tr_queue_start(&session->queue, &LOAD, lane, job, error);
}

tr_status tr_load(tr_session *session, tr_load_kind kind, char *name, tr_error *error)
{
    static const tr_lane LANES[] = {TR_LANE_SOUND, TR_LANE_SOUND, TR_LANE_AMP, TR_LANE_CABINET};

    return start(session, &(load){.kind = kind}, LANES[kind], tr_unquote_name(name), error);
}

tr_status tr_do_load(tr_session *session, tr_request *request, tr_error *error)
{
    return tr_load(session, (tr_load_kind)request->command->variant, request->words, error);
}

tr_status tr_do_preview(tr_session *session, tr_request *request, tr_error *error)
{
    static const char *const WORDS[] = {"preset", "ir", "amp", "cab", "keep", "off", NULL};
    const size_t keep = TR_LOAD_CABINET + 1;
    const unsigned client = request->sender.client;
    size_t word = 0;

    TR_TRY(tr_choice_parse(tr_take_word(&request->words), WORDS, &word, error));
    if (word < keep) {
        return start(session, &(load){.kind = (tr_load_kind)word}, TR_LANE_PREVIEW, request->words,
                     error);
    }
    if (word == keep && session->history.previewers[TR_SLOT_EFFECT] == client &&
        !isnan(session->previewed_bpm)) {
        tr_session_set_rig(session, TR_RIG_TEMPO, session->previewed_bpm);
        session->parts_by_hand = 0;
        session->history.song_id = tr_session_sound(session)->id;
    }
    tr_preview_end(session, client, word == keep);
    return TR_OK;
}

/* Steps count on from one that is under way in the lane, which then ends well. */
static void join_steps(tr_session *session, load *job, tr_lane lane)
{
    const tr_task *const under_way = session->queue.lanes[lane];
    const load *const before =
        under_way && under_way->type == &LOAD ? (const load *)under_way : NULL;

    job->is_step = true;
    job->steps = session->queue.current->command->variant;
    if (job->steps != 0 && before && before->is_step) {
        job->from = before->from;
        job->steps += before->steps;
        tr_queue_drop(&session->queue, lane, NULL);
    }
}

tr_status tr_do_program(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_range PLACES = {TR_UNIT_COUNT, 1, TR_MIDI_NUMBERS};
    const tr_sound *const now = tr_session_song(session);
    const tr_foot_control *const foot = &session->foot;
    load job = {.from = session->program_sound == now->id ? session->program : 0};
    double number = (double)(foot->set_list_count > 0 ? tr_session_place(session) : job.from);

    TR_TRY(*request->words ? tr_quantity_parse(request->words, PLACES, &number, error) : TR_OK);
    job.from = (size_t)number;
    join_steps(session, &job, TR_LANE_SOUND);
    memcpy(job.present, now->origin.name, sizeof job.present);
    if (foot->set_list_count > 0) {
        TR_TRY(find_program(&job, foot->set_list, foot->set_list_count, error));
    }
    return start(session, &job, TR_LANE_SOUND,
                 job.program > 0 ? foot->set_list[job.program - 1].name : "", error);
}

static const char *response_of(const tr_patch *patch)
{
    for (size_t node = 0; node < patch->node_count; ++node) {
        if (patch->nodes[node].type == &tr_convolver_node) {
            return tr_patch_value(patch, (tr_param_id){node, TR_CONVOLVER_FILE})->path;
        }
    }
    return NULL;
}

tr_status tr_do_folder_step(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_lane lane = request->command->lane;
    const bool is_cabinet = lane == TR_LANE_CABINET;
    load job = {.kind = is_cabinet ? TR_LOAD_CABINET : TR_LOAD_RESPONSE};
    const tr_sound *const now = &session->history.now[slot_of(&job)];
    const char *const path = response_of(now->patch);

    if (!path || *path != '/') {
        return tr_fail(error, TR_ERR_VALUE,
                       "no %s is playing from a folder; choose the first with '%s FILE'",
                       is_cabinet ? "cabinet" : "response", is_cabinet ? "cab" : "ir");
    }
    if (!is_cabinet && !(job.song.sound.patch = tr_patch_copy(now->patch))) {
        return tr_fail_memory(error);
    }
    job.sound = tr_sound_address(now);
    join_steps(session, &job, lane);
    return start(session, &job, lane, path, error);
}

static tr_status build_ahead(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    (void)error;
    tr_song_build_ahead(&((load *)context)->song);
    return TR_OK;
}

/* One that could not be built keeps its place too, so that it is not tried again and again. */
static void keep_ready(tr_session *session, void *context)
{
    load *const job = context;
    tr_song *const place = find_ready(session, "");

    if (place) {
        *place = job->song;
        job->song = (tr_song){0};
    }
}

void tr_ready_songs_serve(tr_session *session)
{
    static const tr_task_type type = {sizeof(load), build_ahead, release, .adopt = keep_ready};
    const tr_link *const link = session->link;
    const size_t block_frames = tr_min_size(link->state.period_frames, TR_MAX_BLOCK);
    const char *wanted[TR_READY_SONGS];

    if (tr_queue_is_loading(&session->queue) || session->queue.lanes[TR_LANE_READY] ||
        session->history.before_preview[TR_SLOT_EFFECT].patch ||
        tr_player_get_state(link->player) == TR_PLAYER_BUSY) {
        return;
    }
    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        wanted[i] = tr_set_list_neighbour(&session->foot, tr_session_place(session), i ? -1 : 1);
    }
    for (tr_song *song = session->ready; song < session->ready + TR_READY_SONGS; ++song) {
        if (*song->name &&
            (!wanted[0] || song->rate_hz != link->state.rate_hz ||
             song->block_frames != block_frames ||
             (strcmp(song->name, wanted[0]) != 0 && strcmp(song->name, wanted[1]) != 0))) {
            tr_song_clear(song);
        }
    }

    const char *const name = wanted[0] && find_ready(session, wanted[0]) ? wanted[1] : wanted[0];

    if (name && !find_ready(session, name)) {
        load job = {.song = {.rate_hz = link->state.rate_hz, .block_frames = block_frames}};

        job.song.raw = session->raw;
        snprintf(job.song.name, sizeof job.song.name, "%s", name);
        tr_queue_start(&session->queue, &type, TR_LANE_READY, &job, NULL);
    }
}

void tr_ready_songs_clear(tr_session *session)
{
    tr_queue_drop(&session->queue, TR_LANE_READY, NULL);
    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        tr_song_clear(&session->ready[i]);
    }
}
