#include "app/control/control.h"
#include "app/control/json.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"

#include <stdlib.h>

enum {
    DIGITS = 9,
    SEMITONES = 12,
    A4_FROM_C0 = 57,
};

static json_t *value_of(const tr_patch *patch, tr_param_id key)
{
    const tr_param *const param = tr_patch_param(patch, key);
    const tr_value *const value = tr_patch_value(patch, key);

    if (param->kind == TR_PARAM_LIST) {
        json_t *const list = json_array();

        for (size_t i = 0; i < value->count; ++i) {
            json_array_append_new(list, tr_json_number(value->list[i]));
        }
        return list;
    }
    if (param->kind == TR_PARAM_NUMBER) {
        return tr_json_number(tr_knob_of(patch, key).value);
    }
    if (param->kind == TR_PARAM_SWITCH) {
        return json_boolean(value->number != 0.0);
    }
    return tr_json_text(param->kind == TR_PARAM_FILE ? value->path
                                                     : param->choices[(size_t)value->number]);
}

/* Returns `object`. */
static json_t *add_keys(json_t *object, const tr_patch *patch, size_t node)
{
    for (tr_param_id key = {node, 0}; key.index < tr_patch_param_count(patch, node); ++key.index) {
        json_object_set_new(object, tr_patch_param(patch, key)->key, value_of(patch, key));
    }
    return object;
}

static json_t *nodes_of(const tr_patch *patch)
{
    json_t *const nodes = json_object();

    for (size_t i = 0; i < patch->node_count; ++i) {
        json_t *const node = json_pack("{ss}", "type", patch->nodes[i].type->name);

        json_object_set_new(nodes, patch->nodes[i].name, add_keys(node, patch, i));
    }
    return nodes;
}

json_t *tr_status_midi_ports(const tr_session *session, bool connected_only)
{
    const tr_sequencer_state *const alsa = tr_sequencer_get_state(session->midi.sequencer);
    const tr_link *const link = session->link;
    const tr_midi_ports *const server = &link->state.midi_ports;
    json_t *const names = json_array();

    for (size_t i = 0; i < alsa->port_count; ++i) {
        if (alsa->ports[i].connected || !connected_only) {
            json_array_append_new(names, tr_json_text(alsa->ports[i].name));
        }
    }
    for (size_t i = 0; i < server->count; ++i) {
        if ((link->host && server->connected[i]) || !connected_only) {
            json_array_append_new(names, tr_json_text(server->names[i]));
        }
    }
    return names;
}

static json_t *ready_songs(const tr_session *session)
{
    json_t *const names = json_array();

    for (size_t i = 0; i < TR_READY_SONGS; ++i) {
        if (session->ready[i].sound.patch) {
            json_array_append_new(names, tr_json_text(session->ready[i].name));
        }
    }
    return names;
}

static json_t *count_or_null(size_t value)
{
    return value > 0 ? tr_json_count(value) : json_null();
}

static bool is_preparing(const tr_session *session)
{
    tr_player *const player = session->link->player;
    const tr_player_state state = tr_player_get_state(player);

    return tr_queue_is_loading(&session->queue) || state == TR_PLAYER_BUSY ||
           (state == TR_PLAYER_READY && tr_monitor_is_behind(&session->monitor, player));
}

static json_t *tuner_of(const tr_tuner *tuner, double a4_hz)
{
    static const char *const NAMES[SEMITONES] = {"C",  "C#", "D",  "D#", "E",  "F",
                                                 "F#", "G",  "G#", "A",  "A#", "B"};

    if (!tuner->on || tuner->hz == 0.0) {
        return tuner->on ? json_pack("{snsnsn}", "hz", "note", "cents") : json_null();
    }

    const double semitones = A4_FROM_C0 + SEMITONES * log2(tuner->hz / a4_hz);
    const unsigned nearest = (unsigned)lround(semitones);
    char note[TR_QUANTITY_SIZE];

    snprintf(note, sizeof note, "%s%u", NAMES[nearest % SEMITONES], nearest / SEMITONES);
    return TR_JSON_OBJECT({"hz", tr_json_number(tuner->hz)}, {"note", tr_json_text(note)},
                          {"cents", tr_json_number(100.0 * (semitones - nearest))});
}

