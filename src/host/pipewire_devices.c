#include "host/pipewire_devices.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

typedef enum {
    FIT_NONE,
    FIT_PART,
    FIT_TITLE,
    FIT_NAME,
} node_fit;

static const struct {
    const char *flag;
    const char *noun;
    const char *direction;
    const char *media_class;
} KINDS[] = {
    [TR_PORT_SOURCE] = {"--input", "input", "out", "Audio/Source"},
    [TR_PORT_DESTINATION] = {"--output", "output", "in", "Audio/Sink"},
    [TR_PORT_MIDI_SOURCE] = {"--midi", "MIDI input", "out", "Midi/"},
};

/* The sink that PipeWire makes up while there is no real one. */
static const char DUMMY_SINK[] = "auto_null";

static const char *name_of(const tr_pw_object *node)
{
    return tr_pw_text(node, PW_KEY_NODE_NAME);
}

const char *tr_pw_title(const tr_pw_object *node)
{
    const char *const description = tr_pw_text(node, PW_KEY_NODE_DESCRIPTION);

    return description[0] ? description : name_of(node);
}

static const tr_pw_object *node_of(const tr_pw_graph *graph, const tr_pw_object *port)
{
    return tr_pw_graph_find(graph, TR_PW_NODE, tr_pw_number(port, PW_KEY_NODE_ID));
}

static bool is_port(const tr_pw_graph *graph, const tr_pw_object *object, tr_port_kind kind)
{
    if (object->kind != TR_PW_PORT || !node_of(graph, object)) {
        return false;
    }

    const char *const format = tr_pw_text(object, PW_KEY_FORMAT_DSP);
    const bool fits = kind == TR_PORT_MIDI_SOURCE ? strstr(format, "midi") || strstr(format, "UMP")
                                                  : strstr(format, "audio") != NULL;

    return fits && spa_streq(tr_pw_text(object, PW_KEY_PORT_DIRECTION), KINDS[kind].direction);
}

static bool has_class(const tr_pw_object *node, tr_port_kind kind)
{
    const char *const media_class = tr_pw_text(node, PW_KEY_MEDIA_CLASS);

    return spa_strstartswith(media_class, KINDS[kind].media_class) ||
           (kind != TR_PORT_MIDI_SOURCE && spa_streq(media_class, "Audio/Duplex"));
}

/* PipeWire numbers a node's ports in the order of the card's channels. */
static const tr_pw_object *channel_port(const tr_pw_graph *graph, const tr_pw_object *device,
                                        tr_port_kind kind, size_t number)
{
    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        if (tr_pw_number(each, PW_KEY_NODE_ID) == device->id &&
            tr_pw_number(each, PW_KEY_PORT_ID) == number - 1 && is_port(graph, each, kind)) {
            return each;
        }
    }
    return NULL;
}

size_t tr_pw_count_channels(const tr_pw_graph *graph, const tr_pw_object *device, tr_port_kind kind)
{
    size_t count = 0;

    while (channel_port(graph, device, kind, count + 1)) {
        ++count;
    }
    return count;
}

static bool is_device(const tr_pw_graph *graph, const tr_pw_object *object, tr_port_kind kind)
{
    return object->kind == TR_PW_NODE && has_class(object, kind) &&
           !spa_streq(name_of(object), DUMMY_SINK) && channel_port(graph, object, kind, 1);
}

static int priority_of(const tr_pw_object *node)
{
    return pw_properties_get_int32(node->properties, PW_KEY_PRIORITY_SESSION, 0);
}

/* The desktop's default source can be a sink's monitor. That would feed back, and is no device. */
const tr_pw_object *tr_pw_default_device(const tr_pw_graph *graph, tr_port_kind kind)
{
    const char *const chosen = kind == TR_PORT_SOURCE ? graph->default_source : graph->default_sink;
    const tr_pw_object *best = NULL;

    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        if (!is_device(graph, each, kind)) {
            continue;
        }
        if (spa_streq(name_of(each), chosen)) {
            return each;
        }
        best = !best || priority_of(each) > priority_of(best) ? each : best;
    }
    return best;
}

static node_fit fit_of(const tr_pw_object *node, const char *typed)
{
    if (spa_streq(typed, name_of(node))) {
        return FIT_NAME;
    }
    if (strcasecmp(typed, tr_pw_title(node)) == 0) {
        return FIT_TITLE;
    }
    return strcasestr(name_of(node), typed) || strcasestr(tr_pw_title(node), typed) ? FIT_PART
                                                                                    : FIT_NONE;
}

