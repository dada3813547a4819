#include "lv2host/plugin.h"

#include "base/maths.h"
#include "base/names.h"
#include "base/printable.h"
#include "engine/outline.h"
#include "lv2host/world.h"

#include <float.h>
#include <lv2/atom/atom.h>
#include <lv2/patch/patch.h>
#include <lv2/port-props/port-props.h>
#include <lv2/presets/presets.h>
#include <lv2/resize-port/resize-port.h>
#include <lv2/state/state.h>
#include <lv2/time/time.h>
#include <lv2/units/units.h>
#include <lv2/worker/worker.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_ATOM_BYTES = 32768
};

static const double UNBOUNDED = 1e5; /* the limit of a port that states none */

static const char *const COMMON_KEYS[] = {"type", "from", "gain_db", "bypass", NULL};

static const struct {
    const char *uri;
    tr_unit unit;
} UNITS[] = {{LV2_UNITS__db, TR_UNIT_DB},
             {LV2_UNITS__hz, TR_UNIT_HZ},
             {LV2_UNITS__ms, TR_UNIT_MS},
             {LV2_UNITS__s, TR_UNIT_S}};

static const tr_param TEMPO = {"tempo_bpm", "follows the rig's tempo; at 0 none is sent",
                               .range = {TR_UNIT_NONE, 0, 400}, .change = TR_CHANGE_GLIDE};

/* A choice of an enumeration, or a preset. */
typedef struct {
    const char *label;
    double number;
    const LilvNode *preset;
} choice;

static tr_lv2_plugin *known;

/* Printable, and never freed. It is empty when memory is short. */
TR_PRINTF(1, 2) static const char *kept_text(const char *format, ...)
{
    char text[TR_NAME_SIZE];
    char shown[TR_NAME_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);

    const char *const kept = strdup(tr_printable(tr_trim(text), shown, sizeof shown));

    return kept ? kept : "";
}

static const char *text_of(const LilvNode *node)
{
    return node ? lilv_node_as_string(node) : "";
}

static const char *last_word(const LilvNode *uri)
{
    const char *word = text_of(uri);

    while (strpbrk(word, "#/:")) {
        ++word;
    }
    return word;
}

static const char *label_of(const LilvNode *subject)
{
    LilvNode *const label =
        lilv_world_get(tr_lv2_world, subject, tr_lv2_term(LILV_NS_RDFS "label"), NULL);
    const char *const text = kept_text("%s", label ? text_of(label) : last_word(subject));

    lilv_node_free(label);
    return text;
}

/* As its author wrote it, so that a limit of 0.01 can be typed. */
static double decimal_of(float value)
{
    char text[TR_QUANTITY_SIZE];

    for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; ++digits) {
        snprintf(text, sizeof text, "%.*g", digits, (double)value);
        if (strtof(text, NULL) == value) {
            break;
        }
    }
    return strtod(text, NULL);
}

/* Frees the node. */
static double take_number(LilvNode *node, double otherwise)
{
    const double number = node ? decimal_of(lilv_node_as_float(node)) : otherwise;

    lilv_node_free(node);
    return isfinite(number) ? number : otherwise;
}

static bool is_taken(const tr_lv2_plugin *plugin, const char *key)
{
    bool taken = tr_choice_parse(key, COMMON_KEYS, &(size_t){0}, NULL) == TR_OK;

    for (size_t i = 0; i < plugin->param_count; ++i) {
        taken |= tr_names_match(key, plugin->params[i].key);
    }
    return taken;
}

static tr_param *add_param(tr_lv2_plugin *plugin, tr_param param)
{
    char key[TR_NAME_SIZE];

    snprintf(key, sizeof key, "%s", param.key);
    for (unsigned number = 1; is_taken(plugin, key); ++number) {
        snprintf(key, sizeof key, "port%.0u_%s", number > 1 ? number : 0, param.key);
    }
    param.key = kept_text("%s", key);
    plugin->params[plugin->param_count] = param;
    return &plugin->params[plugin->param_count++];
}

