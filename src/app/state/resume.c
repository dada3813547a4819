/*
 * A plug-in can crash the program. So a mark is left while one is resumed, until it has played for
 * a while, and a start that finds the mark leaves the plug-ins out.
 */
#include "app/commands/commands.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/monotonic.h"
#include "engine/tempo.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"
#include "files/text/text_file.h"
#include "files/text/user_folders.h"
#include "host/alsa_names.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const tr_setting_set SWITCHES = TR_RIG_SETTING(TR_RIG_BYPASS) | TR_RIG_SETTING(TR_RIG_MUTE);
static const double GATHER_S = 0.1;
static const double REST_S = 1.0; /* spares a memory card while a pedal keeps moving */
static const double STEADY_S = 2.0;
static const double START_PATIENCE_S = 5.0; /* then the run starts, and the files come later */

/* What is on trial in a browser is no setting yet. The patches are borrowed. */
static void describe(const tr_session *session, tr_settings *settings)
{
    const tr_sound *const sound = tr_session_song(session);
    tr_rig rig = session->rig;

    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        tr_patch *const kept = tr_history_kept(&session->history, slot)->patch;

        rig.patches[slot] = kept->node_count > 0 ? kept : NULL;
    }
    *settings = (tr_settings){
        .device = session->link->route.device,
        .midi_channel = session->midi.channel,
        .program = session->program_sound == sound->id ? session->program : 0,
        .amp = rig.patches[TR_SLOT_AMP],
        .is_only_played = sound->is_only_played,
        .has_other_rig = session->history.song_id != 0 && session->history.song_id != sound->id,
        .patch = sound->patch,
    };
    tr_rig_source(&rig, TR_SLOT_CABINET, settings->cabinet);
    memcpy(settings->rig, rig.values, sizeof rig.values);
    memcpy(settings->pedals, tr_sequencer_get_state(session->midi.sequencer)->chosen,
           sizeof settings->pedals);
    memcpy(settings->title, sound->patch->name, sizeof settings->title);
    snprintf(settings->origin, sizeof settings->origin, "%s",
             sound->origin.shipped || !*sound->real_path ? sound->origin.name : sound->real_path);
}

typedef struct {
    tr_task task;
    char instance[TR_HOST_CLIENT_NAME_SIZE];
    bool removes_mark;
    char *texts[TR_LAST_FILES]; /* those that are left to write */
    tr_error fault;
} storing;

static void free_texts(char *texts[TR_LAST_FILES])
{
    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        free(texts[file]);
    }
}

static void release_texts(void *context)
{
    free_texts(((storing *)context)->texts);
}

void tr_last_run_release(tr_last_run *last)
{
    free_texts(last->texts);
    tr_patch_free(last->stored.patch);
    tr_patch_free(last->stored.amp);
}

/* A power cut leaves each file old or new. */
static tr_status write_files(void *context, const tr_notices *notices, tr_error *error)
{
    storing *const job = context;
    char path[PATH_MAX];

    (void)notices;
    (void)error;
    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        if (job->texts[file] && tr_settings_path(job->instance, file, path, &job->fault) == TR_OK &&
            tr_make_folders_for(path, &job->fault) == TR_OK &&
            tr_text_write(path, job->texts[file], true, &job->fault) == TR_OK) {
            free(job->texts[file]);
            job->texts[file] = NULL;
        }
    }
    if (job->removes_mark && tr_settings_path(job->instance, TR_LAST_MARK, path, NULL) == TR_OK) {
        unlink(path);
    }
    return TR_OK;
}

/* The end of a task counts as a change, so a file that is forgotten here is soon written again. */
static void note_outcome(tr_session *session, void *context)
{
    const storing *const job = context;
    tr_last_run *const last = &session->last_run;

    for (tr_last_file file = 0; file < TR_LAST_FILES; ++file) {
        if (job->texts[file]) {
            free(last->texts[file]);
            last->texts[file] = NULL;
        }
    }
    if (job->fault.status != TR_OK && !last->failing) {
        tr_notify(&session->notices, "this run cannot be resumed: %s", job->fault.message);
    }
    last->failing = job->fault.status != TR_OK;
}

