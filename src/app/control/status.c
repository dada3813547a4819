/* The session as JSON: the line of `status`, whose keys docs/commands.md lists, and a screen's. */
#include "app/commands/commands.h"
#include "app/control/control.h"
#include "app/control/json.h"
#include "app/session/parameters.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "engine/outline.h"
#include "engine/wiring.h"

#include <stdlib.h>
#include <string.h>

enum {
    STATUS_DIGITS = 9,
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

/* Those that send MIDI: the ALSA sequencer's, and then JACK's or PipeWire's. */
static json_t *midi_ports(const tr_session *session, bool connected_only)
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

static json_t *text_or_null(const char *text)
{
    return tr_json_text(*text ? text : NULL);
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

/* The keys of `status` but for the readings. */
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

    const tr_json_field fields[] = {
        {"preset", tr_json_text(now->has_origin ? now->origin.name : NULL)},
        {"name", tr_json_text(now->patch->name)},
        {"measured_rt", tr_json_number(session->monitor.measured.rt_s)},
        {"measured_edt", tr_json_number(session->monitor.measured.edt_s)},
        {"amp", text_or_null(tr_rig_source(&session->rig, TR_SLOT_AMP, amp))},
        {"amp_nodes", nodes_of(session->history.now[TR_SLOT_AMP].patch)},
        {"cab", text_or_null(tr_rig_source(&session->rig, TR_SLOT_CABINET, cabinet))},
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
        {"source", tr_json_text(tr_playback_name(&link->route.source))},
        {"recording", tr_json_text(session->recording.recorder ? session->recording.path : NULL)},
        {"learning", text_or_null(session->learning.target)},
        {"program", count_or_null(place)},
        {"next", tr_json_text(tr_set_list_neighbour(&session->foot, place, 1))},
        {"ready", ready_songs(session)},
        {"pickup", json_boolean(session->foot.picks_up)},
        {"midi_channel", count_or_null(session->midi.channel)},
        {"midi_ports", midi_ports(session, true)},
        {"nodes", nodes_of(now->patch)},
        {0},
    };

    return add_keys(tr_json_object(fields), now->patch, TR_PRESET);
}

json_t *tr_status_readings(const tr_session *session, tr_meters *meters)
{
    const tr_recorder *const recorder = session->recording.recorder;
    json_t *const readings = TR_JSON_OBJECT(
        {"load", tr_json_number(session->link->host ? session->load : 0.0)},
        {"input_peak", tr_json_numbers(meters->input_peak, TR_SIDES)},
        {"output_peak", tr_json_numbers(meters->output_peak, TR_SIDES)},
        {"recorded_s", tr_json_number(recorder ? tr_recorder_seconds(recorder) : 0.0)});

    *meters = (tr_meters){.tails = meters->tails};
    return readings;
}

void tr_status_say(tr_session *session, tr_sender sender, tr_meters *meters)
{
    json_t *const status = tr_status_state(session);

    json_object_update_new(status, tr_status_readings(session, meters));

    char *const line = tr_json_line(status, STATUS_DIGITS);

    tr_clients_say(&session->queue.clients, sender, TR_SAY_RESULT, line ? line : "{}");
    free(line);
}

tr_status tr_do_status(tr_session *session, tr_request *request, tr_error *error)
{
    (void)error;
    tr_status_say(session, request->sender, &session->meters);
    return TR_OK;
}

/* With its unit. A list has none, so that it can be typed back. */
static json_t *shown_value(const tr_session *session, tr_param_id id, const tr_knob *knob)
{
    char text[TR_MAX_LIST * TR_QUANTITY_SIZE] = "";
    char number[TR_QUANTITY_SIZE];

    if (knob->turnable) {
        return tr_json_text(
            isnan(knob->value) ? "" : tr_patch_show_number(knob->param, knob->value, number));
    }
    if (id.node == TR_RIG) {
        return tr_json_text(tr_rig_source(&session->rig, (tr_slot)id.index, text));
    }

    const tr_slot slot = tr_parameter_slot(&id);
    const tr_value *const value = tr_patch_value(session->history.now[slot].patch, id);

    for (size_t i = 0, used = 0; i < value->count; ++i) {
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%s", i > 0 ? " " : "",
                                 tr_quantity_write(value->list[i], number));
    }
    return tr_json_text(value->path ? value->path : text);
}

static json_t *control_of(const tr_session *session, tr_param_id id)
{
    const tr_knob knob = tr_session_knob(session, id);
    json_t *const choices = json_array();
    char name[TR_PARAM_NAME_SIZE];

    for (const char *const *choice = knob.param->choices; choice && *choice; ++choice) {
        json_array_append_new(choices, tr_json_text(*choice));
    }
    return TR_JSON_OBJECT(
        {"name", tr_json_text(tr_session_name(session, id, name))},
        {"key", tr_json_text(knob.param->key)}, {"summary", tr_json_text(knob.param->summary)},
        {"kind", tr_json_count(knob.param->kind)}, {"curve", tr_json_count(knob.param->curve)},
        {"unit", tr_json_count(knob.range.unit)}, {"min", tr_json_number(knob.range.min)},
        {"max", tr_json_number(knob.range.max)}, {"value", tr_json_number(knob.value)},
        {"text", shown_value(session, id, &knob)}, {"reason", tr_json_text(knob.reason)},
        {"cause", tr_json_text(knob.cause)}, {"choices", choices});
}