static int compare_choices(const void *one, const void *other)
{
    const choice *const a = one;
    const choice *const b = other;
    const int order = (a->number > b->number) - (a->number < b->number);

    return order != 0 ? order : strverscmp(a->label, b->label);
}

/* Sorts the choices, and starts at the nearest. A label that stands twice gets its place added. */
static tr_status set_choices(tr_param *param, choice *choices, size_t count, tr_error *error)
{
    const double wanted = param->initial;
    double *const numbers = calloc(count + 1, sizeof(double) + sizeof(char *));

    if (!numbers) {
        return tr_fail_memory(error);
    }

    const char **const labels = (const char **)&numbers[count];
    size_t nearest = 0;

    qsort(choices, count, sizeof *choices, compare_choices);
    for (size_t i = 0; i < count; ++i) {
        const bool repeats = tr_choice_parse(choices[i].label, labels, &(size_t){0}, NULL) == TR_OK;

        labels[i] = repeats ? kept_text("%s %zu", choices[i].label, i) : choices[i].label;
        numbers[i] = choices[i].number;
        nearest = fabs(numbers[i] - wanted) < fabs(numbers[nearest] - wanted) ? i : nearest;
    }
    *param = (tr_param){param->key,      param->summary,
                        TR_PARAM_CHOICE, {TR_UNIT_COUNT, 0.0, (double)(count - 1)},
                        (double)nearest, .change = param->change,
                        labels,          numbers};
    return TR_OK;
}

static tr_status read_choices(const LilvPlugin *lilv, const LilvPort *port, tr_param *param,
                              tr_error *error)
{
    LilvScalePoints *const points = lilv_port_get_scale_points(lilv, port);
    choice *const choices = calloc(lilv_scale_points_size(points) + 1, sizeof *choices);
    size_t count = 0;

    if (!choices) {
        lilv_scale_points_free(points);
        return tr_fail_memory(error);
    }
    LILV_FOREACH (scale_points, i, points) {
        const LilvScalePoint *const point = lilv_scale_points_get(points, i);

        choices[count++] =
            (choice){kept_text("%s", text_of(lilv_scale_point_get_label(point))),
                     decimal_of(lilv_node_as_float(lilv_scale_point_get_value(point))), NULL};
    }

    const tr_status status = count > 0 ? set_choices(param, choices, count, error) : TR_OK;

    free(choices);
    lilv_scale_points_free(points);
    return status;
}

/* A unit that tailroom does not know follows the port's name. */
static void read_name_and_unit(const LilvPlugin *lilv, const LilvPort *port, tr_param *param)
{
    LilvNode *const name = lilv_port_get_name(lilv, port);
    LilvNode *const unit = lilv_port_get(lilv, port, tr_lv2_term(LV2_UNITS__unit));

    for (size_t i = 0; i < TR_COUNT(UNITS); ++i) {
        param->range.unit =
            strcmp(text_of(unit), UNITS[i].uri) == 0 ? UNITS[i].unit : param->range.unit;
    }
    param->summary = param->range.unit == TR_UNIT_NONE && lilv_node_is_uri(unit)
                         ? kept_text("%s [%s]", text_of(name), last_word(unit))
                         : kept_text("%s", text_of(name));
    lilv_node_free(name);
    lilv_node_free(unit);
}