json_t *tr_status_state(tr_session *session)
{
    const tr_connection *const connection = &session->connection;
    const tr_link *const link = session->link;
    const tr_sound *const now = tr_session_sound(session);
    const double *const rig = session->rig.values;
    const bool connected = link->host || connection->trouble.status == TR_OK;
    const size_t place = tr_session_place(session);
    const double a4_hz = tr_session_knob(session, (tr_param_id){TR_RIG, TR_RIG_A4}).value;
    char amp[PATH_MAX];
    char cabinet[PATH_MAX];
    bool frozen = false;

    tr_patch_can_hold(now->patch, &frozen);
    tr_rig_source(&session->rig, TR_SLOT_AMP, amp);
    tr_rig_source(&session->rig, TR_SLOT_CABINET, cabinet);

    const tr_json_field fields[] = {
        {"preset", tr_json_text(now->has_origin ? now->origin.name : NULL)},
        {"name", tr_json_text(now->patch->name)},
        {"measured_rt", tr_json_number(session->monitor.measured.rt_s)},
        {"measured_edt", tr_json_number(session->monitor.measured.edt_s)},
        {"amp", tr_json_text(*amp ? amp : NULL)},
        {"amp_nodes", nodes_of(tr_session_sound_in(session, TR_SLOT_AMP)->patch)},
        {"cab", tr_json_text(*cabinet ? cabinet : NULL)},
        {"input_db", tr_json_number(rig[TR_RIG_INPUT])},
        {"volume_db", tr_json_number(rig[TR_RIG_VOLUME])},
        {"kill_dry", json_boolean(rig[TR_RIG_KILL_DRY] != 0.0)},
        {"sum_inputs", json_boolean(rig[TR_RIG_SUM_INPUTS] != 0.0)},
        {"tempo", rig[TR_RIG_TEMPO] > 0.0 ? tr_json_number(rig[TR_RIG_TEMPO]) : json_null()},
        {"bypass", json_boolean(rig[TR_RIG_BYPASS] != 0.0)},
        {"mute", json_boolean(rig[TR_RIG_MUTE] != 0.0)},
        {"a4_hz", tr_json_number(a4_hz)},
        {"tuner", tuner_of(&session->tuner, a4_hz)},
        {"freeze", json_boolean(frozen)},
        {"edited", json_boolean(tr_sound_is_edited(now))},
        {"preparing", json_boolean(is_preparing(session))},
        {"measuring", json_boolean(session->measuring.client != TR_NO_CLIENT)},
        {"side", tr_json_text(session->history.side == 0 ? "A" : "B")},
        {"tails", tr_json_count(session->meters.tails)},
        {"backend", tr_json_text(tr_backend_names[link->state.backend])},
        {"input_device", tr_json_text(link->state.input_device)},
        {"output_device", tr_json_text(link->state.output_device)},
        {"connected", json_boolean(connected)},
        {"trouble", tr_json_text(connected ? NULL : connection->trouble.message)},
        {"rate", tr_json_count((size_t)link->state.rate_hz)},
        {"period", tr_json_count(link->state.period_frames)},
        {"latency_ms", tr_json_number(1000.0 * link->state.latency_s)},
        {"realtime", json_boolean(link->state.realtime)},
        {"xruns", tr_json_count(connection->earlier_xruns + link->state.xruns)},
        {"source", tr_json_text(tr_route_source(&link->route))},
        {"recording", tr_json_text(session->recording.recorder ? session->recording.path : NULL)},
        {"learning", tr_json_text(*session->learning.target ? session->learning.target : NULL)},
        {"program", count_or_null(place)},
        {"next", tr_json_text(tr_set_list_neighbour(&session->foot, place, 1))},
        {"ready", ready_songs(session)},
        {"pickup", json_boolean(session->foot.picks_up)},
        {"midi_channel", count_or_null(session->midi.channel)},
        {"midi_ports", tr_status_midi_ports(session, true)},
        {"nodes", nodes_of(now->patch)},
        {0},
    };

    return add_keys(tr_json_object(fields), now->patch, TR_PRESET);
}

static json_t *peaks(const float peak[TR_SIDES])
{
    return json_pack("[oo]", tr_json_number((double)peak[0]), tr_json_number((double)peak[1]));
}

json_t *tr_status_readings(const tr_session *session, tr_meters *meters)
{
    const tr_recorder *const recorder = session->recording.recorder;
    json_t *const readings = TR_JSON_OBJECT(
        {"load", tr_json_number(session->link->host ? session->load : 0.0)},
        {"input_peak", peaks(meters->input_peak)}, {"output_peak", peaks(meters->output_peak)},
        {"recorded_s", tr_json_number(recorder ? tr_recorder_seconds(recorder) : 0.0)});

    *meters = (tr_meters){.tails = meters->tails};
    return readings;
}

void tr_status_say(tr_session *session, tr_sender sender, tr_meters *meters)
{
    json_t *const status = tr_status_state(session);

    json_object_update_new(status, tr_status_readings(session, meters));

    char *const line = tr_json_line(status, DIGITS);

    tr_clients_say(&session->queue.clients, sender, TR_SAY_RESULT, line ? line : "{}");
    free(line);
}
