#include "app/state/resume.h"

#include "app/commands/command_actions.h"
#include "app/device/connection.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/monotonic.h"
#include "engine/tempo.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"
#include "files/text/text_file.h"
#include "host/alsa_names.h"

#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define AMP TR_SETTING(TR_SETTING_RIG + TR_RIG_AMP)
#define CABINET TR_SETTING(TR_SETTING_RIG + TR_RIG_CABINET)
#define SWITCHES \
    (TR_SETTING(TR_SETTING_RIG + TR_RIG_BYPASS) | TR_SETTING(TR_SETTING_RIG + TR_RIG_MUTE))

static const double STEADY_S = 2.0;

/* What is on trial in a browser is no setting yet. The patches are borrowed. */
static void describe(const tr_session *session, tr_settings *settings)
{
    const tr_sound *const sound = tr_session_song(session);
    tr_rig rig = session->connection.rig;

    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        tr_patch *const kept = tr_history_kept(&session->history, slot)->patch;

        rig.patches[slot] = kept->node_count > 0 ? kept : NULL;
    }
    *settings = (tr_settings){
        .device = session->connection.link->route.device,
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

void tr_resume_store(tr_session *session)
{
    const tr_last_run *const last = &session->last_run;
    tr_setting_set which = last->is_kept ? last->chosen | (last->known & SWITCHES) : 0;
    tr_settings settings;

    describe(session, &settings);
    which &= settings.device.backend == TR_BACKEND_CLOCK ? ~TR_DEVICE_SETTINGS : which;
    tr_settings_copy(&settings, &last->stored, last->known & ~which);
    if ((settings.patch = tr_patch_copy(settings.patch))) {
        tr_patch_release_holds(settings.patch);
        tr_autosave_store(&session->autosave, &session->queue, session->instance, &settings, which);
        tr_patch_free(settings.patch);
    }
}

/*
 * A plug-in can crash the program. So a mark is left while one is resumed, until it has played for
 * a while, and a start that finds the mark leaves the plug-ins out.
 */
static void find_mark(const char *instance, char mark[PATH_MAX])
{
    char path[PATH_MAX];

    if (tr_settings_path(instance, TR_LAST_SOUND, path, NULL) != TR_OK ||
        snprintf(mark, PATH_MAX, "%s/resuming-plugins", dirname(path)) >= PATH_MAX) {
        *mark = '\0';
    }
}

typedef struct {
    tr_task task;
    char mark[PATH_MAX];
} unmarking;

static tr_status remove_mark(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    (void)error;
    unlink(((unmarking *)context)->mark);
    return TR_OK;
}

void tr_resume_serve(tr_session *session)
{
    static const tr_task_type type = {sizeof(unmarking), .work = remove_mark};
    double *const steady_s = &session->last_run.steady_s;
    const double now_s = tr_monotonic_s();
    bool plays = false;

    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        plays |= tr_patch_has_plugin(tr_session_sound_in(session, slot)->patch);
    }
    if (!plays || tr_player_get_state(session->connection.link->player) == TR_PLAYER_BUSY) {
        *steady_s = now_s + STEADY_S;
    }
    if (plays && (now_s >= *steady_s || session->quit) && session->last_run.is_kept) {
        unmarking *const job = tr_task_new(&type, TR_LANE_AUTOSAVE);

        if (job) {
            *steady_s = HUGE_VAL;
            find_mark(session->instance, job->mark);
            tr_queue_start(&session->queue, &job->task, NULL);
        }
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
    if ((job->wanted & CABINET) && *job->stored.cabinet) {
        tr_edit_new_cabinet(job->stored.cabinet, job->raw, notices,
                            &job->sounds[TR_SLOT_CABINET].patch, &job->faults[TR_SLOT_CABINET]);
    }
    if (!patch) {
        return TR_OK;
    }

    /* The preset that the patch is an edit of becomes its baseline, if it can still be read. */
    sound->patch = NULL;
    if (*job->stored.origin &&
        tr_sound_read(job->stored.origin, job->raw, notices, sound, NULL, NULL) != TR_OK) {
        tr_sound_clear(sound);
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
static void resume_rig(tr_session *session, resuming *job)
{
    bool has_failed = false;

    for (tr_slot slot = 0; slot < TR_RIG_SLOTS; ++slot) {
        if ((job->wanted & TR_SETTING(TR_SETTING_RIG + slot)) &&
            job->faults[slot].status == TR_OK) {
            job->sounds[slot].tempo_bpm = job->stored.rig[TR_RIG_TEMPO];
            tr_session_load(session, slot, &job->sounds[slot], TR_NO_CLIENT, &job->faults[slot]);
            settle(session, TR_SETTING(TR_SETTING_RIG + slot));
        }
        has_failed |= job->faults[slot].status != TR_OK;
    }
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        const bool is_risky =
            has_failed && tr_rig_params[i].range.unit == TR_UNIT_DB && job->stored.rig[i] > 0.0;

        if ((job->wanted & TR_SETTING(TR_SETTING_RIG + i)) && !is_risky) {
            tr_session_set_rig(session, i, job->stored.rig[i]);
            settle(session, TR_SETTING(TR_SETTING_RIG + i));
        }
    }
}

/* At the tempo that it was stored with, a delay that was set by hand stays. */
static void resume_sound(tr_session *session, resuming *job)
{
    tr_sound *const sound = &job->sounds[TR_SLOT_EFFECT];

    sound->tempo_bpm = job->stored.rig[TR_RIG_TEMPO];
    sound->is_only_played = job->stored.is_only_played != 0;
    if (sound->baseline) {
        tr_patch_follow_tempo(sound->baseline, sound->tempo_bpm);
    }
    if (tr_session_load(session, TR_SLOT_EFFECT, sound, TR_NO_CLIENT,
                        &job->faults[TR_SLOT_EFFECT]) == TR_OK) {
        const bool has_own_rig = !job->stored.has_other_rig &&
                                 job->faults[TR_SLOT_AMP].status == TR_OK &&
                                 job->faults[TR_SLOT_CABINET].status == TR_OK;

        session->history.song_id = has_own_rig ? 0 : UINT_MAX;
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

    if (job->wanted & TR_SETTING(TR_SETTING_PEDALS)) {
        tr_sequencer_choose(session->midi.sequencer, job->stored.pedals);
    }
    if (job->wanted & TR_SETTING(TR_SETTING_CHANNEL)) {
        session->midi.channel = job->stored.midi_channel;
    }
    settle(session, job->wanted & (TR_SETTING(TR_SETTING_PEDALS) | TR_SETTING(TR_SETTING_CHANNEL)));
    resume_rig(session, job);
    if (job->sounds[TR_SLOT_EFFECT].patch && job->faults[TR_SLOT_EFFECT].status == TR_OK) {
        resume_sound(session, job);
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
        tr_move move = {.route.device = session->connection.link->route.device,
                        .arrive = settle_device};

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

static tr_status start(tr_session *session, tr_setting_set wanted, tr_error *error)
{
    static const tr_task_type type = {sizeof(resuming), NULL, read_files, finish, release};
    resuming *const job = tr_task_new(&type, TR_LANE_SOUND);

    if (job) {
        find_mark(session->instance, job->mark);
        job->is_start = !session->queue.is_running;
        job->wanted = wanted;
        job->stored = session->last_run.stored;
        job->raw = session->raw;
        job->sounds[TR_SLOT_AMP].patch =
            (wanted & AMP) && job->stored.amp ? tr_patch_copy(job->stored.amp) : NULL;
        job->sounds[TR_SLOT_EFFECT].patch =
            wanted & TR_SOUND_SETTINGS ? tr_patch_copy(job->stored.patch) : NULL;
    }
    return tr_session_start(session, job, error);
}

tr_status tr_do_resume(tr_session *session, tr_error *error)
{
    return session->last_run.offered ? start(session, session->last_run.offered, error)
                                     : tr_fail(error, TR_ERR_VALUE, "there is nothing to resume");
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

/* Channels and ports belong to their device. Flags for another device replace all of its settings.
 */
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
    tr_error error;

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
    if (start(session, last->offered, &error) != TR_OK) {
        tr_session_say(session, TR_SAY_FAILURE, "%s", error.message);
    }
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