/* What a node reads, unless that is just the one before it. */
static json_t *sources_of(const tr_patch *patch, size_t node)
{
    const tr_sources sources = patch->nodes[node].sources;
    json_t *const names = json_array();

    for (size_t i = 0; i <= TR_MAX_NODES; ++i) {
        if ((sources & TR_SOURCE(i)) &&
            sources != (node == 0 ? TR_SOURCE_INPUT : TR_SOURCE(node - 1))) {
            json_array_append_new(names,
                                  tr_json_text(i < TR_MAX_NODES ? patch->nodes[i].name : "input"));
        }
    }
    return names;
}

/* The parameters of a slot's node, of TR_PRESET or of TR_RIG. */
static json_t *group_of(const tr_session *session, tr_slot slot, size_t node)
{
    const tr_patch *const patch = session->history.now[slot].patch;
    const size_t address = slot == TR_SLOT_AMP ? TR_AMP + node : node;
    const size_t count = node == TR_RIG ? TR_RIG_PARAMS : tr_patch_param_count(patch, node);
    json_t *const controls = json_array();

    for (size_t i = 0; i < count; ++i) {
        json_array_append_new(controls, control_of(session, (tr_param_id){address, i}));
    }
    if (node >= TR_PRESET) {
        return TR_JSON_OBJECT({"node", tr_json_count(node)}, {"controls", controls});
    }

    const tr_value *const bypass =
        tr_patch_value(patch, tr_patch_common_param(patch, node, TR_NODE_BYPASS));
    char name[TR_PARAM_NAME_SIZE];

    snprintf(name, sizeof name, "%s%s", slot == TR_SLOT_AMP ? TR_AMP_PREFIX : "",
             patch->nodes[node].name);
    return TR_JSON_OBJECT({"node", tr_json_count(address)}, {"controls", controls},
                          {"name", tr_json_text(name)},
                          {"type", tr_json_text(patch->nodes[node].type->name)},
                          {"summary", tr_json_text(patch->nodes[node].type->summary)},
                          {"from", sources_of(patch, node)},
                          {"is_inline", json_boolean(tr_patch_is_inline(patch, node))},
                          {"is_branch", json_boolean(tr_wiring_is_branch(patch, node))},
                          {"bypassed", json_boolean(bypass->number > 0.0)});
}

static json_t *mapping_of(const tr_mapping *mapping)
{
    char text[TR_MAPPING_TEXT_SIZE];
    char control[TR_CONTROL_TEXT_SIZE];

    return TR_JSON_OBJECT(
        {"target", tr_json_text(mapping->target)},
        {"range",
         tr_json_text(tr_mapping_write(mapping, TR_FOR_PEOPLE, text) + strlen(mapping->target))},
        {"control", tr_json_text(tr_midi_control_write(mapping->control, "CC ", control))});
}

static const char *first_file(const tr_patch *patch)
{
    const char *path = NULL;

    for (tr_param_id id = TR_FIRST_PARAM; !path && tr_patch_next_param(patch, &id);) {
        path = tr_patch_value(patch, id)->path;
    }
    return path;
}

json_t *tr_screen_state(tr_session *session)
{
    const tr_sound *const now = tr_session_sound(session);
    const tr_sound *const unsaved = tr_history_unsaved(&session->history);
    const tr_last_run *const last = &session->last_run;
    json_t *const state = tr_status_state(session);
    json_t *const groups = json_array();
    json_t *const mappings = json_array();
    json_t *const songs = json_array();
    char offer[TR_MESSAGE_SIZE];

    for (size_t node = 0; node <= TR_RIG; ++node) {
        if (node < now->patch->node_count || node >= TR_PRESET) {
            json_array_append_new(groups, group_of(session, TR_SLOT_EFFECT, node));
        }
    }
    for (size_t node = 0; node < session->history.now[TR_SLOT_AMP].patch->node_count; ++node) {
        json_array_append_new(groups, group_of(session, TR_SLOT_AMP, node));
    }
    for (size_t i = 0; i < session->foot.mapping_count; ++i) {
        json_array_append_new(mappings, mapping_of(&session->foot.mappings[i]));
    }
    for (size_t i = 0; i < session->foot.set_list_count; ++i) {
        json_array_append_new(songs, text_or_null(session->foot.set_list[i].name));
    }

    const tr_json_field fields[] = {
        {"groups", groups},
        {"mappings", mappings},
        {"set_list", songs},
        {"ports", midi_ports(session, false)},
        {"learnt", *session->learning.target ? mapping_of(&session->learning) : json_null()},
        {"sound", tr_json_count(tr_sound_address(now))},
        {"description", tr_json_text(now->patch->description)},
        {"origin", tr_json_text(now->origin.path)},
        {"file", tr_json_text(first_file(now->patch))},
        {"is_own", json_boolean(now->has_origin && !now->origin.shipped)},
        {"unsaved", tr_json_text(unsaved ? unsaved->origin.name : NULL)},
        {"unsaved_sound", tr_json_count(unsaved ? tr_sound_address(unsaved) : 0)},
        {"can_freeze", json_boolean(tr_patch_can_hold(now->patch, &(bool){false}))},
        {"loading", json_boolean(tr_queue_is_loading(&session->queue))},
        {"inputs", tr_json_text(session->link->route.device.inputs)},
        {"offer", tr_json_text(tr_settings_show(&last->stored, last->offered, offer))},
        {0},
    };

    json_object_del(state, "nodes");
    json_object_update_new(state, tr_json_object(fields));
    return state;
}
