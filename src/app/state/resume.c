/* Storing a run's device, pedals, rig and sound, and taking them up where no flag has chosen. */
#include "app/commands/command_actions.h"

#include "base/maths.h"
#include "engine/tempo.h"
#include "engine/wiring.h"
#include "files/preset/edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool same_device(const tr_host_config *a, const tr_host_config *b)
{
    return a->backend == b->backend && strcmp(a->input_device, b->input_device) == 0 &&
           strcmp(a->output_device, b->output_device) == 0 && strcmp(a->inputs, b->inputs) == 0 &&
           strcmp(a->outputs, b->outputs) == 0 && strcmp(a->midi, b->midi) == 0 &&
           a->block_frames == b->block_frames && a->rate_hz == b->rate_hz;
}

static bool same_rig(const tr_last_used *last, const tr_rig *rig)
{
    char files[PATH_MAX];
    bool same = strcmp(last->cabinet, tr_rig_cabinet_files(rig, files)) == 0;

    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        same &= last->rig_values[i] == rig->values[i];
    }
    return same;
}

static void word_offer(tr_session *session)
{
    const tr_last_used *const last = &session->last;
    const tr_host_config *const device = &last->device;
    const char *const slash = strrchr(last->cabinet, '/');
    char route[TR_MESSAGE_SIZE / 2] = "";
    char rig[TR_NAME_SIZE] = "";

    if (last->has_device) {
        snprintf(route, sizeof route, "%.100s%s%.100s",
                 *device->input_device ? device->input_device : tr_backend_names[device->backend],
                 *device->inputs ? ", input " : "", device->inputs);
    }
    if (last->has_rig || last->has_midi) {
        snprintf(rig, sizeof rig, "%s%.100s", last->patch ? " with " : "",
                 last->has_rig && slash ? slash + 1 : "the rig's settings");
    }
    snprintf(session->offer, sizeof session->offer, "%s%s%s%s",
             last->patch ? last->patch->name : "", rig,
             (last->patch || *rig) && *route ? " on " : "", route);
}

static void drop_last_sound(tr_session *session)
{
    tr_patch_free(session->last.patch);
    session->last.patch = NULL;
}

/* What is as it was, or was chosen by a flag, is not offered. */
static void trim_offer(tr_session *session, const tr_host_config *device)
{
    tr_last_used *const last = &session->last;

    last->has_device &= !session->device_chosen && !same_device(&last->device, device);
    last->has_midi &= !session->midi_chosen && (*last->pedals || last->midi_channel > 0);
    last->has_rig &= !session->rig_chosen && !same_rig(last, &session->connection.rig);
    if (session->sound_chosen ||
        (last->patch &&
         tr_patches_agree(last->patch, session->history.now.patch, TR_ALL_CHANGES))) {
        drop_last_sound(session);
    }
}

static void describe_sound(const tr_session *session, tr_last_used *run)
{
    const tr_sound *const now = &session->history.now;

    run->patch = tr_patch_copy(now->patch);
    run->program = session->program_sound == now->id ? session->program : 0;
    if (run->patch) {
        tr_patch_release_holds(run->patch);
    }
    if (now->has_origin && (now->origin.shipped || !realpath(now->origin.path, run->origin))) {
        snprintf(run->origin, sizeof run->origin, "%s", now->origin.name);
    }
}

/* A part that this run did not choose stays as it is stored, for the next run to take up. */
void tr_session_remember(tr_session *session)
{
    const tr_connection *const connection = &session->connection;
    tr_last_used run = {.device = connection->route.device, .midi_channel = session->midi.channel};

    if (session->remembers && !session->history.auditioning) {
        run.has_device = session->device_chosen && run.device.backend != TR_BACKEND_CLOCK;
        run.has_midi = session->midi_chosen;
        memcpy(run.pedals, tr_sequencer_get_state(session->midi.sequencer)->chosen,
               sizeof run.pedals);

        run.has_rig = session->rig_chosen || !session->last.has_rig;
        tr_rig_cabinet_files(&connection->rig, run.cabinet);
        memcpy(run.rig_values, connection->rig.values, sizeof run.rig_values);
        run.rig_values[TR_RIG_MUTE] = connection->muted;
        if (session->sound_chosen) {
            describe_sound(session, &run);
        }
    }
    tr_autosave_store(&session->keeper, &run, &session->notices);
    tr_patch_free(run.patch);
}

/* The preset that the patch is an edit of, or NULL if that can no longer be read. */
static tr_patch *read_baseline(tr_session *session, tr_patch *patch, tr_preset_entry *origin)
{
    tr_patch *baseline = NULL;

    if (!*session->last.origin ||
        tr_session_read_preset(session, session->last.origin, &baseline, origin, NULL) != TR_OK) {
        tr_patch_free(baseline);
        return NULL;
    }
    if (tr_wiring_aligns(patch, baseline)) {
        tr_edit_share_irs(patch, baseline);
    }
    return baseline;
}

static tr_status resume_sound(tr_session *session, tr_error *error)
{
    tr_patch *const patch = session->last.patch;
    tr_preset_entry origin;
    tr_patch *const baseline = read_baseline(session, patch, &origin);
    const tr_status status = tr_session_finish_patch(session, patch, error);

    if (status != TR_OK) {
        tr_patch_free(baseline);
        drop_last_sound(session);
        return status;
    }
    session->last.patch = NULL;
    TR_TRY(tr_history_load(&session->history, patch, baseline, baseline ? &origin : NULL, error));

    /* At the tempo that it was stored with, a delay that was set by hand stays. */
    tr_sound *const now = &session->history.now;

    now->tempo_bpm = session->last.rig_values[TR_RIG_TEMPO];
    tr_patch_follow_tempo(now->baseline, now->tempo_bpm);
    session->program = session->last.program;
    session->program_sound = now->id;
    tr_session_say(session, TR_SAY_DONE, "playing %s", session->history.now.patch->name);
    return tr_session_play(session, error);
}

