#include "engine/patch.h"

#include "base/maths.h"
#include "base/names.h"
#include "engine/ir.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHORTEST_TIME_S 0.01

static const tr_param PRESET_PARAMS[TR_PRESET_PARAMS] = {
    [TR_PRESET_RT] = TR_NUMBER_PARAM("rt", S, SHORTEST_TIME_S, TR_MAX_RT_S, (double)NAN, LOG,
                                     PREPARE, "reverberation time"),
    [TR_PRESET_EDT] = TR_NUMBER_PARAM("edt", S, SHORTEST_TIME_S, TR_MAX_RT_S, (double)NAN, LOG,
                                      PREPARE, "early decay time"),
    [TR_PRESET_MIX] = TR_NUMBER_PARAM("mix", FRACTION, 0.0, 1.0, 0.3, LINEAR, GLIDE,
                                      "from dry to wet, at equal power"),
    [TR_PRESET_LEVEL] =
        TR_NUMBER_PARAM("level_db", DB, -36.0, 12.0, 0.0, LINEAR, GLIDE, "trim of the wet level"),
    [TR_PRESET_RAW] = TR_SWITCH_PARAM("raw", 0.0, REBUILD,
                                      "exactly the file or formula: no levelling or trimming"),
};

static const tr_param COMMON_PARAMS[TR_COMMON_PARAMS] = {
    [TR_NODE_GAIN] = TR_NUMBER_PARAM("gain_db", DB, -60.0, 24.0, 0.0, LINEAR, GLIDE,
                                     "level of this node against the others"),
    [TR_NODE_BYPASS] = TR_SWITCH_PARAM("bypass", 0.0, GLIDE, "pass this node's input through"),
};

size_t tr_patch_param_count(const tr_patch *patch, size_t node)
{
    return node == TR_PRESET ? TR_PRESET_PARAMS
                             : patch->nodes[node].type->param_count + TR_COMMON_PARAMS;
}

tr_param_id tr_patch_common_param(const tr_patch *patch, size_t node, tr_common_param which)
{
    return (tr_param_id){node, patch->nodes[node].type->param_count + which};
}

bool tr_patch_next_param(const tr_patch *patch, tr_param_id *id)
{
    if (++id->index == tr_patch_param_count(patch, id->node)) {
        *id = (tr_param_id){id->node == TR_PRESET ? 0 : id->node + 1, 0};
        return id->node < patch->node_count;
    }
    return true;
}

const tr_param *tr_patch_param(const tr_patch *patch, tr_param_id id)
{
    if (id.node == TR_PRESET) {
        return &PRESET_PARAMS[id.index];
    }

    const tr_node_type *const type = patch->nodes[id.node].type;

    return id.index < type->param_count ? &type->params[id.index]
                                        : &COMMON_PARAMS[id.index - type->param_count];
}

const tr_value *tr_patch_value(const tr_patch *patch, tr_param_id id)
{
    return &(id.node == TR_PRESET ? patch->values : patch->nodes[id.node].values)[id.index];
}

static tr_value *value_at(tr_patch *patch, tr_param_id id)
{
    return &(id.node == TR_PRESET ? patch->values : patch->nodes[id.node].values)[id.index];
}

static void initialise(tr_patch *patch, size_t node)
{
    for (tr_param_id id = {node, 0}; id.index < tr_patch_param_count(patch, node); ++id.index) {
        *value_at(patch, id) = (tr_value){.number = tr_patch_param(patch, id)->initial};
    }
}

static void free_values(tr_patch_node *node)
{
    for (size_t i = 0; node->values && i < node->type->param_count; ++i) {
        free(node->values[i].list);
        free(node->values[i].path);
    }
    free(node->values);
}

