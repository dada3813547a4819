/* Parameters and values of a patch by the names and words that people type. */
#include "engine/patch.h"

#include "base/names.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const tr_range ANY = {TR_UNIT_NONE, -DBL_MAX, DBL_MAX};

tr_status tr_patch_find_node(const tr_patch *patch, const char *name, size_t *node, tr_error *error)
{
    tr_nearest nearest = {.typed = name};

    for (size_t i = 0; i < patch->node_count; ++i) {
        if (tr_names_match(name, patch->nodes[i].name)) {
            *node = i;
            return TR_OK;
        }
        tr_nearest_consider(&nearest, patch->nodes[i].name);
    }
    return tr_fail_unknown(error, "node", &nearest);
}

tr_status tr_patch_find_in(const tr_patch *patch, size_t node, const char *name, tr_param_id *id,
                           tr_error *error)
{
    tr_nearest nearest = {.typed = name};

    for (tr_param_id each = {node, 0}; each.index < tr_patch_param_count(patch, node);
         ++each.index) {
        if (tr_names_match(name, tr_patch_param(patch, each)->key)) {
            *id = each;
            return TR_OK;
        }
        tr_nearest_consider(&nearest, tr_patch_param(patch, each)->key);
    }
    return tr_fail_unknown(error, "key", &nearest);
}

/* A bare key is the preset's, or else that of the only node that has it. */
static tr_status find_without_node(const tr_patch *patch, const char *name, tr_param_id *id,
                                   tr_error *error)
{
    tr_nearest nearest = {.typed = name};
    tr_param_id each = TR_FIRST_PARAM;
    bool found = false;

    do {
        char names[2][TR_PARAM_NAME_SIZE];

        if (!tr_names_match(name, tr_patch_param(patch, each)->key)) {
            tr_nearest_consider(&nearest, tr_patch_param(patch, each)->key);
        } else if (!found) {
            *id = each;
            found = true;
        } else if (id->node != TR_PRESET) {
            return tr_fail(error, TR_ERR_VALUE, "'%s' needs its node's name, as in '%s' or '%s'",
                           name, tr_patch_param_name(patch, *id, names[0]),
                           tr_patch_param_name(patch, each, names[1]));
        }
    } while (tr_patch_next_param(patch, &each));
    return found ? TR_OK : tr_fail_unknown(error, "key", &nearest);
}

tr_status tr_patch_find(const tr_patch *patch, const char *name, tr_param_id *id, tr_error *error)
{
    const char *const dot = strrchr(name, '.');
    char node_name[TR_PARAM_NAME_SIZE];
    size_t node = TR_PRESET;

    if (!dot) {
        return find_without_node(patch, name, id, error);
    }
    snprintf(node_name, sizeof node_name, "%.*s", (int)(dot - name), name);
    if (!tr_names_match(node_name, "preset")) {
        TR_TRY(tr_patch_find_node(patch, node_name, &node, error));
    }
    return tr_patch_find_in(patch, node, dot + 1, id, error);
}

const char *tr_patch_param_name(const tr_patch *patch, tr_param_id id,
                                char name[TR_PARAM_NAME_SIZE])
{
    const bool own = id.node == TR_PRESET;

    snprintf(name, TR_PARAM_NAME_SIZE, "%s%s%s", own ? "" : patch->nodes[id.node].name,
             own ? "" : ".", tr_patch_param(patch, id)->key);
    return name;
}

/* By its name, or else by a plug-in's number for it. */
static tr_status parse_choice(const tr_param *param, const char *text, size_t *choice,
                              tr_error *error)
{
    const tr_status status = tr_choice_parse(text, param->choices, choice, error);
    double number = 0.0;

    if (status != TR_OK && param->numbers && tr_quantity_parse(text, ANY, &number, NULL) == TR_OK) {
        for (*choice = 0; param->choices[*choice]; ++*choice) {
            if (param->numbers[*choice] == number) {
                return TR_OK;
            }
        }
    }
    return status;
}

tr_status tr_param_parse_number(const tr_param *param, const char *text, double *number,
                                tr_error *error)
{
    size_t choice = 0;
    bool on = false;

    if (param->kind == TR_PARAM_SWITCH) {
        TR_TRY(tr_switch_parse(text, &on, error));
        *number = on;
    } else if (param->kind == TR_PARAM_CHOICE) {
        TR_TRY(parse_choice(param, text, &choice, error));
        *number = (double)choice;
    } else if (isnan(param->initial) && tr_names_match(text, "auto")) {
        *number = param->initial;
    } else {
        TR_TRY(tr_quantity_parse(text, param->range, number, error));
    }
    return TR_OK;
}

/* The parameters whose range stops just short of -1 are the gains of loops. */
static bool is_unstable(const tr_param *param, const char *text)
{
    double gains[TR_MAX_LIST];
    size_t count = 0;
    bool unstable = false;

    if (param->range.min >= 0.0 || param->range.min <= -1.0 ||
        tr_quantity_parse_list(text, ANY, gains, TR_MAX_LIST, &count, NULL) != TR_OK) {
        return false;
    }
    for (size_t i = 0; i < count; ++i) {
        unstable |= fabs(gains[i]) >= 1.0;
    }
    return unstable;
}

static tr_status parse_value(tr_patch *patch, tr_param_id id, const char *text, tr_error *error)
{
    const tr_param *const param = tr_patch_param(patch, id);
    double list[TR_MAX_LIST];
    char path[PATH_MAX];
    tr_value value = {.number = param->initial, .list = list};

    if (param->kind == TR_PARAM_LIST) {
        TR_TRY(tr_quantity_parse_list(text, param->range, list, TR_MAX_LIST, &value.count, error));
    } else if (param->kind != TR_PARAM_FILE) {
        TR_TRY(tr_param_parse_number(param, text, &value.number, error));
    } else if (snprintf(path, sizeof path, "%s", text) >= PATH_MAX) {
        return tr_fail(error, TR_ERR_VALUE, "the path is longer than the system allows");
    } else if (*path) {
        value.path = path;
    }
    return tr_patch_assign(patch, id, &value, error);
}

tr_status tr_patch_parse(tr_patch *patch, tr_param_id id, const char *text, tr_error *error)
{
    const tr_node_type *type = id.node == TR_PRESET ? NULL : patch->nodes[id.node].type;

    if (type && type->find_plugin && id.index == TR_HOST_PLUGIN) {
        TR_TRY(type->find_plugin(text, &type, error));
        return tr_patch_set_type(patch, id.node, type, error);
    }

    const tr_param *const param = tr_patch_param(patch, id);
    const tr_status status = parse_value(patch, id, text, error);

    if (status == TR_ERR_VALUE && !(type && type->plugin) && is_unstable(param, text)) {
        tr_error_prefix(error, "the loop would be unstable");
    }
    return status;
}

const char *tr_patch_show_number(const tr_param *param, double number, char text[TR_QUANTITY_SIZE])
{
    if (param->kind == TR_PARAM_SWITCH) {
        return number != 0.0 ? "on" : "off";
    }
    if (param->kind == TR_PARAM_CHOICE) {
        return param->choices[(size_t)number];
    }
    return isnan(number) ? "auto" : tr_quantity_show(number, param->range.unit, text);
}