static tr_status add_control(tr_lv2_plugin *plugin, const LilvPort *port, tr_lv2_port *own,
                             tr_error *error)
{
    const LilvPlugin *const lilv = plugin->lilv;
    tr_param *const param = add_param(
        plugin, (tr_param){text_of(lilv_port_get_symbol(lilv, port)), .change = TR_CHANGE_GLIDE});
    LilvNode *stated[3] = {NULL};

    own->param = plugin->param_count - 1;
    read_name_and_unit(lilv, port, param);
    lilv_port_get_range(lilv, port, &stated[0], &stated[1], &stated[2]);

    double least = take_number(stated[1], -UNBOUNDED);
    double most = take_number(stated[2], UNBOUNDED);
    double initial = take_number(stated[0], tr_clamp(0.0, least, most));

    /* Such limits are shares of the rate, and so is a default between them. */
    if (tr_lv2_port_has(lilv, port, LV2_CORE__sampleRate)) {
        own->most_share = most;
        initial *= initial <= most ? TR_USUAL_RATE_HZ : 1.0;
        least *= TR_USUAL_RATE_HZ;
        most *= TR_USUAL_RATE_HZ;
        param->range.unit = TR_UNIT_HZ;
    }
    param->range = (tr_range){param->range.unit, fmin(least, initial), fmax(most, initial)};
    param->initial = initial;

    if (tr_lv2_port_has(lilv, port, LV2_CORE__toggled)) {
        param->kind = TR_PARAM_SWITCH;
        param->range = (tr_range){TR_UNIT_COUNT, 0.0, 1.0};
        param->initial = initial > 0.0;
    } else if (tr_lv2_port_has(lilv, port, LV2_CORE__integer) && initial == round(initial)) {
        param->range = (tr_range){TR_UNIT_COUNT, ceil(param->range.min), floor(param->range.max)};
    } else if (param->range.min > 0.0 && tr_lv2_port_has(lilv, port, LV2_PORT_PROPS__logarithmic)) {
        param->curve = TR_CURVE_LOG;
    }
    return tr_lv2_port_has(lilv, port, LV2_CORE__enumeration)
               ? read_choices(lilv, port, param, error)
               : TR_OK;
}

static bool is_designated(const LilvPlugin *lilv, const LilvPort *port, const char *designation)
{
    return lilv_world_ask(tr_lv2_world, lilv_port_get_node(lilv, port),
                          tr_lv2_term(LV2_CORE__designation), tr_lv2_term(designation));
}

static tr_lv2_role role_of(const LilvPlugin *lilv, const LilvPort *port)
{
    const bool in = tr_lv2_port_is(lilv, port, LV2_CORE__InputPort);

    if (tr_lv2_port_is(lilv, port, LV2_CORE__AudioPort)) {
        const bool is_side_chain = tr_lv2_port_has(lilv, port, LV2_CORE_PREFIX "isSideChain");

        return !in ? TR_LV2_AUDIO_OUT : is_side_chain ? TR_LV2_SIDE_CHAIN : TR_LV2_AUDIO_IN;
    }
    if (tr_lv2_port_is(lilv, port, LV2_ATOM__AtomPort)) {
        return in ? TR_LV2_ATOM_IN : TR_LV2_ATOM_OUT;
    }
    if (!tr_lv2_port_is(lilv, port, LV2_CORE__ControlPort)) {
        return tr_lv2_port_is(lilv, port, LV2_CORE__CVPort) ? TR_LV2_CV : TR_LV2_UNUSED;
    }
    if (in) {
        return is_designated(lilv, port, LV2_CORE__freeWheeling) ? TR_LV2_FREEWHEEL
                                                                 : TR_LV2_CONTROL_IN;
    }
    return tr_lv2_port_has(lilv, port, LV2_CORE__reportsLatency) ||
                   is_designated(lilv, port, LV2_CORE__latency)
               ? TR_LV2_LATENCY
               : TR_LV2_CONTROL_OUT;
}

static tr_status read_ports(tr_lv2_plugin *plugin, size_t *tempo_param, tr_error *error)
{
    const LilvPlugin *const lilv = plugin->lilv;
    bool takes_position = false;

    for (uint32_t i = 0; i < plugin->port_count; ++i) {
        const LilvPort *const port = lilv_plugin_get_port_by_index(lilv, i);
        const tr_lv2_role role = plugin->ports[i].role = role_of(lilv, port);
        const double bytes =
            take_number(lilv_port_get(lilv, port, tr_lv2_term(LV2_RESIZE_PORT__minimumSize)), 0.0);

        plugin->atom_bytes = (uint32_t)tr_clamp(bytes, plugin->atom_bytes, INT32_MAX);
        if (role == TR_LV2_CONTROL_IN) {
            TR_TRY(add_control(plugin, port, &plugin->ports[i], error));
            if (is_designated(lilv, port, LV2_TIME__beatsPerMinute)) {
                *tempo_param = plugin->ports[i].param;
            }
        } else if (role == TR_LV2_ATOM_IN && (plugin->role_counts[role] == 0 ||
                                              is_designated(lilv, port, LV2_CORE__control))) {
            plugin->message_port = i;
            takes_position = lilv_port_supports_event(lilv, port, tr_lv2_term(LV2_TIME__Position));
        }
        ++plugin->role_counts[role];
    }
    if (takes_position && *tempo_param == 0) {
        *tempo_param = plugin->param_count;
        add_param(plugin, TEMPO);
    }
    return TR_OK;
}

