#include "app/midi/mapping.h"

#include "app/session/parameters.h"
#include "base/maths.h"
#include "base/names.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char BLANKS[] = " \t";

const tr_foot_action tr_foot_actions[] = {
    {"bypass", "bypass on", "bypass off"},
    {"freeze", "freeze on", "freeze off"},
    {"mute", "mute on", "mute off"},
    {"kill-dry", "kill-dry on", "kill-dry off"},
    {"record", "record on", "record off"},
    {"toggle-bypass", "bypass", NULL},
    {"toggle-freeze", "freeze", NULL},
    {"toggle-mute", "mute", NULL},
    {"toggle-kill-dry", "kill-dry", NULL},
    {"toggle-record", "record", NULL},
    {"tap", "tap", NULL},
    {"panic", "panic", NULL},
    {"next", "next", NULL},
    {"previous", "previous", NULL},
    {"compare", "compare", NULL},
    {NULL, NULL, NULL},
};

/* Any other parameter is of use over its whole range. */
static const struct {
    const char *key;
    double from;
    double to;
} MUSICAL_RANGES[] = {
    {"rt", 0.5, 6.0},           {"edt", 0.4, 4.0},           {"level_db", -24.0, 0.0},
    {"gain_db", -24.0, 0.0},    {"input_db", -12.0, 12.0},   {"volume_db", -60.0, 0.0},
    {"tempo", 60.0, 180.0},     {"delay_ms", 80.0, 800.0},   {"predelay_ms", 0.0, 120.0},
    {"feedback", 0.0, 0.85},    {"blend", 0.0, 1.0},         {"feedforward", 0.0, 1.0},
    {"beats", 0.25, 2.0},       {"modulation_hz", 0.1, 6.0}, {"modulation_ms", 0.0, 3.0},
    {"damping_hz", 1500, 16e3}, {"high_cut_hz", 1500, 16e3}, {"low_cut_hz", 40.0, 500.0},
};

const tr_foot_action *tr_foot_action_named(const char *name)
{
    for (const tr_foot_action *action = tr_foot_actions; action->name; ++action) {
        if (tr_names_match(name, action->name)) {
            return action;
        }
    }
    return NULL;
}

tr_status tr_midi_control_take(const char **text, tr_midi_control *control, tr_error *error)
{
    static const char *const PREFIXES[] = {"note", "cc", "controller"};
    const char *at = *text;
    char *end = NULL;

    control->is_note = strncasecmp(at, PREFIXES[0], strlen(PREFIXES[0])) == 0;
    for (size_t i = 0; i < TR_COUNT(PREFIXES) && at == *text; ++i) {
        if (strncasecmp(at, PREFIXES[i], strlen(PREFIXES[i])) == 0) {
            at += strlen(PREFIXES[i]);
            at += strspn(at, " \t#-_");
        }
    }

    const unsigned long number = strtoul(at, &end, 10);

    if (!isdigit((unsigned char)*at) || !strchr(BLANKS, *end) || number >= TR_MIDI_NUMBERS) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'%.40s' names no controller; write 12, CC12 or note 60, from 0 to %d",
                       *text, TR_MIDI_NUMBERS - 1);
    }
    control->number = (uint8_t)number;
    *text = end + strspn(end, BLANKS);
    return TR_OK;
}

bool tr_midi_controls_equal(tr_midi_control a, tr_midi_control b)
{
    return a.is_note == b.is_note && a.number == b.number;
}

tr_status tr_midi_channel_parse(const char *text, size_t *channel, tr_error *error)
{
    double number = 0.0;

    if (!tr_names_match(text, "all") && !tr_names_match(text, "omni")) {
        TR_TRY(tr_quantity_parse(text, (tr_range){TR_UNIT_COUNT, 1, TR_MIDI_CHANNELS}, &number,
                                 error));
    }
    *channel = (size_t)number;
    return TR_OK;
}

static const char *key_of(const char *target)
{
    const char *const dot = strrchr(target, '.');

    return dot ? dot + 1 : target;
}

/* Keeps the first parameter that has the key, with a range that covers those of the others. */
static void consider(const tr_param *param, tr_nearest *nearest, tr_param *found)
{
    if (!tr_names_match(nearest->typed, param->key)) {
        tr_nearest_consider(nearest, param->key);
    } else if (!found->key) {
        *found = *param;
    } else {
        found->range.min = fmin(found->range.min, param->range.min);
        found->range.max = fmax(found->range.max, param->range.max);
    }
}

static tr_status find_in_any_preset(const char *target, tr_param *found, tr_error *error)
{
    tr_nearest nearest = {.typed = key_of(target)};

    *found = (tr_param){0};
    for (size_t i = 0; i < TR_RIG_PARAMS; ++i) {
        consider(&tr_rig_params[i], &nearest, found);
    }
    for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
        tr_patch *const patch = tr_patch_new();
        tr_param_id id = TR_FIRST_PARAM;

        if (!patch) {
            return tr_fail_memory(error);
        }
        tr_patch_add_node(patch, "", (*type)->name, NULL);
        do {
            consider(tr_patch_param(patch, id), &nearest, found);
        } while (tr_patch_next_param(patch, &id));
        tr_patch_free(patch);
    }
    for (const tr_foot_action *action = tr_foot_actions; action->name; ++action) {
        tr_nearest_consider(&nearest, action->name);
    }
    if (!found->key) {
        return tr_fail_unknown(error, "target", &nearest);
    }
    if (found->kind == TR_PARAM_LIST || found->kind == TR_PARAM_FILE) {
        return tr_fail(error, TR_ERR_VALUE,
                       "a controller cannot turn %s, as it is no single number", target);
    }
    return TR_OK;
}