/* Writes the files that hold a chosen setting, and that differ from the store before. */
static void store(tr_session *session, bool removes_mark)
{
    static const tr_task_type type = {sizeof(storing), write_files, release_texts,
                                      .adopt = note_outcome};
    tr_last_run *const last = &session->last_run;
    tr_setting_set which = last->chosen | (last->known & SWITCHES);
    storing job = {.removes_mark = removes_mark};
    bool has_work = removes_mark;
    tr_settings settings;

    describe(session, &settings);
    which &= settings.device.backend == TR_BACKEND_CLOCK ? ~TR_DEVICE_SETTINGS : which;
    tr_settings_copy(&settings, &last->stored, last->known & ~which);
    settings.patch = tr_patch_copy_thawed(settings.patch);
    if (settings.amp && !(settings.amp = tr_patch_copy_thawed(settings.amp))) {
        which &= ~TR_RIG_SETTING(TR_RIG_AMP);
    }
    for (tr_last_file file = 0; settings.patch && file < TR_LAST_FILES; ++file) {
        char *text = NULL;

        tr_settings_format(&settings, which, file, &text, &job.fault);
        if (text && (!last->texts[file] || strcmp(text, last->texts[file]) != 0)) {
            free(last->texts[file]);
            last->texts[file] = strdup(text);
            job.texts[file] = text;
            has_work = true;
        } else {
            free(text);
        }
    }
    tr_patch_free(settings.patch);
    tr_patch_free(settings.amp);
    last->changes = session->queue.changes;
    last->due_s = 0.0;
    if (has_work) {
        memcpy(job.instance, session->instance, sizeof job.instance);
        last->rest_s = tr_monotonic_s() + REST_S;
        tr_queue_start(&session->queue, &type, TR_LANE_AUTOSAVE, &job, NULL);
    } else {
        note_outcome(session, &job);
    }
}

void tr_last_run_serve(tr_session *session)
{
    tr_last_run *const last = &session->last_run;
    const bool is_closing = session->queue.phase == TR_CLOSING;
    const double now_s = tr_monotonic_s();
    bool has_plugin = false;

    if (!last->is_kept) {
        return;
    }
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        has_plugin |= tr_patch_has_plugin(session->history.now[slot].patch);
    }
    if (!has_plugin || tr_player_get_state(session->link->player) == TR_PLAYER_BUSY) {
        last->steady_s = now_s + STEADY_S;
    }
    if (last->changes != session->queue.changes && last->due_s == 0.0 &&
        !session->queue.lanes[TR_LANE_AUTOSAVE]) {
        last->due_s = fmax(now_s + GATHER_S, last->rest_s);
    }
    if (has_plugin && (now_s >= last->steady_s || is_closing)) {
        last->steady_s = HUGE_VAL;
        store(session, true);
    } else if (is_closing || (last->due_s > 0.0 && now_s >= last->due_s)) {
        store(session, false);
    } else if (last->due_s > 0.0) {
        session->idle_s = fmin(session->idle_s, last->due_s - now_s);
    }
}

typedef struct {
    tr_task task;
    char mark[PATH_MAX];
    bool is_start;
    tr_setting_set wanted;
    tr_settings stored; /* without its patches, which are the sounds' */
    bool raw;
    tr_sound sounds[TR_SLOTS];
    tr_error faults[TR_SLOTS];
} resuming;

/* A part that fails costs only itself: a box with no screen still has to play. */
static tr_status read_files(void *context, const tr_notices *notices, tr_error *error)
{
    resuming *const job = context;
    tr_sound *const sound = &job->sounds[TR_SLOT_EFFECT];
    tr_patch *const amp = job->sounds[TR_SLOT_AMP].patch;
    tr_patch *const patch = sound->patch;
    const bool has_crashed = job->is_start && access(job->mark, F_OK) == 0;

    (void)error;
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        if (tr_patch_has_plugin(job->sounds[slot].patch) && has_crashed) {
            tr_error_set(&job->faults[slot], TR_ERR_FORMAT,
                         "the last run ended as its plug-ins loaded; 'resume' tries them again");
        } else if (tr_patch_has_plugin(job->sounds[slot].patch)) {
            tr_text_write(job->mark, "", true, NULL);
        }
    }
    if (amp) {
        tr_edit_finish(amp, notices, &job->faults[TR_SLOT_AMP]);
    }
    if ((job->wanted & TR_RIG_SETTING(TR_RIG_CABINET)) && *job->stored.cabinet) {
        tr_edit_new_cabinet(job->stored.cabinet, job->raw, notices,
                            &job->sounds[TR_SLOT_CABINET].patch, &job->faults[TR_SLOT_CABINET]);
    }
    if (!patch) {
        return TR_OK;
    }

    /* The preset that the patch is an edit of becomes its baseline, if it can still be read. */
    sound->patch = NULL;
    if (*job->stored.origin) {
        tr_sound_read(job->stored.origin, job->raw, notices, sound, NULL, NULL);
    }
    sound->baseline = sound->patch;
    sound->patch = patch;
    if (sound->baseline && tr_wiring_aligns(patch, sound->baseline)) {
        tr_edit_share_irs(patch, sound->baseline);
    }
    tr_edit_finish(patch, notices, &job->faults[TR_SLOT_EFFECT]);
    return TR_OK;
}