static void read_files(tr_lv2_plugin *plugin, const LilvNodes *writable)
{
    LILV_FOREACH (nodes, i, plugin->role_counts[TR_LV2_ATOM_IN] > 0 ? writable : NULL) {
        const LilvNode *const property = lilv_nodes_get(writable, i);

        if (lilv_world_ask(tr_lv2_world, property, tr_lv2_term(LILV_NS_RDFS "range"),
                           tr_lv2_term(LV2_ATOM__Path))) {
            plugin->properties[plugin->param_count] = tr_lv2_urid(text_of(property));
            add_param(plugin,
                      (tr_param){last_word(property), label_of(property), .kind = TR_PARAM_FILE});
        }
    }
}

/* A preset's value becomes the initial one of its type. `context` is the plug-in and those keys. */
static void take_port_value(const char *symbol, void *context, const void *data, uint32_t size,
                            uint32_t type)
{
    const tr_lv2_plugin *const plugin = ((void **)context)[0];
    tr_param *const params = ((void **)context)[1];
    LilvNode *const name = lilv_new_string(tr_lv2_world, symbol);
    const LilvPort *const port = lilv_plugin_get_port_by_symbol(plugin->lilv, name);
    const size_t index = port ? plugin->ports[lilv_port_get_index(plugin->lilv, port)].param : 0;
    tr_param *const param = &params[index];

    lilv_node_free(name);
    if (index == 0 || size < sizeof(float)) {
        return;
    }

    const double number = type == tr_lv2_urid(LV2_ATOM__Float)    ? decimal_of(*(const float *)data)
                          : type == tr_lv2_urid(LV2_ATOM__Double) ? *(const double *)data
                                                                  : *(const int32_t *)data;

    param->initial = param->numbers ? param->initial : tr_param_fit(param, number);
    for (size_t i = 0; param->numbers && param->choices[i]; ++i) {
        param->initial = param->numbers[i] == number ? (double)i : param->initial;
    }
}

static tr_status make_types(tr_lv2_plugin *plugin, tr_node_type type, choice *presets, size_t count,
                            tr_error *error)
{
    TR_TRY(set_choices(&plugin->params[TR_HOST_PRESET], presets, count, error));
    plugin->params[TR_HOST_PRESET].numbers = NULL;
    plugin->states = calloc(count, sizeof(LilvState *));
    plugin->types = calloc(count, sizeof type + plugin->param_count * sizeof(tr_param));
    if (!plugin->states || !plugin->types) {
        return tr_fail_memory(error);
    }
    type.presets = plugin->types;
    type.param_count = plugin->param_count;

    for (size_t i = 0; i < count; ++i) {
        tr_param *const params = (tr_param *)&plugin->types[count] + i * plugin->param_count;

        type.params = memcpy(params, plugin->params, plugin->param_count * sizeof *params);
        plugin->types[i] = type;
        if (presets[i].preset) {
            plugin->states[i] =
                lilv_state_new_from_world(tr_lv2_world, &tr_lv2_map, presets[i].preset);
        }
        if (i > 0 && plugin->states[i]) {
            lilv_state_emit_port_values(plugin->states[i], take_port_value,
                                        (void *[]){plugin, params});
        }
    }
    return TR_OK;
}