/* Without its cabinet the same gains could be far too loud, so none is raised if that fails. */
static tr_status resume_rig(tr_session *session, const bool kept[TR_RIG_PARAMS], tr_error *error)
{
    tr_last_used *const last = &session->last;
    const tr_status status =
        kept[TR_RIG_CABINET]
            ? TR_OK
            : tr_session_load_cabinet(session, *last->cabinet ? last->cabinet : "none", error);

    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        const bool is_risky = status != TR_OK && tr_rig_params[i].range.unit == TR_UNIT_DB;

        if (!kept[i]) {
            tr_connection_set_rig(&session->connection, i,
                                  is_risky ? fmin(last->rig_values[i], 0.0) : last->rig_values[i]);
        }
    }
    last->has_rig = status != TR_OK;
    return status;
}

static void resume_midi(tr_session *session, bool ports, bool channel)
{
    if (ports) {
        tr_sequencer_choose(session->midi.sequencer, session->last.pedals);
    }
    if (channel) {
        session->midi.channel = session->last.midi_channel;
    }
    session->last.has_midi = false;
}

/* The last device, as this instance opens it. */
static tr_host_config last_device(const tr_session *session, const tr_host_config *present)
{
    tr_host_config device = session->last.device;

    memcpy(device.client_name, present->client_name, sizeof device.client_name);
    device.verbose = present->verbose;
    device.needs_device = true;
    device.midi_may_be_absent = true;
    return device;
}

static void overlay_list(char list[TR_HOST_LIST_SIZE], const char given[TR_HOST_LIST_SIZE])
{
    if (*given) {
        memcpy(list, given, TR_HOST_LIST_SIZE);
    }
}

/* Flags that name another backend or a device replace the last device. Others change it. */
static void start_on_last_device(tr_session *session, tr_host_config *given)
{
    tr_host_config device = last_device(session, given);

    session->last.has_device = false;
    if (*given->input_device || *given->output_device ||
        (given->backend != TR_BACKEND_AUTO && given->backend != device.backend)) {
        return;
    }
    device.rate_hz = given->rate_hz > 0.0 ? given->rate_hz : device.rate_hz;
    device.block_frames = given->block_frames > 0 ? given->block_frames : device.block_frames;
    overlay_list(device.inputs, given->inputs);
    overlay_list(device.outputs, given->outputs);
    overlay_list(device.midi, given->midi);
    *given = device;
}

/* A part that fails costs only itself: a box with no screen still has to play. */
static void start_as_last(tr_session *session, const tr_session_setup *setup,
                          tr_host_config *device)
{
    tr_last_used *const last = &session->last;
    tr_error error;

    if (last->has_device) {
        start_on_last_device(session, device);
    }
    if (last->has_midi) {
        resume_midi(session, !*setup->device.midi, !setup->channel_chosen);
    }
    if (last->has_rig && resume_rig(session, setup->rig_chosen, &error) != TR_OK) {
        tr_notify(&session->faults, "the cabinet cannot be brought back: %s", error.message);
    }
    tr_connection_set_rig(&session->connection, TR_RIG_BYPASS, last->rig_values[TR_RIG_BYPASS]);
    if (last->rig_values[TR_RIG_MUTE] != 0.0) {
        tr_connection_set_mute(&session->connection, true);
        tr_notify(&session->notices, "the output is muted, as it was when the last run ended");
    }
    if (session->sound_chosen) {
        drop_last_sound(session);
    } else if (last->patch && resume_sound(session, &error) != TR_OK) {
        tr_notify(&session->faults, "the last sound cannot be brought back: %s", error.message);
    }
}

void tr_session_recall(tr_session *session, const tr_session_setup *setup, tr_host_config *device)
{
    if (!setup->remembers) {
        return;
    }
    tr_last_used_read(session->instance, &session->last, &session->notices);
    if (setup->resumes) {
        start_as_last(session, setup, device);
    } else {
        trim_offer(session, device);
    }
    word_offer(session);
}

static tr_status resume_device(tr_session *session, tr_error *error)
{
    tr_route route = session->connection.route;

    route.device = last_device(session, &route.device);
    if (!same_device(&route.device, &session->connection.route.device)) {
        TR_TRY(tr_session_reroute(session, &route, error));
    }
    session->last.has_device = false;
    session->device_chosen = true;
    return TR_OK;
}

/* The cabinet and the device stay on offer when they fail, as they may only be unplugged. */
tr_status tr_do_resume(tr_session *session, tr_error *error)
{
    const tr_last_used *const last = &session->last;
    const bool none_kept[TR_RIG_PARAMS] = {false};
    tr_error faults[3] = {0};

    if (!*session->offer) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to resume");
    }
    if (last->has_midi) {
        resume_midi(session, true, true);
        session->midi_chosen = true;
    }
    if (last->has_rig) {
        resume_rig(session, none_kept, &faults[0]);
    }
    if (!last->patch || resume_sound(session, &faults[1]) != TR_OK) {
        tr_session_play(session, NULL); /* the sound that stays follows the tempo */
    }
    if (last->has_device) {
        resume_device(session, &faults[2]);
    }
    word_offer(session);

    for (size_t i = 0; i < TR_COUNT(faults); ++i) {
        if (faults[i].status != TR_OK) {
            return tr_fail(error, faults[i].status, "%s", faults[i].message);
        }
    }
    return TR_OK;
}