/* The "2.size" of a node named "tank 2" is no number. */
static bool starts_number(const char *word)
{
    const char *const dot = memrchr(word, '.', strcspn(word, BLANKS));

    return (isdigit((unsigned char)*word) || (*word && strchr("+-.", *word))) &&
           !(dot && isalpha((unsigned char)dot[1]));
}

/* Ends `text` before its next number, less a last word `filler`. Returns that number, or NULL. */
static char *cut_at_number(char *text, const char *filler)
{
    char *word = text;

    for (char *before = NULL; *word;) {
        before = word;
        word += strcspn(word, BLANKS);
        word += strspn(word, BLANKS);
        if (starts_number(word)) {
            word[-1] = '\0';
            if (before != text && tr_names_match(tr_trim(before), filler)) {
                *before = '\0';
            }
            return word;
        }
    }
    return NULL;
}

tr_status tr_mapping_parse(const char *text, tr_mapping *mapping, tr_error *error)
{
    char copy[TR_MAPPING_TEXT_SIZE];
    tr_param param = {.range = {TR_UNIT_COUNT, 0, 1}};

    if ((size_t)snprintf(copy, sizeof copy, "%s", text) >= TR_PARAM_NAME_SIZE) {
        return tr_fail(error, TR_ERR_VALUE, "'%.40s...' is too long for a target", text);
    }

    char *const from = cut_at_number(copy, "from");
    char *const to = from ? cut_at_number(from, "to") : NULL;
    const char *const target = tr_trim(copy);
    const tr_foot_action *const action = tr_foot_action_named(target);

    if (!action) {
        TR_TRY(find_in_any_preset(target, &param, error));
    }
    snprintf(mapping->target, sizeof mapping->target, "%.*s%s", (int)(key_of(target) - target),
             target, action ? action->name : param.key);
    mapping->unit = param.range.unit;
    mapping->has_range = from != NULL;
    if (from && !to) {
        return tr_fail(error, TR_ERR_VALUE, "a range has two ends, as in 'rt 1 4'");
    }
    if (from) {
        TR_TRY(tr_quantity_parse(tr_trim(from), param.range, &mapping->from, error));
        TR_TRY(tr_quantity_parse(tr_trim(to), param.range, &mapping->to, error));
    }
    return TR_OK;
}

const char *tr_mapping_write(const tr_mapping *mapping, char text[TR_MAPPING_TEXT_SIZE])
{
    char from[TR_QUANTITY_SIZE];
    char to[TR_QUANTITY_SIZE];

    snprintf(text, TR_MAPPING_TEXT_SIZE, mapping->has_range ? "%s %s %s" : "%s", mapping->target,
             tr_quantity_write(mapping->from, from), tr_quantity_write(mapping->to, to));
    return text;
}

const char *tr_mapping_show(const tr_mapping *mapping, char text[TR_MAPPING_TEXT_SIZE])
{
    char from[TR_QUANTITY_SIZE];
    char to[TR_QUANTITY_SIZE];

    snprintf(text, TR_MAPPING_TEXT_SIZE, mapping->has_range ? "%s from %s to %s" : "%s",
             mapping->target, tr_quantity_show(mapping->from, mapping->unit, from),
             tr_quantity_show(mapping->to, mapping->unit, to));
    return text;
}

size_t tr_mapping_reach(const tr_mapping *mapping, const tr_patch *patch, const tr_rig *rig,
                        tr_param_id ids[TR_MAX_NODES])
{
    size_t count = 0;

    if (tr_foot_action_named(mapping->target)) {
        return 0;
    }
    if (tr_parameter_find(patch, rig, mapping->target, ids, NULL) == TR_OK) {
        return 1;
    }
    for (size_t node = 0; node < patch->node_count; ++node) {
        count += tr_patch_find_in(patch, node, mapping->target, &ids[count], NULL) == TR_OK;
    }
    return count;
}

void tr_mapping_suggest_range(tr_mapping *mapping, double value)
{
    tr_param param;

    for (size_t i = 0; i < TR_COUNT(MUSICAL_RANGES); ++i) {
        double from = MUSICAL_RANGES[i].from;
        double to = MUSICAL_RANGES[i].to;

        if (strcmp(key_of(mapping->target), MUSICAL_RANGES[i].key) != 0 ||
            find_in_any_preset(mapping->target, &param, NULL) != TR_OK) {
            continue;
        }

        /* The sound as it is stays within reach. A chorus's delay is far from an echo's. */
        if (param.curve == TR_CURVE_LOG && param.range.unit != TR_UNIT_HZ &&
            (value < from || value > to)) {
            from = value / 2.0;
            to = value * 2.0;
        }
        mapping->from = fmax(fmin(from, value), param.range.min);
        mapping->to = fmin(fmax(to, value), param.range.max);
        mapping->has_range = true;
    }
}

double tr_mapping_value_at(const tr_mapping *mapping, tr_knob knob, double position)
{
    if (mapping->has_range) {
        const double from = tr_clamp(mapping->from, knob.range.min, knob.range.max);
        const double to = tr_clamp(mapping->to, knob.range.min, knob.range.max);

        knob.range.min = fmin(from, to);
        knob.range.max = fmax(from, to);
        position = from > to ? 1.0 - position : position;
    }
    return tr_knob_value_at(&knob, position);
}
