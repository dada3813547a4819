#include "app/midi/mapping.h"

#include "app/commands/command_text.h"
#include "app/session/parameters.h"
#include "base/maths.h"
#include "base/names.h"

#include <ctype.h>
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t";
static const char TOGGLE[] = "toggle-";
static const char PROGRAM[] = "program";

/* The words that may end a mapping. The first are those of tr_control_kind, from TR_MOMENTARY. */
static const char *const TRAITS[] = {
    "momentary", "latching", "one-value", "14-bit", "audio-taper", "linear", "travel", NULL,
};

enum {
    AUDIO_TAPER = TR_14_BIT,
    LINEAR,
    TRAVEL,
};

const char *const tr_foot_actions[] = {"bypass",
                                       "freeze",
                                       "mute",
                                       "kill-dry",
                                       "record",
                                       "tuner",
                                       "toggle-bypass",
                                       "toggle-freeze",
                                       "toggle-mute",
                                       "toggle-kill-dry",
                                       "toggle-record",
                                       "toggle-tuner",
                                       "tap",
                                       "panic",
                                       "next",
                                       "previous",
                                       "compare",
                                       "next-cab",
                                       "previous-cab",
                                       "next-ir",
                                       "previous-ir",
                                       PROGRAM,
                                       NULL};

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

static bool take_prefix(const char **text, const char *prefix)
{
    if (strncasecmp(*text, prefix, strlen(prefix)) != 0) {
        return false;
    }
    *text += strlen(prefix);
    *text += strspn(*text, " \t#-_");
    return true;
}

static bool take_number(const char **text, unsigned least, unsigned most, uint8_t *number)
{
    char *end = NULL;
    const unsigned long value = strtoul(*text, &end, 10);

    if (!isdigit((unsigned char)**text) || !strchr(" \t", *end) || value < least || value > most) {
        return false;
    }
    *number = (uint8_t)value;
    *text = end + strspn(end, " \t");
    return true;
}

tr_status tr_midi_control_take(const char **text, tr_midi_control *control, tr_error *error)
{
    const char *at = *text;

    *control = (tr_midi_control){.is_note = take_prefix(&at, "note")};
    if (!control->is_note && !take_prefix(&at, "cc")) {
        take_prefix(&at, "controller");
    }
    if (!take_number(&at, 0, TR_MIDI_HIGHEST, &control->number)) {
        return tr_fail(error, TR_ERR_VALUE,
                       "'%.40s' names no controller; write 12, CC12 or note 60, from 0 to %d",
                       *text, TR_MIDI_HIGHEST);
    }
    *text = at;

    /* A target may start with the same word, as in "channel 2.size". */
    take_prefix(&at, "on ");
    if ((take_prefix(&at, "channel ") || take_prefix(&at, "ch ")) &&
        at[strcspn(at, ". \t")] != '.') {
        if (!take_number(&at, 1, TR_MIDI_CHANNELS, &control->channel)) {
            return tr_fail(error, TR_ERR_VALUE, "a MIDI channel is from 1 to %d", TR_MIDI_CHANNELS);
        }
        *text = at;
    }
    return TR_OK;
}

const char *tr_midi_control_write(tr_midi_control control, const char *noun,
                                  char text[TR_CONTROL_TEXT_SIZE])
{
    snprintf(text, TR_CONTROL_TEXT_SIZE, control.channel > 0 ? "%s%d ch %d" : "%s%d",
             control.is_note ? "note " : noun, control.number, control.channel);
    return text;
}