tr_status tr_patch_set_type(tr_patch *patch, size_t node, const tr_node_type *type, tr_error *error)
{
    tr_patch_node before = patch->nodes[node];
    tr_value *const values = calloc(type->param_count + TR_COMMON_PARAMS, sizeof *values);

    if (!values) {
        return tr_fail_memory(error);
    }
    patch->nodes[node].type = type;
    patch->nodes[node].values = values;
    initialise(patch, node);
    if (before.values) {
        memcpy(values + type->param_count, before.values + before.type->param_count,
               TR_COMMON_PARAMS * sizeof *values);
    }
    free_values(&before);
    return TR_OK;
}

tr_patch *tr_patch_new(void)
{
    tr_patch *const patch = calloc(1, sizeof(tr_patch));

    if (patch) {
        initialise(patch, TR_PRESET);
    }
    return patch;
}

tr_patch *tr_patch_copy(const tr_patch *patch)
{
    tr_patch *const copy = malloc(sizeof(tr_patch));
    bool whole = true;

    if (!copy) {
        return NULL;
    }
    *copy = *patch;
    for (size_t node = 0; node < patch->node_count; ++node) {
        copy->nodes[node].values = NULL;
        tr_ir_share(copy->nodes[node].ir);
        whole = whole && tr_patch_set_type(copy, node, patch->nodes[node].type, NULL) == TR_OK;
        for (tr_param_id id = {node, 0}; whole && id.index < tr_patch_param_count(patch, node);
             ++id.index) {
            whole = tr_patch_assign(copy, id, tr_patch_value(patch, id), NULL) == TR_OK;
        }
    }
    if (!whole) {
        tr_patch_free(copy);
        return NULL;
    }
    return copy;
}

void tr_patch_drop_last_node(tr_patch *patch)
{
    tr_patch_node *const node = &patch->nodes[--patch->node_count];

    free_values(node);
    tr_ir_free(node->ir);
    *node = (tr_patch_node){0};
}

void tr_patch_free(tr_patch *patch)
{
    while (patch && patch->node_count > 0) {
        tr_patch_drop_last_node(patch);
    }
    free(patch);
}

/* The host comes last, so a name that no type has may be a plug-in's. */
static tr_status find_type(const char *name, const tr_node_type **found, tr_error *error)
{
    tr_nearest nearest = {.typed = name};

    for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
        if (tr_names_match(name, (*type)->name)) {
            *found = *type;
            return TR_OK;
        }
        tr_nearest_consider(&nearest, (*type)->name);
        if ((*type)->find_plugin) {
            const tr_status status = (*type)->find_plugin(name, found, error);

            if (status != TR_ERR_VALUE) {
                return status;
            }
        }
    }
    return tr_fail_unknown(error, "node type", &nearest);
}

tr_status tr_patch_add_node(tr_patch *patch, const char *name, const char *type, tr_error *error)
{
    const size_t index = patch->node_count;
    const tr_node_type *found = NULL;

    if (index == TR_MAX_NODES) {
        return tr_fail(error, TR_ERR_LIMIT, "a preset holds at most %d nodes", TR_MAX_NODES);
    }
    TR_TRY(find_type(type, &found, error));
    TR_TRY(tr_patch_set_type(patch, index, found, error));
    snprintf(patch->nodes[index].name, TR_NAME_SIZE, "%s", name);
    patch->nodes[index].sources = index == 0 ? TR_SOURCE_INPUT : TR_SOURCE(index - 1);
    ++patch->node_count;
    return TR_OK;
}

tr_status tr_patch_assign(tr_patch *patch, tr_param_id id, const tr_value *value, tr_error *error)
{
    const tr_node_type *const presets =
        id.node == TR_PRESET ? NULL : patch->nodes[id.node].type->presets;

    if (presets && id.index == TR_HOST_PRESET && value->number != value_at(patch, id)->number) {
        TR_TRY(tr_patch_set_type(patch, id.node, &presets[(size_t)value->number], error));
    }

    tr_value *const target = value_at(patch, id);
    const tr_value copy = {
        .number = value->number,
        .list = value->count > 0 ? malloc(value->count * sizeof(double)) : NULL,
        .count = value->count,
        .path = value->path ? strdup(value->path) : NULL,
    };

    if ((copy.count > 0 && !copy.list) || (value->path && !copy.path)) {
        free(copy.list);
        free(copy.path);
        return tr_fail_memory(error);
    }
    if (copy.list) {
        memcpy(copy.list, value->list, copy.count * sizeof(double));
    }
    free(target->list);
    free(target->path);
    *target = copy;
    return TR_OK;
}