static void settle(tr_session *session, tr_setting_set which)
{
    session->last_run.chosen |= which;
    session->last_run.offered &= ~which;
}

/* Without its amplifier or cabinet the same gains could be far too loud, so none is then raised. */
static void resume_values(tr_session *session, tr_setting_set wanted, bool has_rig)
{
    const tr_settings *const stored = &session->last_run.stored;

    if (wanted & TR_SETTING(TR_SETTING_PEDALS)) {
        tr_sequencer_choose(session->midi.sequencer, stored->pedals);
    }
    if (wanted & TR_SETTING(TR_SETTING_CHANNEL)) {
        session->midi.channel = stored->midi_channel;
    }
    settle(session, wanted & (TR_SETTING(TR_SETTING_PEDALS) | TR_SETTING(TR_SETTING_CHANNEL)));
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        if ((wanted & TR_RIG_SETTING(i)) &&
            (has_rig || tr_rig_params[i].range.unit != TR_UNIT_DB || stored->rig[i] <= 0.0)) {
            tr_session_set_rig(session, i, stored->rig[i]);
            settle(session, TR_RIG_SETTING(i));
        }
    }
}

/* At the tempo that it was stored with, a delay that was set by hand stays. */
static void resume_sound(tr_session *session, resuming *job, bool has_rig)
{
    tr_sound *const sound = &job->sounds[TR_SLOT_EFFECT];

    sound->tempo_bpm = job->stored.rig[TR_RIG_TEMPO];
    sound->is_only_played = job->stored.is_only_played != 0;
    if (sound->baseline) {
        tr_patch_follow_tempo(sound->baseline, sound->tempo_bpm);
    }
    if (tr_session_load(session, TR_SLOT_EFFECT, sound, TR_NO_CLIENT,
                        &job->faults[TR_SLOT_EFFECT]) == TR_OK) {
        session->history.song_id = has_rig && !job->stored.has_other_rig ? 0 : UINT_MAX;
        session->program = job->stored.program;
        session->program_sound = tr_session_sound(session)->id;
        settle(session, TR_SOUND_SETTINGS);
        tr_session_say(session, TR_SAY_DONE, "playing %s", tr_session_patch(session)->name);
    }
}

/* Puts the stored settings that are on offer into a device's config. */
static void overlay(const tr_last_run *last, tr_host_config *device)
{
    tr_settings settings = {.device = *device};

    tr_settings_copy(&settings, &last->stored, last->offered & TR_DEVICE_SETTINGS);
    *device = settings.device;
    device->pinned = false;
    device->needs_device = device->midi_may_be_absent = true;
}

static void settle_device(tr_session *session, const char *words)
{
    (void)words;
    settle(session, TR_DEVICE_SETTINGS);
}

/* What fails stays on offer, as it may only be unplugged. */
static tr_status finish(tr_session *session, void *context, tr_status status, tr_error *error)
{
    static const char *const NAMES[TR_SLOTS] = {"amplifier", "cabinet", "last sound"};
    resuming *const job = context;
    bool has_rig = true;

    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        if ((job->wanted & TR_RIG_SETTING(slot)) && job->faults[slot].status == TR_OK) {
            job->sounds[slot].tempo_bpm = job->stored.rig[TR_RIG_TEMPO];
            tr_session_load(session, slot, &job->sounds[slot], TR_NO_CLIENT, &job->faults[slot]);
            settle(session, TR_RIG_SETTING(slot));
        }
        has_rig &= job->faults[slot].status == TR_OK;
    }
    resume_values(session, job->wanted & session->last_run.offered, has_rig);
    if (job->sounds[TR_SLOT_EFFECT].patch && job->faults[TR_SLOT_EFFECT].status == TR_OK) {
        resume_sound(session, job, has_rig);
    } else {
        tr_session_play(session, NULL); /* the sound that stays follows the tempo */
    }
    for (size_t i = 0; i < TR_SLOTS; ++i) {
        if (job->faults[i].status != TR_OK) {
            if (status != TR_OK) {
                tr_session_say(session, TR_SAY_FAILURE, "%s", error->message);
            }
            status = tr_fail(error, job->faults[i].status, "the %s cannot be brought back: %s",
                             NAMES[i], job->faults[i].message);
        }
    }
    if (job->wanted & TR_DEVICE_SETTINGS) {
        tr_move move = {.route.device = session->link->route.device, .arrive = settle_device};

        overlay(&session->last_run, &move.route.device);
        TR_TRY(tr_connection_move(session, &move, error));
    }
    return status;
}

