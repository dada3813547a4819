#include "app/snapshot.h"

#include "app/session_state.h"

void tr_session_peek(const tr_session *session, tr_snapshot *snapshot)
{
    const tr_connection *const connection = &session->connection;
    const tr_sound *const now = &session->history.now;
    const tr_monitor *const monitor = &connection->monitor;
    const tr_player_state player = tr_player_get_state(connection->player);
    const char *const take = connection->route.take ? connection->route.take_path : NULL;

    *snapshot = (tr_snapshot){
        .patch = now->patch,
        .rig = &connection->rig,
        .origin = now->has_origin ? &now->origin : NULL,
        .edited = tr_sound_is_edited(now),
        .unsaved_own_preset = tr_history_has_unsaved(&session->history),
        .comparing = session->history.comparing,
        .can_undo = session->history.past.count > 0,
        .bypassed = connection->rig.values[TR_RIG_BYPASS] != 0.0,
        .muted = connection->muted,
        .can_tap = tr_patch_follows_taps(now->patch),
        .preparing =
            player == TR_PLAYER_BUSY ||
            (player == TR_PLAYER_READY && tr_monitor_is_behind(monitor, connection->player)),
        .response = monitor->response,
        .original = monitor->original,
        .response_serial = monitor->serial,
        .measured = monitor->measured,
        .meters = session->meters,
        .load = connection->host ? session->load : 0.0,
        .device = &connection->route.device,
        .host = connection->state,
        .connected = connection->host != NULL,
        .trouble = connection->host ? NULL : connection->trouble.message,
        .source = connection->route.demo ? "demo" : take,
        .record_path = connection->recorder ? session->record_path : NULL,
        .recorded_s = connection->recorder ? tr_recorder_seconds(connection->recorder) : 0.0,
        .foot = &session->foot,
        .learning = *session->learning ? session->learning : NULL,
        .offer = *session->offer ? session->offer : NULL,
        .quit = session->quit,
    };
    snapshot->can_freeze = tr_patch_can_hold(now->patch, &snapshot->frozen);
}

void tr_session_snapshot(tr_session *session, tr_snapshot *snapshot)
{
    tr_session_peek(session, snapshot);
    session->meters = (tr_meters){.tails = session->meters.tails};
}
