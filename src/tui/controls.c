/* The parameters as the screen lists, labels and explains them. */
#include "base/maths.h"
#include "base/names.h"
#include "engine/rig.h"
#include "tui/snapshot.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAIN_PORTS = 12,
    MOST_MAIN_KEYS = 7,
};

/* Any other label is its key, without the unit. */
static const struct {
    const char *key;
    const char *label;
} LABELS[] = {
    {"rt", "RT"},
    {"edt", "EDT"},
    {"predelay_ms", "Pre-delay"},
    {"low_ratio", "Bass decay"},
    {"low_hz", "Bass below"},
    {"high_ratio", "Treble decay"},
    {"high_hz", "Treble at"},
    {"modulation_hz", "Speed"},
    {"feedforward", "Echo level"},
    {"blend", "Dry level"},
    {"ping_pong", "Ping-pong"},
    {"shift_cut_hz", "Brightness"},
    {"damping_ratios", "Damping each"},
    {"follow_rt", "Follow RT"},
    {"gain_db", "Level"},
    {"level_db", "Wet level"},
    {"input_db", "Input gain"},
    {"direct", "Direct sound"},
    {"a4_hz", "Tuner's A4"},
    {"amp", "Amplifier"},
    {"cab", "Cabinet"},
};

/* The keys that a player turns most, in that order. The last row is for any other type. */
static const struct {
    const char *type;
    const char *keys[MOST_MAIN_KEYS + 1];
} MAIN_KEYS[] = {
    {"fdn", {"predelay_ms", "size", "low_ratio", "high_ratio", "modulation"}},
    {"plate", {"predelay_ms", "size", "damping_hz"}},
    {"spring", {"tension", "springs", "damping_hz"}},
    {"shimmer", {"amount", "interval", "shift_cut_hz", "predelay_ms"}},
    {"convolver", {"file", "predelay_ms", "bass_decay", "treble_decay", "length_ms", "reverse"}},
    {"delay",
     {"delay_ms", "feedback", "feedforward", "damping_hz", "modulation_ms", "modulation_hz"}},
    {"filter", {"low_cut_hz", "high_cut_hz"}},
    {"duck", {"depth_db", "release_ms", "threshold_db"}},
    {"gate", {"hold_ms", "release_ms", "threshold_db"}},
    {"swell", {"rise_ms"}},
    {"comb-bank", {"delays_ms", "gains", "damping_hz"}},
    {"allpass-chain", {"delays_ms", "gains"}},
    {"taps", {"delays_ms", "gains", "predelay_ms"}},
    {NULL, {NULL}},
};

static bool is_among(const char *word, const char *const *words)
{
    return tr_choice_parse(word, words, &(size_t){0}, NULL) == TR_OK;
}

/* "Low cut" for low_cut_hz. */
static tr_formatted key_label(const char *key)
{
    tr_formatted label = tr_format("%s", key);
    char *gap = strrchr(label.text, '_');

    for (size_t i = 0; i < TR_COUNT(LABELS); ++i) {
        if (strcmp(key, LABELS[i].key) == 0) {
            return tr_format("%s", LABELS[i].label);
        }
    }
    if (gap && is_among(gap + 1, (const char *const[]){"hz", "ms", "db", NULL})) {
        *gap = '\0';
    }
    while ((gap = strchr(label.text, '_'))) {
        *gap = ' ';
    }
    *label.text = (char)toupper((unsigned char)*label.text);
    return label;
}

/* A plug-in's port goes by its own name, which must not read like one of the host's keys. */
static tr_formatted label_of(const json_t *group, const tr_param *param, bool all_keys)
{
    static const char *const host_keys[] = {"plugin",  "preset", "tempo_bpm",
                                            "gain_db", "bypass", NULL};
    const bool has_level = all_keys || tr_json_get_flag(group, "is_branch");
    const char *const taken[] = {"bypass", "preset", has_level ? "level" : NULL, NULL};

    if (!tr_json_has_text(group, "type", "lv2") || is_among(param->key, host_keys)) {
        return key_label(param->key);
    }
    return tr_format("%s%s", is_among(param->summary, taken) ? "Plug-in's " : "", param->summary);
}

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
    control->is_typed =
        control->param.kind == TR_PARAM_LIST || control->param.kind == TR_PARAM_FILE;
    control->starts_group = list->count <= TR_DIALS + 1 || control->node != control[-1].node;
    snprintf(control->label, sizeof control->label, "%.*s", TR_NAME_SIZE - 1,
             label_of(group, &control->param, list->all_keys).text);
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
static void add_node(tr_control_list *list, const json_t *group)
{
    const bool is_plugin = tr_json_has_text(group, "type", "lv2");
    const json_t *before = NULL;
    size_t row = 0;

    while (MAIN_KEYS[row].type && !tr_json_has_text(group, "type", MAIN_KEYS[row].type)) {
        ++row;
    }
    for (const char *const *key = MAIN_KEYS[row].keys; *key; ++key) {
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

        if (!is_among(key, MAIN_KEYS[row].keys) &&
            (always || (list->all_keys && !(is_vacant_file(entry) && is_vacant_file(before))))) {
            add(list, group, entry);
        }
        before = entry;
    }
}

bool tr_list_controls(const json_t *state, tr_control_list *list)
{
    const json_t *preset = NULL;
    size_t most = TR_DIALS;

    TR_JSON_EACH (group, state, "groups") {
        most += json_array_size(json_object_get(group, "controls"));
        preset = tr_json_get_count(group, "node") == TR_PRESET ? group : preset;
    }

    tr_control_list made = {calloc(most, sizeof(tr_screen_control)), 0, list->all_keys};

    if (!made.at) {
        return false;
    }
    for (size_t dial = 0; dial < TR_DIALS; ++dial) {
        add(&made, preset, json_array_get(json_object_get(preset, "controls"), dial));
    }
    TR_JSON_EACH (group, state, "groups") {
        const json_t *const controls = json_object_get(group, "controls");

        if (json_object_get(group, "type")) {
            add_node(&made, group);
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

/* A node's key is also named as a command or a preset spells it. */
tr_formatted tr_control_explain(const tr_screen_control *control)
{
    const tr_range range = control->knob.range;
    const tr_formatted key = tr_format("%s: ", control->param.key);
    const char *const start = control->node == TR_PRESET ? "" : key.text;
    char low[TR_QUANTITY_SIZE];
    char high[TR_QUANTITY_SIZE];

    if (control->is_typed) {
        return tr_format("%s%s; Enter %s", start, control->param.summary,
                         control->node == TR_RIG ? "browses, r removes it" : "edits it");
    }
    if (control->knob.turnable && control->param.kind == TR_PARAM_NUMBER) {
        return tr_format("%s%s (%s to %s)", start, control->param.summary,
                         tr_quantity_show(range.min, range.unit, low),
                         tr_quantity_show(range.max, range.unit, high));
    }
    return tr_format("%s%s", start,
                     control->knob.turnable ? control->param.summary : control->knob.cause);
}