bool tr_midi_controls_overlap(tr_midi_control a, tr_midi_control b)
{
    return a.is_note == b.is_note && a.number == b.number &&
           (a.channel == b.channel || a.channel == 0 || b.channel == 0);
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

/* What follows the word in "program 3", or NULL for any other target. */
static const char *program_of(const char *target)
{
    const size_t length = strlen(PROGRAM);

    return strncasecmp(target, PROGRAM, length) == 0 && strchr(" \t-_", target[length]) &&
                   !strchr(target, '.')
               ? target + length + strspn(target + length, " \t-_")
               : NULL;
}

const char *const *tr_foot_action_named(const char *name)
{
    for (const char *const *action = tr_foot_actions; *action; ++action) {
        if (*action == PROGRAM ? program_of(name) != NULL : tr_names_match(name, *action)) {
            return action;
        }
    }
    return NULL;
}

static const char *without_toggle(const char *target)
{
    char start[sizeof TOGGLE];

    snprintf(start, sizeof start, "%.*s", (int)strlen(TOGGLE), target);
    return tr_names_match(start, TOGGLE) ? target + strlen(TOGGLE) : target;
}

const char *tr_mapping_parameter(const tr_mapping *mapping)
{
    return without_toggle(mapping->target);
}

static const char *key_of(const char *target)
{
    const char *const dot = strrchr(target, '.');

    return dot ? dot + 1 : without_toggle(target);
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
    tr_nearest nearest = {.typed = key_of(target), .lister = "learn"};

    *found = (tr_param){0};
    for (size_t i = 0; i < TR_RIG_PARAMS; ++i) {
        consider(&tr_rig_params[i], &nearest, found);
    }
    for (const tr_node_type *const *type = tr_node_types; *type; ++type) {
        const tr_patch patch = {.node_count = 1, .nodes = {{.type = *type}}};
        tr_param_id id = TR_FIRST_PARAM;

        do {
            consider(tr_patch_param(&patch, id), &nearest, found);
        } while (tr_patch_next_param(&patch, &id));
    }

    /* A named node may be a plug-in, whose keys can be any. */
    if (!found->key && strchr(target, '.') && *nearest.typed) {
        *found = (tr_param){nearest.typed, .range = {TR_UNIT_NONE, -DBL_MAX, DBL_MAX}};
    }
    nearest.typed = target;
    for (const char *const *action = tr_foot_actions; *action; ++action) {
        tr_nearest_consider(&nearest, *action);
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

static char *next_word(char *word)
{
    word += strcspn(word, BLANKS);
    return word + strspn(word, BLANKS);
}

/* Ends `text` before its next number, less a last word `filler`. Returns that number, or NULL. */
static char *cut_at_number(char *text, const char *filler)
{
    for (char *before = text, *word = NULL; *(word = next_word(before)); before = word) {
        if (strchr("0123456789+-.", *word)) {
            word[-1] = '\0';
            if (before != text && tr_names_match(tr_trim(before), filler)) {
                *before = '\0';
            }
            return word;
        }
    }
    return NULL;
}

/* Ends `text` before its first trait, and returns the traits. */
static char *cut_at_traits(char *text)
{
    char word[TR_PARAM_NAME_SIZE];

    for (char *at = text; (at = strpbrk(at, "()"));) {
        *at = ' ';
    }
    while (*(text = next_word(text))) {
        snprintf(word, sizeof word, "%.*s", (int)strcspn(text, BLANKS), text);
        if (tr_choice_parse(word, TRAITS, &(size_t){0}, NULL) == TR_OK) {
            text[-1] = '\0';
            break;
        }
    }
    return text;
}

static tr_status read_travel(char **words, tr_mapping *mapping, tr_error *error)
{
    static const tr_range SENT = {TR_UNIT_COUNT, 0, TR_MIDI_HIGHEST};
    double heel = 0.0;
    double toe = 0.0;

    if (tr_quantity_parse(tr_take_word(words), SENT, &heel, NULL) != TR_OK ||
        tr_quantity_parse(tr_take_word(words), SENT, &toe, NULL) != TR_OK || heel >= toe) {
        return tr_fail(error, TR_ERR_VALUE,
                       "travel takes the lowest and the highest value that the pedal sends, from 0 "
                       "to 127, as in 'travel 4 118'");
    }
    mapping->heel = (uint8_t)heel;
    mapping->toe = (uint8_t)toe;
    return TR_OK;
}

static tr_status read_traits(char *words, tr_mapping *mapping, tr_error *error)
{
    for (size_t trait = 0; *words;) {
        TR_TRY(tr_choice_parse(tr_take_word(&words), TRAITS, &trait, error));
        if (trait == TRAVEL) {
            TR_TRY(read_travel(&words, mapping, error));
        } else if (trait < AUDIO_TAPER) {
            mapping->kind = (tr_control_kind)(TR_MOMENTARY + trait);
        } else {
            mapping->taper = trait == LINEAR ? TR_TAPER_LINEAR : TR_TAPER_AUDIO;
        }
    }
    if (mapping->taper != TR_TAPER_UNSAID && mapping->limits.unit != TR_UNIT_DB) {
        return tr_fail(error, TR_ERR_VALUE, "a taper is for a level in dB, such as volume_db");
    }
    if (mapping->kind == TR_14_BIT &&
        (mapping->control.is_note || mapping->control.number >= TR_MIDI_FINE_OFFSET)) {
        return tr_fail(error, TR_ERR_VALUE, "a 14-bit pedal is a controller from 0 to %d",
                       TR_MIDI_FINE_OFFSET - 1);
    }
    return TR_OK;
}

/* Gives the target its usual spelling, and notes what it can take. */
static tr_status name_target(const char *target, tr_mapping *mapping, tr_error *error)
{
    const char *const *const action = tr_foot_action_named(target);
    const char *const name = without_toggle(target);
    tr_param param = {.kind = TR_PARAM_SWITCH, .range = {TR_UNIT_COUNT, 0, 1}};
    double number = 0.0;

    if (action && *action != PROGRAM) {
        snprintf(mapping->target, sizeof mapping->target, "%s", *action);
    } else if (action) {
        if (tr_quantity_parse(program_of(target), (tr_range){TR_UNIT_COUNT, 1, TR_MIDI_NUMBERS},
                              &number, NULL) != TR_OK) {
            return tr_fail(error, TR_ERR_VALUE, "a program is from 1 to %d, as in 'program 3'",
                           TR_MIDI_NUMBERS);
        }
        snprintf(mapping->target, sizeof mapping->target, "%s %d", PROGRAM, (int)number);
    } else {
        TR_TRY(find_in_any_preset(target, &param, error));
        snprintf(mapping->target, sizeof mapping->target, "%s%.*s%s", name == target ? "" : TOGGLE,
                 (int)(key_of(target) - name), name, param.key);
    }
    mapping->limits = param.range;
    mapping->curve = param.curve;
    mapping->wants_switch = param.kind == TR_PARAM_SWITCH || name != target;
    return TR_OK;
}

tr_status tr_mapping_parse(const char *text, tr_mapping *mapping, tr_error *error)
{
    char copy[TR_MAPPING_TEXT_SIZE];

    if ((size_t)snprintf(copy, sizeof copy, "%s", text) >= TR_PARAM_NAME_SIZE) {
        return tr_fail(error, TR_ERR_VALUE, "'%.40s...' is too long for a target", text);
    }

    /* A node's name may hold any word, and a program has a number, so the search starts later. */
    char *start = copy + (program_of(copy) ? program_of(copy) - copy : 0);

    for (char *dot = copy; (dot = strchr(dot, '.')); ++dot) {
        start = isalpha((unsigned char)dot[1]) ? dot : start;
    }

    char *const traits = cut_at_traits(start);
    char *const from = cut_at_number(start, "from");
    char *const to = from ? cut_at_number(from, "to") : NULL;

    *mapping = (tr_mapping){mapping->control, .has_range = from != NULL, .line = mapping->line};
    TR_TRY(name_target(tr_trim(copy), mapping, error));
    if (from && !to) {
        return tr_fail(error, TR_ERR_VALUE, "a range has two ends, as in 'rt 1 4'");
    }
    if (from) {
        TR_TRY(tr_quantity_parse(tr_trim(from), mapping->limits, &mapping->from, error));
        TR_TRY(tr_quantity_parse(tr_trim(to), mapping->limits, &mapping->to, error));
    }
    return read_traits(tr_trim(traits), mapping, error);
}

const char *tr_mapping_write(const tr_mapping *mapping, tr_mapping_form form,
                             char text[TR_MAPPING_TEXT_SIZE])
{
    char from[TR_QUANTITY_SIZE];
    char to[TR_QUANTITY_SIZE];
    char range[3 * TR_QUANTITY_SIZE] = "";
    char traits[2 * TR_QUANTITY_SIZE];

    if (mapping->has_range && form == TR_FOR_PEOPLE) {
        snprintf(range, sizeof range, " from %s to %s",
                 tr_quantity_show(mapping->from, mapping->limits.unit, from),
                 tr_quantity_show(mapping->to, mapping->limits.unit, to));
    } else if (mapping->has_range) {
        snprintf(range, sizeof range, " %s %s", tr_quantity_write(mapping->from, from),
                 tr_quantity_write(mapping->to, to));
    }
    snprintf(traits, sizeof traits, mapping->toe > 0 ? "%s%s travel %d %d" : "%s%s",
             mapping->kind == TR_PLAIN ? "" : TRAITS[mapping->kind - TR_MOMENTARY],
             mapping->taper == TR_TAPER_AUDIO ? " audio-taper" : "", mapping->heel, mapping->toe);
    snprintf(text, TR_MAPPING_TEXT_SIZE,
             !*traits ? "%s%s" : (form == TR_FOR_PEOPLE ? "%s%s (%s)" : "%s%s %s"), mapping->target,
             range, traits + (*traits == ' '));
    return text;
}

size_t tr_mapping_reach(const tr_mapping *mapping, const tr_patch *patch, const tr_rig *rig,
                        tr_param_id ids[TR_MAX_NODES])
{
    const char *const name = tr_mapping_parameter(mapping);
    size_t count = 0;

    if (tr_foot_action_named(mapping->target)) {
        return 0;
    }
    if (tr_parameter_find(patch, rig, name, ids, NULL) == TR_OK) {
        return 1;
    }
    for (size_t node = 0; node < patch->node_count; ++node) {
        count += tr_patch_find_in(patch, node, name, &ids[count], NULL) == TR_OK;
    }
    return count;
}

void tr_mapping_suggest(tr_mapping *mapping, double value)
{
    if (mapping->taper == TR_TAPER_UNSAID && strcmp(mapping->target, "volume_db") == 0) {
        mapping->taper = TR_TAPER_AUDIO;
    }
    for (size_t i = 0; i < TR_COUNT(MUSICAL_RANGES) && !mapping->has_range; ++i) {
        double from = MUSICAL_RANGES[i].from;
        double to = MUSICAL_RANGES[i].to;

        if (strcmp(key_of(mapping->target), MUSICAL_RANGES[i].key) != 0) {
            continue;
        }

        /* The sound as it is stays within reach. A chorus's delay is far from an echo's. */
        if (mapping->curve == TR_CURVE_LOG && mapping->limits.unit != TR_UNIT_HZ &&
            (value < from || value > to)) {
            from = value / 2.0;
            to = value * 2.0;
        }
        mapping->from = fmax(fmin(from, value), mapping->limits.min);
        mapping->to = fmin(fmax(to, value), mapping->limits.max);
        mapping->has_range = true;
    }
}
