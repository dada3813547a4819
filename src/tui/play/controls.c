#include "tui/play/controls.h"

#include "base/names.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool is_vacant_file(const tr_patch *patch, tr_param_id id)
{
    return tr_patch_param(patch, id)->kind == TR_PARAM_FILE && !tr_patch_value(patch, id)->path;
}

/* Of several places for further files, one is enough to show. */
static bool is_listed(const tr_patch *patch, tr_param_id id)
{
    return id.index == 0 || !is_vacant_file(patch, id) ||
           !is_vacant_file(patch, (tr_param_id){id.node, id.index - 1});
}

/* Stops at the listed key of a node that has `wanted` such keys before it. Returns how many it
 * passed. */
static int walk_nodes(const tr_patch *patch, int wanted, tr_param_id *id)
{
    int passed = 0;

    for (id->node = 0; id->node < patch->node_count; ++id->node) {
        const size_t count = tr_patch_param_count(patch, id->node);

        for (id->index = 0; id->index < count; ++id->index) {
            if (is_listed(patch, *id) && passed++ == wanted) {
                return wanted;
            }
        }
    }
    return passed;
}

int tr_control_count(const tr_patch *patch)
{
    return TR_PRESET_PARAMS + TR_RIG_PARAMS + walk_nodes(patch, -1, &(tr_param_id){0});
}

tr_param_id tr_control_param(const tr_patch *patch, int control)
{
    tr_param_id id = {TR_PRESET, (size_t)control};

    if (control >= TR_DIALS) {
        const int passed = walk_nodes(patch, control - TR_DIALS, &id);

        if (id.node == patch->node_count) {
            id = (tr_param_id){TR_PRESET, (size_t)(control - passed)};
        }
        if (id.node == TR_PRESET && id.index >= TR_PRESET_PARAMS) {
            id = (tr_param_id){TR_RIG, id.index - TR_PRESET_PARAMS};
        }
    }
    return id;
}

tr_knob tr_control_knob(const tr_snapshot *now, tr_param_id id)
{
    return tr_parameter_knob(now->patch, now->rig, id);
}

bool tr_control_starts_group(const tr_patch *patch, int control)
{
    return control <= TR_DIALS ||
           tr_control_param(patch, control).node != tr_control_param(patch, control - 1).node;
}

const char *tr_control_label(const tr_patch *patch, int control)
{
    static const char *const dials[TR_DIALS] = {"RT", "EDT", "Mix"};

    return control < TR_DIALS ? dials[control]
                              : tr_parameter_of(patch, tr_control_param(patch, control))->key;
}

static void write_list(const tr_value *value, char *text, size_t size)
{
    char number[TR_QUANTITY_SIZE];
    size_t used = 0;

    for (size_t i = 0; i < value->count && used < size; ++i) {
        used += (size_t)snprintf(text + used, size - used, "%s%s", i > 0 ? " " : "",
                                 tr_quantity_write(value->list[i], number));
    }
}

const char *tr_control_text(const tr_snapshot *now, tr_param_id id, char *text, size_t size)
{
    char files[PATH_MAX];
    const tr_knob knob = tr_control_knob(now, id);
    char number[TR_QUANTITY_SIZE];

    text[0] = '\0';

    if (knob.param->kind == TR_PARAM_LIST) {
        write_list(tr_patch_value(now->patch, id), text, size);
    } else if (knob.param->kind == TR_PARAM_FILE) {
        const char *const path = id.node == TR_RIG ? tr_rig_cabinet_files(now->rig, files)
                                                   : tr_patch_value(now->patch, id)->path;

        snprintf(text, size, "%s", path ? path : "");
    } else if (knob.offered && !isnan(knob.value)) {
        snprintf(text, size, "%s", tr_patch_show_number(knob.param, knob.value, number));
    }
    return text;
}

const char *tr_control_explain(const tr_snapshot *now, tr_param_id id, char text[TR_MESSAGE_SIZE])
{
    const tr_knob knob = tr_control_knob(now, id);
    const tr_param *const param = knob.param;
    char low[TR_QUANTITY_SIZE];
    char high[TR_QUANTITY_SIZE];

    if (param->kind == TR_PARAM_LIST || param->kind == TR_PARAM_FILE) {
        snprintf(text, TR_MESSAGE_SIZE, "%s; Enter %s", param->summary,
                 id.node == TR_RIG ? "browses, r removes it" : "edits it");
    } else if (!knob.offered) {
        snprintf(text, TR_MESSAGE_SIZE, "%s", knob.reason);
    } else if (param->kind == TR_PARAM_NUMBER) {
        snprintf(text, TR_MESSAGE_SIZE, "%s (%s to %s)", param->summary,
                 tr_quantity_show(knob.range.min, knob.range.unit, low),
                 tr_quantity_show(knob.range.max, knob.range.unit, high));
    } else {
        snprintf(text, TR_MESSAGE_SIZE, "%s", param->summary);
    }
    return text;
}

int tr_controller_of(const tr_foot_control *foot, const char *target)
{
    for (int number = 0; foot && number < TR_MIDI_NUMBERS; ++number) {
        if (foot->targets[number] && tr_names_match(foot->targets[number], target)) {
            return number;
        }
    }
    return -1;
}
