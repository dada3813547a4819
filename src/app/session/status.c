/* The `status` command. docs/commands.md lists its keys. */
#include "app/commands/command_actions.h"

#include "app/session/snapshot.h"
#include "base/printable.h"

#include <jansson.h>
#include <stdlib.h>

enum {
    DIGITS = 9
};

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *count(size_t value)
{
    return json_integer((json_int_t)value);
}

static json_t *text(const char *value)
{
    char shown[PATH_MAX];

    return value ? json_string(tr_printable(value, shown, sizeof shown)) : json_null();
}

static json_t *peaks(const float peak[TR_SIDES])
{
    return json_pack("[oo]", number((double)peak[0]), number((double)peak[1]));
}

static json_t *value_of(const tr_patch *patch, tr_param_id key)
{
    const tr_param *const param = tr_patch_param(patch, key);
    const tr_value *const value = tr_patch_value(patch, key);

    if (param->kind == TR_PARAM_LIST) {
        json_t *const list = json_array();

        for (size_t i = 0; i < value->count; ++i) {
            json_array_append_new(list, number(value->list[i]));
        }
        return list;
    }
    if (param->kind == TR_PARAM_NUMBER) {
        return number(tr_knob_of(patch, key).value);
    }
    if (param->kind == TR_PARAM_SWITCH) {
        return json_boolean(value->number != 0.0);
    }
    return text(param->kind == TR_PARAM_FILE ? value->path : param->choices[(size_t)value->number]);
}

static void add_keys(json_t *object, const tr_patch *patch, size_t node)
{
    for (tr_param_id key = {node, 0}; key.index < tr_patch_param_count(patch, node); ++key.index) {
        json_object_set_new(object, tr_patch_param(patch, key)->key, value_of(patch, key));
    }
}

static json_t *nodes_of(const tr_patch *patch)
{
    json_t *const nodes = json_object();

    for (size_t i = 0; i < patch->node_count; ++i) {
        json_t *const node = json_pack("{ss}", "type", patch->nodes[i].type->name);

        add_keys(node, patch, i);
        json_object_set_new(nodes, patch->nodes[i].name, node);
    }
    return nodes;
}

static json_t *connected_ports(const tr_sequencer_state *sequencer)
{
    json_t *const names = json_array();

    for (size_t i = 0; i < sequencer->port_count; ++i) {
        if (sequencer->ports[i].connected) {
            json_array_append_new(names, text(sequencer->ports[i].name));
        }
    }
    return names;
}

static json_t *status_of(const tr_snapshot *now)
{
    const double tempo_bpm = now->rig->values[TR_RIG_TEMPO];
    char cabinet[PATH_MAX];
    const struct {
        const char *key;
        json_t *value;
    } fields[] = {
        {"measured_rt", number(now->measured.rt_s)},
        {"measured_edt", number(now->measured.edt_s)},
        {"cab", text(now->rig->cabinet ? tr_rig_cabinet_files(now->rig, cabinet) : NULL)},
        {"input_db", number(now->rig->values[TR_RIG_INPUT])},
        {"volume_db", number(now->rig->values[TR_RIG_VOLUME])},
        {"kill_dry", json_boolean(now->rig->values[TR_RIG_KILL_DRY] != 0.0)},
        {"sum_inputs", json_boolean(now->rig->values[TR_RIG_SUM_INPUTS] != 0.0)},
        {"tempo", tempo_bpm > 0.0 ? number(tempo_bpm) : json_null()},
        {"bypass", json_boolean(now->bypassed)},
        {"mute", json_boolean(now->muted)},
        {"freeze", json_boolean(now->frozen)},
        {"edited", json_boolean(now->edited)},
        {"preparing", json_boolean(now->preparing)},
        {"side", text(now->comparing ? "B" : "A")},
        {"tails", count(now->meters.tails)},
        {"backend", text(tr_backend_names[now->host.backend])},
        {"input_device", text(now->host.input_device)},
        {"output_device", text(now->host.output_device)},
        {"connected", json_boolean(now->connected)},
        {"trouble", text(now->trouble)},
        {"rate", count((size_t)now->host.rate_hz)},
        {"period", count(now->host.period_frames)},
        {"latency_ms", number(1000.0 * now->host.latency_s)},
        {"realtime", json_boolean(now->host.realtime)},
        {"load", number(now->load)},
        {"xruns", count(now->host.xruns)},
        {"input_peak", peaks(now->meters.input_peak)},
        {"output_peak", peaks(now->meters.output_peak)},
        {"source", text(now->source)},
        {"recording", text(now->record_path)},
        {"recorded_s", number(now->recorded_s)},
        {"learning", text(now->learning ? now->learning->target : NULL)},
        {"program", now->place > 0 ? count(now->place) : json_null()},
        {"next", text(now->next_song)},
        {"midi_channel", now->midi_channel > 0 ? count(now->midi_channel) : json_null()},
        {"midi_ports", connected_ports(now->sequencer)},
        {"nodes", nodes_of(now->patch)},
    };
    json_t *const status =
        json_pack("{soso}", "preset", text(now->origin ? now->origin->name : NULL), "name",
                  text(now->patch->name));

    add_keys(status, now->patch, TR_PRESET);
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; ++i) {
        json_object_set_new(status, fields[i].key, fields[i].value);
    }
    return status;
}

tr_status tr_do_status(tr_session *session, tr_error *error)
{
    tr_snapshot now;

    tr_session_snapshot(session, &now);

    json_t *const status = status_of(&now);
    char *const line = json_dumps(status, JSON_REAL_PRECISION(DIGITS));

    json_decref(status);
    if (!line) {
        return tr_fail_memory(error);
    }
    tr_session_tell(session, TR_SAY_RESULT, line);
    free(line);
    return TR_OK;
}
