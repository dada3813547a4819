#include "host/routing.h"

#include "base/maths.h"

#include <stdio.h>
#include <string.h>

enum {
    CHOICES_SIZE = TR_MESSAGE_SIZE / 2
};

static const char *const NOUNS[TR_PORT_KINDS] = {"input", "output", "MIDI input"};

static size_t channels_of(const tr_device *device, tr_port_kind kind)
{
    return kind == TR_PORT_SOURCE ? device->inputs : device->outputs;
}

/* Offers the devices with that side which fit at least so well. Returns how many, and the last. */
static size_t offer_devices(const tr_host_stream *stream, tr_port_kind kind, const char *typed,
                            tr_fit least, const tr_device **last, char choices[CHOICES_SIZE])
{
    size_t count = 0;

    choices[0] = '\0';
    for (size_t i = 0; i < stream->found.device_count; ++i) {
        const tr_device *const each = &stream->found.devices[i];

        if (channels_of(each, kind) > 0 && (least > TR_FIT_NONE || !each->obscure) &&
            stream->type->fit(each, typed, stream->config.pinned) >= least) {
            tr_choices_add(choices, CHOICES_SIZE, each->name);
            *last = each;
            ++count;
        }
    }
    return count;
}

static tr_status find_device(const tr_host_stream *stream, tr_port_kind kind, const char *typed,
                             const tr_device **device, tr_error *error)
{
    const char *const held =
        stream->shape.backend == TR_BACKEND_PORTAUDIO ? ", or another program holds it" : "";
    const tr_device *last = NULL;
    char choices[CHOICES_SIZE];

    for (tr_fit least = TR_FIT_EXACT; least > TR_FIT_NONE; --least) {
        const size_t count = offer_devices(stream, kind, typed, least, &last, choices);

        if (count == 1 || (count > 1 && least == TR_FIT_EXACT)) {
            *device = last;
            return TR_OK;
        }
        if (count > 1) {
            return tr_fail(error, TR_ERR_VALUE, "'%s' fits several devices; choose from %s", typed,
                           choices);
        }
    }
    offer_devices(stream, kind, typed, TR_FIT_NONE, &last, choices);
    return tr_fail(error, TR_ERR_DEVICE,
                   "there is no %s device '%s'%s; plug it in, see 'tailroom devices', or %s %s%s%s",
                   NOUNS[kind], typed, held, last ? "give" : "use", tr_port_flags[kind],
                   last ? "-device one of " : " none", choices);
}

static const char *offer_ports(const tr_device_list *found, tr_port_kind kind,
                               char choices[CHOICES_SIZE])
{
    choices[0] = '\0';
    for (size_t i = 0; i < found->port_count; ++i) {
        if (found->ports[i].kind == kind) {
            tr_choices_add(choices, CHOICES_SIZE, found->ports[i].name);
        }
    }
    return choices;
}

static tr_status choose_channels(tr_host_stream *stream, tr_port_kind kind, const tr_device *device,
                                 tr_error *error)
{
    const bool input = kind == TR_PORT_SOURCE;
    const size_t available = channels_of(device, kind);
    const size_t highest = tr_channel_list_highest(&stream->lists[kind]);
    char *const shown = input ? stream->shape.input_device : stream->shape.output_device;
    char ports[CHOICES_SIZE];

    snprintf(shown, TR_HOST_NAME_SIZE, "%s", device->title[0] ? device->title : device->name);
    tr_channel_list_fill(&stream->lists[kind], input ? 1 : tr_min_size(available, TR_SIDES));
    if (highest <= available) {
        return TR_OK;
    }
    return tr_fail(
        error, TR_ERR_DEVICE, "%s: '%s' has no %s %zu, as it has %zu; choose a lower number%s%s%s",
        tr_port_flags[kind], shown, NOUNS[kind], highest, available, stream->type->more_channels,
        *offer_ports(&stream->found, kind, ports) ? "; the ports are " : "", ports);
}