static tr_status read_presets(tr_lv2_plugin *plugin, tr_node_type type, tr_error *error)
{
    const LilvNode *const uri = lilv_plugin_get_uri(plugin->lilv);
    LilvNodes *const all = lilv_plugin_get_related(plugin->lilv, tr_lv2_term(LV2_PRESETS__Preset));
    choice *const presets = calloc(lilv_nodes_size(all) + 1, sizeof *presets);
    const bool has_state = lilv_world_ask(tr_lv2_world, uri, tr_lv2_term(LV2_STATE__state), NULL);
    size_t count = 0;

    if (!presets) {
        lilv_nodes_free(all);
        return tr_fail_memory(error);
    }
    presets[count++] = (choice){"none", 0.0, has_state ? uri : NULL};
    LILV_FOREACH (nodes, i, all) {
        lilv_world_load_resource(tr_lv2_world, lilv_nodes_get(all, i));
        presets[count++] = (choice){label_of(lilv_nodes_get(all, i)), 1.0, lilv_nodes_get(all, i)};
    }

    const tr_status status = make_types(plugin, type, presets, count, error);

    free(presets);
    lilv_nodes_free(all);
    return status;
}

static tr_status describe(tr_lv2_plugin *plugin, tr_node_type type, const LilvNodes *writable,
                          tr_error *error)
{
    const size_t most = TR_HOST_PARAMS + plugin->port_count + lilv_nodes_size(writable);
    LilvNode *const name = lilv_plugin_get_name(plugin->lilv);

    type.plugin = plugin;
    type.summary = kept_text("%s", text_of(name));
    lilv_node_free(name);
    plugin->ports = calloc(plugin->port_count, sizeof(tr_lv2_port));
    plugin->params = calloc(most, sizeof(tr_param));
    plugin->properties = calloc(most, sizeof(LV2_URID));
    if (!plugin->ports || !plugin->params || !plugin->properties) {
        return tr_fail_memory(error);
    }
    add_param(plugin, type.params[TR_HOST_PLUGIN])->choices = plugin->uri;
    add_param(plugin, type.params[TR_HOST_PRESET]);
    TR_TRY(read_ports(plugin, &type.tempo_param, error));
    read_files(plugin, writable);
    return read_presets(plugin, type, error);
}

static tr_status find_type(const tr_node_type *host, const char *name, const tr_node_type **type,
                           tr_error *error)
{
    const LilvPlugin *lilv = NULL;

    TR_TRY(tr_lv2_find(name, &lilv, error));
    for (const tr_lv2_plugin *each = known; each; each = each->next) {
        if (each->lilv == lilv && each->types && each->states) {
            *type = each->types;
            return TR_OK;
        }
    }

    tr_lv2_plugin *const plugin = malloc(sizeof *plugin);

    if (!plugin) {
        return tr_fail_memory(error);
    }
    *plugin = (tr_lv2_plugin){
        known,
        lilv,
        {text_of(lilv_plugin_get_uri(lilv))},
        .port_count = lilv_plugin_get_num_ports(lilv),
        .atom_bytes = LEAST_ATOM_BYTES,
        .has_worker = lilv_plugin_has_feature(lilv, tr_lv2_term(LV2_WORKER__schedule)),
        .is_amplifier = (tr_lv2_plugin_is(lilv, LV2_CORE__SimulatorPlugin) ||
                         tr_lv2_plugin_is(lilv, LV2_CORE__AmplifierPlugin) ||
                         tr_lv2_plugin_is(lilv, LV2_CORE__DistortionPlugin) ||
                         tr_lv2_plugin_is(lilv, LV2_CORE__ExpanderPlugin) ||
                         tr_lv2_plugin_is(lilv, LV2_CORE__GatePlugin)) &&
                        !tr_lv2_plugin_is(lilv, LV2_CORE__ReverbPlugin) &&
                        !tr_lv2_plugin_is(lilv, LV2_CORE__DelayPlugin),
    };
    known = plugin;

    LilvNodes *const writable = lilv_plugin_get_value(lilv, tr_lv2_term(LV2_PATCH__writable));
    const tr_status status = describe(plugin, *host, writable, error);

    lilv_nodes_free(writable);
    *type = plugin->types;
    return status;
}

tr_status tr_lv2_plugin_type(const tr_node_type *host, const char *name, const tr_node_type **type,
                             tr_error *error)
{
    TR_TRY(tr_lv2_lock(error));

    const tr_status status = find_type(host, name, type, error);

    tr_lv2_unlock();
    return status;
}
