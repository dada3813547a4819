#include "tui/play/controls.h"

#include "app/control/json.h"
#include "base/maths.h"
#include "base/names.h"
#include "engine/rig.h"
#include "tui/play/labels.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAIN_PORTS = 12
};

static void add(tr_control_list *list, const json_t *group, const json_t *entry)
{
    tr_screen_control *const control = &list->at[list->count++];

    *control = (tr_screen_control){
        .node = tr_json_get_count(group, "node"),
        .group = group,
        .name = tr_json_get_text(entry, "name"),
        .text = tr_json_get_text(entry, "text"),
        .param.key = tr_json_get_text(entry, "key"),
        .param.summary = tr_json_get_text(entry, "summary"),
        .param.kind = (tr_param_kind)tr_json_get_count(entry, "kind"),
        .param.curve = (tr_curve)tr_json_get_count(entry, "curve"),
    };
    control->knob = (tr_knob){
        .param = &control->param,
        .turnable = !*tr_json_get_text(entry, "reason"),
        .reason = tr_json_get_text(entry, "reason"),
        .cause = tr_json_get_text(entry, "cause"),
        .value = tr_json_get_number(entry, "value"),
        .range = {(tr_unit)tr_min_size(tr_json_get_count(entry, "unit"), TR_UNIT_DB),
                  tr_json_get_number(entry, "min"), tr_json_get_number(entry, "max")},
    };
}

static bool is_vacant_file(const json_t *entry)
{
    return tr_json_get_count(entry, "kind") == TR_PARAM_FILE && !*tr_json_get_text(entry, "text");
}

/* Its presets if it has any, its files and its first ports; and `plugin` until one is chosen. */
static bool is_main_of_plugin(const json_t *entry, size_t index)
{
    if (index == TR_HOST_PLUGIN) {
        return tr_json_has_text(entry, "text", "none");
    }
    return index == TR_HOST_PRESET ? tr_json_get_number(entry, "max") > 0.0
                                   : index < TR_HOST_PARAMS + MAIN_PORTS ||
                                         tr_json_get_count(entry, "kind") == TR_PARAM_FILE;
}

/* Of several places for further files, one is enough to show. */
static void add_node(tr_control_list *list, const json_t *group, bool all_keys)
{
    const char *const *const main_keys = tr_main_keys(tr_json_get_text(group, "type"));
    const bool is_plugin = tr_json_has_text(group, "type", "lv2");
    const json_t *before = NULL;

    for (const char *const *key = main_keys; *key; ++key) {
        TR_JSON_EACH (entry, group, "controls") {
            if (strcmp(tr_json_get_text(entry, "key"), *key) == 0) {
                add(list, group, entry);
            }
        }
    }
    TR_JSON_EACH (entry, group, "controls") {
        const char *const key = tr_json_get_text(entry, "key");
        const bool always = strcmp(key, "bypass") == 0 ||
                            (is_plugin && is_main_of_plugin(entry, entry_index)) ||
                            (strcmp(key, "gain_db") == 0 && tr_json_get_flag(group, "is_branch"));

        if (tr_choice_parse(key, main_keys, &(size_t){0}, NULL) != TR_OK &&
            (always || (all_keys && !(is_vacant_file(entry) && is_vacant_file(before))))) {
            add(list, group, entry);
        }
        before = entry;
    }
}

bool tr_list_controls(const json_t *state, bool all_keys, tr_control_list *list)
{
    const json_t *preset = NULL;
    size_t most = TR_DIALS;

    TR_JSON_EACH (group, state, "groups") {
        most += json_array_size(json_object_get(group, "controls"));
        preset = tr_json_get_count(group, "node") == TR_PRESET ? group : preset;
    }

    tr_control_list made = {calloc(most, sizeof(tr_screen_control)), 0};

    if (!made.at) {
        return false;
    }
    for (size_t dial = 0; dial < TR_DIALS; ++dial) {
        add(&made, preset, json_array_get(json_object_get(preset, "controls"), dial));
    }
    TR_JSON_EACH (group, state, "groups") {
        const json_t *const controls = json_object_get(group, "controls");

        if (json_object_get(group, "type")) {
            add_node(&made, group, all_keys);
            continue;
        }
        for (size_t i = group == preset ? TR_DIALS : 0; i < json_array_size(controls); ++i) {
            add(&made, group, json_array_get(controls, i));
        }
    }
    free(list->at);
    *list = made;
    return true;
}

int tr_control_of(const tr_control_list *list, size_t node, const char *name)
{
    int found = 0;

    for (int control = list->count - 1; control >= 0; --control) {
        if (strcmp(list->at[control].name, name) == 0) {
            return control;
        }
        found = list->at[control].node == node ? control : found;
    }
    return found;
}

bool tr_control_starts_group(const tr_control_list *list, int control)
{
    return control <= TR_DIALS || list->at[control].node != list->at[control - 1].node;
}

bool tr_control_is_typed(const tr_screen_control *control)
{
    return control->param.kind == TR_PARAM_LIST || control->param.kind == TR_PARAM_FILE;
}

/* A node's key is also named as a command or a preset spells it. */
const char *tr_control_explain(const tr_screen_control *control, char text[TR_MESSAGE_SIZE])
{
    const tr_range range = control->knob.range;
    const bool is_own = control->node == TR_PRESET;
    char more[3 * TR_QUANTITY_SIZE] = "";
    char low[TR_QUANTITY_SIZE];
    char high[TR_QUANTITY_SIZE];

    if (tr_control_is_typed(control)) {
        snprintf(more, sizeof more, "; Enter %s",
                 control->node == TR_RIG ? "browses, r removes it" : "edits it");
    } else if (control->knob.turnable && control->param.kind == TR_PARAM_NUMBER) {
        snprintf(more, sizeof more, " (%s to %s)", tr_quantity_show(range.min, range.unit, low),
                 tr_quantity_show(range.max, range.unit, high));
    }
    snprintf(text, TR_MESSAGE_SIZE, "%s%s%s%s", is_own ? "" : control->param.key,
             is_own ? "" : ": ",
             control->knob.turnable || *more ? control->param.summary : control->knob.cause, more);
    return text;
}