double tr_param_fit(const tr_param *param, double number)
{
    const double within = tr_clamp(number, param->range.min, param->range.max);

    if (isnan(number)) {
        return param->initial;
    }
    return param->range.unit == TR_UNIT_COUNT ? round(within) : within;
}

void tr_patch_set_number(tr_patch *patch, tr_param_id id, double number)
{
    value_at(patch, id)->number =
        isnan(number) ? number : tr_param_fit(tr_patch_param(patch, id), number);
}

unsigned tr_patch_turn(tr_patch *patch, tr_param_id id, double number)
{
    const tr_change change = tr_patch_param(patch, id)->change;
    const double before = value_at(patch, id)->number;

    if (change != TR_CHANGE_REBUILD && !tr_numbers_equal(number, before)) {
        tr_patch_set_number(patch, id, number);
    }
    return tr_numbers_equal(value_at(patch, id)->number, before) ? 0 : TR_CHANGES(change);
}

tr_node_spec tr_patch_spec(const tr_patch *patch, size_t node, double rate_hz)
{
    const tr_patch_node *const own = &patch->nodes[node];
    const tr_decay_times decay = {patch->values[TR_PRESET_RT].number,
                                  patch->values[TR_PRESET_EDT].number};

    return (tr_node_spec){own->type,    own->values, decay, rate_hz, .raw = tr_patch_is_raw(patch),
                          .ir = own->ir};
}

bool tr_patch_has_plugin(const tr_patch *patch)
{
    bool has = false;

    for (size_t i = 0; patch && i < patch->node_count; ++i) {
        has |= patch->nodes[i].type->plugin != NULL;
    }
    return has;
}

bool tr_patch_is_raw(const tr_patch *patch)
{
    return patch->values[TR_PRESET_RAW].number != 0.0;
}

bool tr_values_equal(const tr_value *a, const tr_value *b)
{
    bool equal = a->count == b->count && tr_numbers_equal(a->number, b->number) &&
                 (a->path && b->path ? strcmp(a->path, b->path) == 0 : a->path == b->path);

    for (size_t i = 0; equal && i < a->count; ++i) {
        equal = a->list[i] == b->list[i];
    }
    return equal;
}

bool tr_patches_agree(const tr_patch *a, const tr_patch *b, unsigned changes)
{
    tr_param_id id = TR_FIRST_PARAM;

    if (a->node_count != b->node_count || a->dry != b->dry) {
        return false;
    }
    for (size_t i = 0; i < a->node_count; ++i) {
        if (a->nodes[i].type != b->nodes[i].type || a->nodes[i].sources != b->nodes[i].sources ||
            a->nodes[i].ir != b->nodes[i].ir) {
            return false;
        }
    }

    do {
        if ((changes & TR_CHANGES(tr_patch_param(a, id)->change)) &&
            !tr_values_equal(tr_patch_value(a, id), tr_patch_value(b, id))) {
            return false;
        }
    } while (tr_patch_next_param(a, &id));
    return true;
}

void tr_patch_release_holds(tr_patch *patch)
{
    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(patch, &id);) {
        const tr_param *const param = tr_patch_param(patch, id);

        if (param->change == TR_CHANGE_HOLD) {
            tr_patch_set_number(patch, id, param->initial);
        }
    }
}

bool tr_patch_can_hold(const tr_patch *patch, bool *held)
{
    bool can = false;

    *held = false;
    for (tr_param_id id = TR_FIRST_PARAM; tr_patch_next_param(patch, &id);) {
        if (tr_patch_param(patch, id)->change == TR_CHANGE_HOLD) {
            can = true;
            *held |= tr_patch_value(patch, id)->number != 0.0;
        }
    }
    return can;
}
