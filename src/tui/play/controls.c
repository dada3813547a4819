#include "tui/play/controls.h"

#include "base/names.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int tr_control_count(const tr_patch *patch)
{
    size_t count = TR_PRESET_KEYS;

    for (size_t node = 0; node < patch->node_count; ++node) {
        count += tr_patch_key_count(patch, node);
    }
    return (int)count;
}

tr_key tr_control_key(const tr_patch *patch, int control)
{
    if (control < TR_DIALS) {
        return (tr_key){TR_PRESET, (size_t)control};
    }

    size_t index = (size_t)control - TR_DIALS;

    for (size_t node = 0; node < patch->node_count; ++node) {
        if (index < tr_patch_key_count(patch, node)) {
            return (tr_key){node, index};
        }
        index -= tr_patch_key_count(patch, node);
    }
    return (tr_key){TR_PRESET, TR_DIALS + index};
}

bool tr_control_starts_group(const tr_patch *patch, int control)
{
    return control <= TR_DIALS ||
           tr_control_key(patch, control).node != tr_control_key(patch, control - 1).node;
}

const char *tr_control_label(const tr_patch *patch, int control)
{
    static const char *const dials[TR_DIALS] = {"RT", "EDT", "Mix"};

    return control < TR_DIALS ? dials[control]
                              : tr_patch_param(patch, tr_control_key(patch, control))->key;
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

const char *tr_control_text(const tr_patch *patch, tr_key key, char *text, size_t size)
{
    const tr_value *const value = tr_patch_value(patch, key);
    const tr_knob knob = tr_knob_of(patch, key);
    char number[TR_QUANTITY_SIZE];

    text[0] = '\0';

    if (knob.param->kind == TR_PARAM_LIST) {
        write_list(value, text, size);
    } else if (value->path) {
        snprintf(text, size, "%s", value->path);
    } else if (knob.offered && !isnan(knob.value)) {
        snprintf(text, size, "%s", tr_patch_show_number(knob.param, knob.value, number));
    }
    return text;
}

const char *tr_control_explain(const tr_patch *patch, tr_key key, char text[TR_MESSAGE_SIZE])
{
    const tr_knob knob = tr_knob_of(patch, key);
    const tr_param *const param = knob.param;
    char low[TR_QUANTITY_SIZE];
    char high[TR_QUANTITY_SIZE];

    if (param->kind == TR_PARAM_LIST || param->kind == TR_PARAM_FILE) {
        snprintf(text, TR_MESSAGE_SIZE, "%s; Enter edits it", param->summary);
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
