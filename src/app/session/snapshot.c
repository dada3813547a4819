#include "app/session/snapshot.h"

#include "app/session/session_state.h"

static const char *song_after(const tr_foot_control *foot, size_t place)
{
    const char *song = NULL;

    for (size_t i = 0; i < foot->set_list_count && !song; ++i) {
        song = foot->set_list[(place + i) % foot->set_list_count];
    }
    return song;
}

void tr_session_peek(const tr_session *session, tr_snapshot *snapshot)
{
    const tr_connection *const connection = &session->connection;
    const tr_sound *const now = &session->history.now;
    const tr_monitor *const monitor = &connection->monitor;
    const tr_player_state player = tr_player_get_state(connection->player);
    const char *const take = connection->route.take ? connection->route.take_path : NULL;
    const size_t place = tr_session_place(session);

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
        .loading = session->loading,
        .preparing =
            session->loading || player == TR_PLAYER_BUSY ||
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
        .record_path = connection->recorder ? tr_recorder_path(connection->recorder) : NULL,
        .recorded_s = connection->recorder ? tr_recorder_seconds(connection->recorder) : 0.0,
        .foot = &session->foot,
        .learning = *session->learning.target ? &session->learning : NULL,
        .place = place,
        .next_song = song_after(&session->foot, place),
        .sequencer = tr_sequencer_get_state(session->midi.sequencer),
        .midi_channel = session->midi.channel,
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