/* Offers the devices that fit at least so well. Returns how many, and the last. */
static size_t offer_nodes(const tr_pw_graph *graph, tr_port_kind kind, const char *typed,
                          node_fit least, const tr_pw_object **last,
                          char choices[TR_MESSAGE_SIZE / 2])
{
    size_t count = 0;

    choices[0] = '\0';
    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        if (is_device(graph, each, kind) && fit_of(each, typed) >= least) {
            tr_choices_add(choices, TR_MESSAGE_SIZE / 2, name_of(each));
            *last = each;
            ++count;
        }
    }
    return count;
}

tr_status tr_pw_find_device(const tr_pw_graph *graph, tr_port_kind kind, const char *typed,
                            bool whole, const tr_pw_object **device, tr_error *error)
{
    const char *const side = KINDS[kind].noun;
    char choices[TR_MESSAGE_SIZE / 2];

    for (node_fit least = FIT_NAME; least >= (whole ? FIT_NAME : FIT_PART); --least) {
        const size_t count = offer_nodes(graph, kind, typed, least, device, choices);

        if (count == 1 || (count > 1 && least == FIT_NAME)) {
            return TR_OK;
        }
        if (count > 1) {
            return tr_fail(error, TR_ERR_VALUE, "'%s' fits several devices; choose from %s", typed,
                           choices);
        }
    }
    if (offer_nodes(graph, kind, typed, FIT_NONE, device, choices) == 0) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PipeWire has no %s device '%s', nor any other; plug it in, or use --%s "
                       "none",
                       side, typed, side);
    }
    return tr_fail(error, TR_ERR_DEVICE,
                   "PipeWire has no %s device '%s'; plug it in, or give --%s-device one of %s",
                   side, typed, side, choices);
}

void tr_pw_port_name(const tr_pw_graph *graph, const tr_pw_object *port,
                     char name[TR_HOST_NAME_SIZE])
{
    snprintf(name, TR_HOST_NAME_SIZE, "%s:%s", name_of(node_of(graph, port)),
             tr_pw_text(port, PW_KEY_PORT_NAME));
}

static bool joins(const char *typed, const char *node_name, const char *port_name)
{
    const size_t length = strlen(node_name);

    return strncmp(typed, node_name, length) == 0 && typed[length] == ':' &&
           spa_streq(typed + length + 1, port_name);
}

/* JACK's programs and the patchbays show a node's title, and pw-link its name. */
static bool is_called(const tr_pw_graph *graph, const tr_pw_object *port, const char *typed)
{
    const tr_pw_object *const node = node_of(graph, port);
    const char *const name = tr_pw_text(port, PW_KEY_PORT_NAME);

    return joins(typed, name_of(node), name) || joins(typed, tr_pw_title(node), name) ||
           spa_streq(typed, tr_pw_text(port, PW_KEY_PORT_ALIAS));
}

static bool is_hardware(const tr_pw_object *port)
{
    return pw_properties_get_bool(port->properties, PW_KEY_PORT_PHYSICAL, false);
}

static tr_status find_channel(const tr_pw_graph *graph, const tr_pw_object *device,
                              tr_port_kind kind, size_t number, const tr_pw_object **port,
                              tr_error *error)
{
    if (!device) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "%s: PipeWire has no %s device; plug one in, name a port, or write none",
                       KINDS[kind].flag, KINDS[kind].noun);
    }
    *port = channel_port(graph, device, kind, number);
    if (!*port) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "%s: '%s' has no %s %zu, as it has %zu; choose a lower number, another "
                       "device, or the card's Pro Audio profile",
                       KINDS[kind].flag, tr_pw_title(device), KINDS[kind].noun, number,
                       tr_pw_count_channels(graph, device, kind));
    }
    return TR_OK;
}

