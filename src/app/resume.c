/* Offering the last interactive run's device, sound and rig, where no flag has chosen them. */
#include "app/command_actions.h"

#include "app/wiring.h"
#include "files/preset/edit.h"

#include <stdio.h>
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
    if (last->has_rig) {
        snprintf(rig, sizeof rig, "%s%.100s", last->patch ? " with " : "",
                 slash ? slash + 1 : "the rig's settings");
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

void tr_session_recall(tr_session *session)
{
    tr_last_used *const last = &session->last;

    if (!session->interactive) {
        return;
    }
    tr_last_used_read(last, &session->notices);

    if (session->device_chosen || same_device(&last->device, &session->connection.route.device)) {
        last->has_device = false;
    }
    if (session->rig_chosen || same_rig(last, &session->connection.rig)) {
        last->has_rig = false;
    }
    if (session->sound_chosen ||
        (last->patch &&
         tr_patches_agree(last->patch, session->history.now.patch, TR_ALL_CHANGES))) {
        drop_last_sound(session);
    }
    word_offer(session);
}

/* A run that chose nothing leaves the offer for the next. */
void tr_session_remember(tr_session *session)
{
    const tr_host_config *const device = &session->connection.route.device;
    tr_error error = {0};

    if (session->interactive && session->device_chosen && device->backend != TR_BACKEND_CLOCK) {
        tr_last_used_write_device(device, &error);
    }
    if (session->interactive && session->rig_chosen) {
        tr_last_used_write_rig(&session->connection.rig, &error);
    }
    if (session->interactive && session->sound_chosen) {
        tr_patch_release_holds(session->history.now.patch);
        tr_last_used_write_sound(&session->history.now, &error);
    }
    if (error.status != TR_OK) {
        tr_session_say(session, TR_SAY_NOTICE, "this run cannot be resumed: %s", error.message);
    }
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
    const tr_status status = tr_edit_finish(patch, &session->notices, error);

    if (status != TR_OK) {
        tr_patch_free(baseline);
        drop_last_sound(session);
        return status;
    }
    session->last.patch = NULL;
    TR_TRY(tr_history_load(&session->history, patch, baseline, baseline ? &origin : NULL, error));
    tr_session_say(session, TR_SAY_DONE, "playing %s", session->history.now.patch->name);
    return tr_session_play(session, error);
}

/* The cabinet comes first: without it, the same gains could be far too bright and loud. */
static tr_status resume_rig(tr_session *session, tr_error *error)
{
    tr_last_used *const last = &session->last;

    last->has_rig = false;
    TR_TRY(tr_do_cab(session, *last->cabinet ? last->cabinet : (char[]){"none"}, error));
    for (tr_rig_param i = TR_RIG_INPUT; i < TR_RIG_PARAMS; ++i) {
        tr_connection_set_rig(&session->connection, i, last->rig_values[i]);
    }
    return TR_OK;
}

static tr_status resume_device(tr_session *session, tr_error *error)
{
    tr_route route = session->connection.route;

    route.device = session->last.device;
    route.device.verbose = session->connection.route.device.verbose;
    TR_TRY(tr_session_reroute(session, &route, error));
    session->last.has_device = false;
    session->device_chosen = true;
    return TR_OK;
}

/* The device stays on offer when it fails, as it may only be unplugged. */
tr_status tr_do_resume(tr_session *session, tr_error *error)
{
    if (!*session->offer) {
        return tr_fail(error, TR_ERR_VALUE, "there is nothing to resume");
    }

    tr_status status = session->last.has_rig ? resume_rig(session, error) : TR_OK;

    if (status == TR_OK && session->last.patch) {
        status = resume_sound(session, error);
    }
    if (status == TR_OK && session->last.has_device) {
        status = resume_device(session, error);
    }
    word_offer(session);
    return status;
}