tr_status tr_routing_choose_device(tr_host_stream *stream, tr_port_kind kind,
                                   const tr_device **device, tr_error *error)
{
    const bool input = kind == TR_PORT_SOURCE;
    const tr_channel_list *const list = &stream->lists[kind];
    const bool needed = list->kind == TR_LIST_DEFAULT || tr_channel_list_highest(list) > 0;
    char *const name = input ? stream->config.input_device : stream->config.output_device;
    tr_status status = stream->found.is_short ? tr_fail_memory(error) : TR_OK;

    *device = NULL;
    if (name[0] && status == TR_OK) {
        status = find_device(stream, kind, name, device, error);
    }
    for (size_t i = 0; needed && !name[0] && i < stream->found.device_count; ++i) {
        const tr_device *const each = &stream->found.devices[i];

        if ((input ? each->default_input : each->default_output) && channels_of(each, kind) > 0) {
            *device = each;
        }
    }
    if (*device && stream->type->fit) {
        snprintf(name, TR_HOST_NAME_SIZE, "%s", (*device)->name);
    }
    if (!needed) {
        return TR_OK;
    }
    return *device ? choose_channels(stream, kind, *device, error) : status;
}

/* A number counts the channels of `device`. NULL if there is no such port. */
static const tr_port *find_port(const tr_device_list *found, tr_port_kind kind, uint32_t device,
                                const tr_channel *channel)
{
    for (const tr_port *port = found->ports; port != found->ports + found->port_count; ++port) {
        const bool is_named = strcmp(channel->port, port->name) == 0 ||
                              strcmp(channel->port, port->aliases[0]) == 0 ||
                              strcmp(channel->port, port->aliases[1]) == 0;
        const bool is_counted = port->device == device && port->channel == channel->number;

        if (port->kind == kind && (channel->number > 0 ? is_counted : is_named)) {
            return port;
        }
    }
    return NULL;
}

static tr_status name_port(const tr_host_stream *stream, tr_port_kind kind, uint32_t device,
                           tr_channel *channel, tr_error *error)
{
    const tr_port *const port = find_port(&stream->found, kind, device, channel);
    char ports[CHOICES_SIZE];

    if (port) {
        channel->number = 0;
        memcpy(channel->port, port->name, sizeof port->name);
        return TR_OK;
    }
    /* A precision of 0 prints no number for a channel that has a name. */
    return tr_fail(error, TR_ERR_DEVICE, "%s: %s has no port '%s%.0zu' that can be the %s; %s%s",
                   tr_port_flags[kind], stream->type->title, channel->port, channel->number,
                   NOUNS[kind],
                   *offer_ports(&stream->found, kind, ports)
                       ? "choose from "
                       : "it has no port of that kind: plug one in, or write none",
                   ports);
}

static tr_status choose_audio_ports(tr_host_stream *stream, tr_port_kind kind, tr_error *error)
{
    tr_channel_list *const list = &stream->lists[kind];
    const char *const first = list->channels[0].port;
    const tr_device *device = NULL;

    TR_TRY(tr_routing_choose_device(stream, kind, &device, error));
    if (!device && list->kind == TR_LIST_DEFAULT) {
        list->kind = TR_LIST_NONE;
        tr_host_stream_remark(stream,
                              "%s has no %s device, so no hardware %s is connected; plug one in "
                              "and choose it, name a port with %s, or patch by hand",
                              stream->type->title, NOUNS[kind], NOUNS[kind], tr_port_flags[kind]);
    }
    for (size_t c = 0; c < list->count; ++c) {
        TR_TRY(name_port(stream, kind, device ? device->id : 0, &list->channels[c], error));
    }

    /* JACK's first two ports can be those of two devices. */
    if (list->kind == TR_LIST_DEFAULT &&
        strncmp(first, list->channels[1].port, strcspn(first, ":") + 1) != 0) {
        list->count = 1;
    }
    return TR_OK;
}

tr_status tr_routing_choose_ports(tr_host_stream *stream, const char *server, tr_error *error)
{
    tr_channel_list *const midi = &stream->lists[TR_PORT_MIDI_SOURCE];

    snprintf(stream->shape.input_device, TR_HOST_NAME_SIZE, "%s", server);
    snprintf(stream->shape.output_device, TR_HOST_NAME_SIZE, "%s", server);
    stream->shape.has_midi = true;
    TR_TRY(choose_audio_ports(stream, TR_PORT_DESTINATION, error));
    TR_TRY(choose_audio_ports(stream, TR_PORT_SOURCE, error));

    /* A foot controller that is away must not keep the sound from coming back. */
    for (size_t i = 0; i < midi->count; ++i) {
        if (name_port(stream, TR_PORT_MIDI_SOURCE, 0, &midi->channels[i], error) != TR_OK &&
            !stream->config.pinned && !stream->config.midi_may_be_absent) {
            return TR_ERR_DEVICE;
        }
    }
    tr_channel_list_write(midi, stream->config.midi);
    return TR_OK;
}