static void release(void *context)
{
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_sound_clear(&((resuming *)context)->sounds[slot]);
    }
}

/* With no request, it is the start of the run. */
tr_status tr_do_resume(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_task_type type = {sizeof(resuming), read_files, release, .finish = finish};
    const tr_last_run *const last = &session->last_run;
    resuming job = {.is_start = !request, last->offered, last->stored, session->raw};

    if (!last->offered) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to resume");
    }
    tr_settings_path(session->instance, TR_LAST_MARK, job.mark, NULL);
    if ((job.wanted & TR_RIG_SETTING(TR_RIG_AMP)) && last->stored.amp) {
        job.sounds[TR_SLOT_AMP].patch = tr_patch_copy(last->stored.amp);
    }
    job.sounds[TR_SLOT_EFFECT].patch =
        job.wanted & TR_SOUND_SETTINGS ? tr_patch_copy(last->stored.patch) : NULL;
    return tr_queue_start(&session->queue, &type, TR_LANE_SOUND, &job, error);
}

/* A stored name is whole. A flag may give a part of it, or a card's address. */
static bool may_be(const char *given, const char *stored)
{
    tr_alsa_address addresses[2];

    if (tr_alsa_address_parse(given, &addresses[0]) &&
        tr_alsa_address_parse(stored, &addresses[1])) {
        return strcmp(addresses[0].card, addresses[1].card) == 0;
    }
    return !*given || (given[strspn(given, "0123456789")] && strcasestr(stored, given));
}

/* Channels and ports belong to their device, so flags for another replace all of its settings. */
static void mind_flags(tr_session *session, tr_setting_set given, const tr_host_config *device)
{
    const tr_host_config *const stored = &session->last_run.stored.device;
    const bool fits = (device->backend == TR_BACKEND_AUTO || device->backend == stored->backend) &&
                      may_be(device->input_device, stored->input_device) &&
                      may_be(device->output_device, stored->output_device);

    if ((given & TR_DEVICE_SETTINGS) && !fits) {
        settle(session, TR_DEVICE_SETTINGS);
    }
}

void tr_resume_start(tr_session *session, tr_setting_set given, bool resumes,
                     tr_host_config *device)
{
    tr_last_run *const last = &session->last_run;

    last->known =
        last->is_kept ? tr_settings_read(session->instance, &last->stored, &session->notices) : 0;
    last->chosen = given;
    last->offered = last->known & ~given & ~SWITCHES;
    if (!resumes) {
        return;
    }
    mind_flags(session, given, device);
    if (last->offered & TR_DEVICE_SETTINGS) {
        overlay(last, device);
        settle(session, TR_DEVICE_SETTINGS);
    }
    resume_values(session, last->offered, false);
    tr_do_resume(session, NULL, NULL);
    tr_queue_await(&session->queue, TR_LANE_SOUND, TR_LANE_SOUND, START_PATIENCE_S);
    tr_session_set_rig(session, TR_RIG_BYPASS, last->stored.rig[TR_RIG_BYPASS]);
    tr_session_set_rig(session, TR_RIG_MUTE, last->stored.rig[TR_RIG_MUTE]);
    if (last->stored.rig[TR_RIG_MUTE] != 0.0) {
        tr_notify(&session->notices, "the output is muted, as it was when the last run ended");
    }
}

void tr_resume_offer(tr_session *session, tr_setting_set given)
{
    tr_last_run *const last = &session->last_run;
    tr_settings present;

    describe(session, &present);
    mind_flags(session, given, &present.device);

    const tr_setting_set differing = tr_settings_differ(&present, &last->stored) & last->offered;

    last->offered &= (differing & ~TR_SOUND_SETTINGS) |
                     (differing & TR_DEVICE_SETTINGS ? TR_DEVICE_SETTINGS : 0) |
                     (differing & TR_SETTING(TR_SETTING_PATCH) ? TR_SOUND_SETTINGS : 0);
}