tr_status tr_pw_find_port(const tr_pw_graph *graph, const tr_pw_object *device, tr_port_kind kind,
                          const tr_channel *channel, const tr_pw_object **port, tr_error *error)
{
    char choices[TR_MESSAGE_SIZE / 2] = "";
    char name[TR_HOST_NAME_SIZE];
    size_t number = 0;

    if (channel->number > 0 && kind != TR_PORT_MIDI_SOURCE) {
        return find_channel(graph, device, kind, channel->number, port, error);
    }
    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        if (!is_port(graph, each, kind)) {
            continue;
        }
        if (channel->number > 0 ? is_hardware(each) && ++number == channel->number
                                : is_called(graph, each, channel->port)) {
            *port = each;
            return TR_OK;
        }
        tr_pw_port_name(graph, each, name);
        tr_choices_add(choices, sizeof choices, name);
    }
    snprintf(name, sizeof name, "%zu", channel->number);
    return tr_fail(error, TR_ERR_DEVICE, "%s: PipeWire has no port '%s' that can be the %s; %s%s",
                   KINDS[kind].flag, channel->number > 0 ? name : channel->port, KINDS[kind].noun,
                   choices[0] ? "choose from " : "it has no port of that kind", choices);
}

static tr_status list_device(const tr_pw_graph *graph, const tr_pw_object *node,
                             tr_device_list *list, tr_error *error)
{
    const bool source = is_device(graph, node, TR_PORT_SOURCE);
    const bool sink = is_device(graph, node, TR_PORT_DESTINATION);

    if (!source && !sink) {
        return TR_OK;
    }

    tr_device *const device = tr_device_list_add(list);

    if (!device) {
        return tr_fail_memory(error);
    }
    *device = (tr_device){
        .backend = TR_BACKEND_PIPEWIRE,
        .driver = "PipeWire",
        .inputs = source ? tr_pw_count_channels(graph, node, TR_PORT_SOURCE) : 0,
        .outputs = sink ? tr_pw_count_channels(graph, node, TR_PORT_DESTINATION) : 0,
        .default_input = node == tr_pw_default_device(graph, TR_PORT_SOURCE),
        .default_output = node == tr_pw_default_device(graph, TR_PORT_DESTINATION),
    };
    snprintf(device->name, sizeof device->name, "%s", name_of(node));
    snprintf(device->title, sizeof device->title, "%s", tr_pw_title(node));
    return TR_OK;
}

static tr_status list_other_ports(const tr_pw_graph *graph, tr_port_kind kind, tr_device_list *list,
                                  tr_error *error)
{
    const bool midi = kind == TR_PORT_MIDI_SOURCE;
    size_t number = 0;

    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        if (!is_port(graph, each, kind) || (!midi && has_class(node_of(graph, each), kind)) ||
            spa_streq(name_of(node_of(graph, each)), "tailroom")) {
            continue;
        }

        tr_port *const port = tr_device_list_add_port(list);

        if (!port) {
            return tr_fail_memory(error);
        }
        *port = (tr_port){.backend = TR_BACKEND_PIPEWIRE,
                          .kind = kind,
                          .channel = midi && is_hardware(each) ? ++number : 0};
        tr_pw_port_name(graph, each, port->name);
    }
    return TR_OK;
}

void tr_pw_list_midi(const tr_pw_graph *graph, uint32_t own, tr_midi_ports *list)
{
    for (const tr_pw_object *port = graph->objects; port && list->count < TR_MOST_MIDI_PORTS;
         port = port->next) {
        if (!is_port(graph, port, TR_PORT_MIDI_SOURCE)) {
            continue;
        }
        for (const tr_pw_object *link = graph->objects; link; link = link->next) {
            list->connected[list->count] |=
                link->kind == TR_PW_LINK &&
                tr_pw_number(link, PW_KEY_LINK_OUTPUT_PORT) == port->id &&
                tr_pw_number(link, PW_KEY_LINK_INPUT_PORT) == own;
        }
        tr_pw_port_name(graph, port, list->names[list->count++]);
    }
}

static tr_status list_graph(const tr_pw_graph *graph, tr_device_list *list, tr_error *error)
{
    for (const tr_pw_object *each = graph->objects; each; each = each->next) {
        TR_TRY(list_device(graph, each, list, error));
    }
    for (size_t kind = 0; kind < TR_COUNT(KINDS); ++kind) {
        TR_TRY(list_other_ports(graph, (tr_port_kind)kind, list, error));
    }
    return TR_OK;
}

tr_status tr_pw_list(tr_device_list *list, tr_error *error)
{
    tr_pw_graph graph = {0};
    bool no_server = false;
    tr_status status = tr_pw_graph_open(&graph, false, &no_server, error);

    if (status == TR_OK) {
        status = list_graph(&graph, list, error);
        pw_thread_loop_unlock(graph.loop);
    }
    tr_pw_graph_close(&graph);
    return no_server ? TR_OK : status;
}
