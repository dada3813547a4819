#include "tui/play/controls.h"

#include "base/names.h"
#include "engine/wiring.h"
#include "tui/play/labels.h"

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

/* A node's parameters in the order of the screen. Returns how many are listed. */
static size_t list_node(const tr_screen *screen, size_t node, size_t indices[TR_MAX_VALUES])
{
    const tr_patch *const patch = screen->now.patch;
    const size_t gain = tr_patch_common_param(patch, node, TR_NODE_GAIN).index;
    const size_t bypass = tr_patch_common_param(patch, node, TR_NODE_BYPASS).index;
    bool is_main[TR_MAX_VALUES] = {0};
    size_t count = 0;
    tr_param_id id;

    for (const char *const *key = tr_main_keys(patch->nodes[node].type); *key; ++key) {
        if (tr_patch_find_in(patch, node, *key, &id, NULL) == TR_OK) {
            is_main[id.index] = true;
            indices[count++] = id.index;
        }
    }
    for (id = (tr_param_id){node, 0}; id.index < tr_patch_param_count(patch, node); ++id.index) {
        const bool always =
            id.index == bypass || (id.index == gain && tr_wiring_is_branch(patch, node));

        if (!is_main[id.index] && (always || (screen->all_keys && is_listed(patch, id)))) {
            indices[count++] = id.index;
        }
    }
    return count;
}

void tr_list_controls(const tr_screen *screen, tr_control_list *list)
{
    size_t indices[TR_MAX_VALUES];

    list->count = 0;
    for (size_t dial = 0; dial < TR_DIALS; ++dial) {
        list->ids[list->count++] = (tr_param_id){TR_PRESET, dial};
    }
    for (size_t node = 0; node < screen->now.patch->node_count; ++node) {
        const size_t count = list_node(screen, node, indices);

        for (size_t i = 0; i < count; ++i) {
            list->ids[list->count++] = (tr_param_id){node, indices[i]};
        }
    }
    for (size_t index = TR_DIALS; index < TR_PRESET_PARAMS; ++index) {
        list->ids[list->count++] = (tr_param_id){TR_PRESET, index};
    }
    for (size_t index = 0; index < TR_RIG_PARAMS; ++index) {
        list->ids[list->count++] = (tr_param_id){TR_RIG, index};
    }
}

int tr_control_of(const tr_control_list *list, tr_param_id id)
{
    int found = 0;

    for (int control = list->count - 1; control >= 0; --control) {
        if (list->ids[control].node == id.node && list->ids[control].index == id.index) {
            return control;
        }
        found = list->ids[control].node == id.node ? control : found;
    }
    return found;
}

tr_knob tr_control_knob(const tr_snapshot *now, tr_param_id id)
{
    return tr_parameter_knob(now->patch, now->rig, id);
}

bool tr_control_starts_group(const tr_control_list *list, int control)
{
    return control <= TR_DIALS || list->ids[control].node != list->ids[control - 1].node;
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
    } else if (knob.turnable && !isnan(knob.value)) {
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
    } else if (!knob.turnable) {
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
    const tr_mapping *const mapping = foot ? tr_foot_control_find(foot, target) : NULL;

    return mapping && !mapping->control.is_note ? mapping->control.number : -1;
}