bool tr_routing_name_own_port(const tr_host_stream *stream, tr_port_kind kind, size_t index,
                              char name[TR_OWN_PORT_NAME_SIZE])
{
    if (kind == TR_PORT_MIDI_SOURCE) {
        snprintf(name, TR_OWN_PORT_NAME_SIZE, "midi_in");
        return index == 0;
    }
    snprintf(name, TR_OWN_PORT_NAME_SIZE, "%s_%zu", kind == TR_PORT_SOURCE ? "in" : "out",
             index + 1);
    return index < tr_max_size(stream->lists[kind].count, TR_SIDES);
}

/* Returns whether the channel's port is there and has been given its cable, now or before. */
static bool join(tr_host_stream *stream, tr_port_kind kind, size_t index, bool may_connect)
{
    tr_channel *const channel = &stream->lists[kind].channels[index];
    const tr_port *const port = find_port(&stream->found, kind, 0, channel);
    const bool stays = port && channel->is_joined && port->id == channel->port_id;

    channel->is_joined =
        stays || (port && may_connect && stream->type->connect(stream, index, port));
    channel->port_id = port ? port->id : 0;
    return channel->is_joined;
}

tr_status tr_routing_connect(tr_host_stream *stream, tr_port_kind kind, tr_error *error)
{
    for (size_t c = 0; c < stream->lists[kind].count; ++c) {
        if (!join(stream, kind, c, true)) {
            return tr_fail(error, TR_ERR_DEVICE,
                           "%s will not connect the %s to '%s'; see that the other program is "
                           "running, or write none and patch by hand",
                           stream->type->title, NOUNS[kind], stream->lists[kind].channels[c].port);
        }
    }
    return TR_OK;
}

/* Whether a port has just gone. One that the user has since patched elsewhere is not missed. */
static bool misses_a_port(tr_host_stream *stream, tr_port_kind kind)
{
    bool is_missed = false;

    for (size_t c = 0; !is_missed && c < stream->lists[kind].count; ++c) {
        is_missed = stream->lists[kind].channels[c].is_joined && !join(stream, kind, c, false);
        for (size_t i = 0; is_missed && i < stream->found.port_count; ++i) {
            const tr_port *const other = &stream->found.ports[i];

            is_missed = other->kind != kind || !stream->type->is_connected(stream, c, other);
        }
    }
    return is_missed;
}

/* Connects each MIDI port when it appears, and not again if the user takes the cable out. */
static void follow_midi(tr_host_stream *stream)
{
    tr_midi_ports ports = {0};

    for (size_t i = 0; i < stream->lists[TR_PORT_MIDI_SOURCE].count; ++i) {
        join(stream, TR_PORT_MIDI_SOURCE, i, true);
    }
    for (size_t i = 0; i < stream->found.port_count && ports.count < TR_MOST_MIDI_PORTS; ++i) {
        const tr_port *const port = &stream->found.ports[i];

        if (port->kind == TR_PORT_MIDI_SOURCE) {
            ports.connected[ports.count] = stream->type->is_connected(stream, 0, port);
            memcpy(ports.names[ports.count++], port->name, sizeof port->name);
        }
    }
    tr_host_stream_set_midi_ports(stream, &ports);
}

/* Under PipeWire the callback goes on when an interface is unplugged. Only its ports vanish. */
void tr_routing_follow(tr_host_stream *stream)
{
    if (misses_a_port(stream, TR_PORT_DESTINATION)) {
        tr_host_stream_lose(stream, "the output's port has gone");
    } else if (misses_a_port(stream, TR_PORT_SOURCE)) {
        tr_host_stream_lose(stream, "the input's port has gone");
    } else {
        follow_midi(stream);
    }
}
