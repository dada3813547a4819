#include "app/control/screen_state.h"

#include "app/control/json.h"
#include "app/control/status.h"
#include "app/session/parameters.h"
#include "app/session/rig_source.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "engine/outline.h"
#include "engine/wiring.h"

#include <stdio.h>
#include <string.h>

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
        return tr_json_text(tr_rig_source(&session->connection.rig, (tr_slot)id.index, text));
    }

    const tr_slot slot = tr_parameter_slot(&id);
    const tr_value *const value = tr_patch_value(tr_session_sound_in(session, slot)->patch, id);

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
    const tr_patch *const patch = tr_session_sound_in(session, slot)->patch;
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
        {"range", tr_json_text(tr_mapping_show(mapping, text) + strlen(mapping->target))},
        {"control", tr_json_text(tr_midi_control_write(mapping->control, "CC ", control))});
}

static void add_pedals(const tr_session *session, json_t *state)
{
    json_t *const mappings = json_array();
    json_t *const songs = json_array();

    for (size_t i = 0; i < session->foot.mapping_count; ++i) {
        json_array_append_new(mappings, mapping_of(&session->foot.mappings[i]));
    }
    for (size_t i = 0; i < session->foot.set_list_count; ++i) {
        json_array_append_new(songs, tr_json_text(session->foot.set_list[i]));
    }
    tr_json_add(state, (const tr_json_field[]){
                           {"mappings", mappings},
                           {"set_list", songs},
                           {"ports", tr_status_midi_ports(session, false)},
                           {"learnt", *session->learning.target ? mapping_of(&session->learning)
                                                                : json_null()},
                           {0},
                       });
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
    json_t *const state = tr_status_state(session);
    json_t *const groups = json_array();
    char offer[TR_MESSAGE_SIZE];

    for (size_t node = 0; node <= TR_RIG; ++node) {
        if (node < now->patch->node_count || node >= TR_PRESET) {
            json_array_append_new(groups, group_of(session, TR_SLOT_EFFECT, node));
        }
    }
    for (size_t node = 0; node < session->history.rig[TR_SLOT_AMP].patch->node_count; ++node) {
        json_array_append_new(groups, group_of(session, TR_SLOT_AMP, node));
    }
    add_pedals(session, state);
    json_object_del(state, "nodes");
    return tr_json_add(
        state, (const tr_json_field[]){
                   {"groups", groups},
                   {"sound", tr_json_count(tr_sound_address(now))},
                   {"description", tr_json_text(now->patch->description)},
                   {"origin", tr_json_text(now->origin.path)},
                   {"file", tr_json_text(first_file(now->patch))},
                   {"is_own", json_boolean(now->has_origin && !now->origin.shipped)},
                   {"unsaved", tr_json_text(unsaved ? unsaved->origin.name : NULL)},
                   {"unsaved_sound", tr_json_count(unsaved ? tr_sound_address(unsaved) : 0)},
                   {"can_freeze", json_boolean(tr_patch_can_hold(now->patch, &(bool){false}))},
                   {"loading", json_boolean(tr_queue_is_loading(&session->queue))},
                   {"inputs", tr_json_text(session->connection.link->route.device.inputs)},
                   {"offer", tr_json_text(tr_last_run_word_offer(&session->last_run, offer))},
                   {0},
               });
}

json_t *tr_screen_frame(const tr_session *session, tr_feed *feed)
{
    json_t *const frame = tr_status_readings(session, &feed->meters);

    json_object_set_new(frame, "measuring",
                        tr_measuring_describe(&session->measuring, feed->measured_peaks));
    return frame;
}

tr_audio *tr_screen_curve(const tr_session *session, tr_plot_curve curve)
{
    const tr_monitor *const monitor = &session->connection.monitor;
    tr_audio *const measured = session->measuring.now.response;

    if (curve == TR_PLOT_NOW) {
        return measured ? measured : monitor->response;
    }
    return measured || monitor->original == monitor->response ? NULL : monitor->original;
}
