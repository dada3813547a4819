#include "host/pipewire_node.h"

#include "base/maths.h"

#include <pipewire/filter.h>
#include <spa/control/control.h>
#include <spa/param/latency-utils.h>
#include <spa/pod/iter.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHORTEST_QUANTUM = 16, /* a forced quantum holds for the whole desktop */
    SETTLING_CYCLES = 4,   /* a new driver, rate or quantum takes effect within these */
};

static const double START_PATIENCE_S = 5.0;

/* Each port's share of the filter's memory. */
typedef struct {
    struct spa_latency_info to_hardware; /* as the ports that it is linked to report it */
} node_port;

typedef struct {
    node_port *ports[TR_HOST_MAX_CHANNELS];
    size_t count;

    /* The longest latency among its ports, for the audio thread. */
    _Atomic float latency_quanta;
    _Atomic float latency_s;
    atomic_uint latency_frames;
} node_side;

struct tr_pw_node {
    tr_pw_graph *graph;
    tr_host_stream *stream;
    struct pw_filter *filter;
    struct spa_hook hook;
    node_side in;
    node_side out;
    node_port *midi_in;
    size_t awaited_cycles;

    atomic_bool started;
    atomic_size_t cycles;
    atomic_uint rate_hz;

    /* The audio thread: where the driver's clock should stand in the next cycle. */
    uint32_t clock_id;
    uint64_t next_position;
};

static size_t side_latency(const node_side *side, uint32_t quantum, uint32_t rate_hz)
{
    return (size_t)(atomic_load(&side->latency_quanta) * (float)quantum +
                    atomic_load(&side->latency_s) * (float)rate_hz) +
           atomic_load(&side->latency_frames);
}

/* An input hears from the outputs upstream of it, and an output from the inputs downstream. */
static struct spa_latency_info combine_latency(node_side *side, enum spa_direction direction)
{
    struct spa_latency_info span;

    spa_latency_info_combine_start(&span, direction);
    for (size_t c = 0; c < side->count; ++c) {
        if (side->ports[c]->to_hardware.direction == direction) {
            spa_latency_info_combine(&span, &side->ports[c]->to_hardware);
        }
    }
    spa_latency_info_combine_finish(&span);
    atomic_store(&side->latency_quanta, span.max_quantum);
    atomic_store(&side->latency_s, (float)span.max_ns / 1e9F);
    atomic_store(&side->latency_frames, (unsigned)span.max_rate);
    return span;
}

static void pass_on_latency(const tr_pw_node *node, const node_side *side,
                            const struct spa_latency_info *through)
{
    for (size_t c = 0; c < side->count; ++c) {
        struct spa_latency_info own = side->ports[c]->to_hardware;
        uint8_t space[1024];
        struct spa_pod_builder builder;

        own.direction = SPA_DIRECTION_REVERSE(through->direction);
        spa_pod_builder_init(&builder, space, sizeof space);

        const struct spa_pod *values[2];

        values[0] = spa_latency_build(&builder, SPA_PARAM_Latency, through);
        values[1] = spa_latency_build(&builder, SPA_PARAM_Latency, &own);
        pw_filter_update_params(node->filter, side->ports[c], values, TR_COUNT(values));
    }
}

/* We add no latency, so each side takes on that of the other. MIDI has no part in it. */
static void on_parameter(void *context, void *port_data, uint32_t id, const struct spa_pod *value)
{
    tr_pw_node *const node = context;
    node_port *const port = port_data;
    struct spa_latency_info latency;

    if (!port || port == node->midi_in || id != SPA_PARAM_Latency || !value ||
        spa_latency_parse(value, &latency) < 0) {
        return;
    }

    const bool capture = latency.direction == SPA_DIRECTION_OUTPUT;
    node_side *const side = capture ? &node->in : &node->out;

    for (size_t c = 0; c < side->count; ++c) {
        if (port == side->ports[c]) {
            port->to_hardware = latency;
            latency = combine_latency(side, latency.direction);
            pass_on_latency(node, capture ? &node->out : &node->in, &latency);
        }
    }
}

static void on_state(void *context, enum pw_filter_state before, enum pw_filter_state now,
                     const char *message)
{
    const tr_pw_node *const node = context;

    (void)before;
    (void)message;
    if (!atomic_load(&node->started)) {
        return;
    }
    if (now == PW_FILTER_STATE_ERROR || now == PW_FILTER_STATE_UNCONNECTED) {
        tr_host_stream_lose(node->stream, "PipeWire has stopped");
    }
}

static void add_midi_events(tr_host_stream *stream, const struct spa_data *data)
{
    struct spa_pod *const pod =
        data->data
            ? spa_pod_from_data(data->data, data->maxsize, data->chunk->offset, data->chunk->size)
            : NULL;
    struct spa_pod_control *control = NULL;

    if (!pod || !spa_pod_is_sequence(pod)) {
        return;
    }
    SPA_POD_SEQUENCE_FOREACH((struct spa_pod_sequence *)pod, control)
    {
        if (control->type == SPA_CONTROL_Midi) {
            tr_host_stream_add_midi(stream, SPA_POD_BODY(&control->value),
                                    SPA_POD_BODY_SIZE(&control->value), control->offset);
        }
    }
}

/* In every cycle, since a buffer that is not handed back at once is the last to arrive. */
static void read_midi_port(const tr_pw_node *node, bool started)
{
    struct pw_buffer *const buffer = pw_filter_dequeue_buffer(node->midi_in);

    if (buffer && started) {
        add_midi_events(node->stream, &buffer->buffer->datas[0]);
    }
    if (buffer) {
        pw_filter_queue_buffer(node->midi_in, buffer);
    }
}

static void run_stream(tr_pw_node *node, const struct spa_io_clock *clock, tr_period *period)
{
    tr_host_stream *const stream = node->stream;

    if (clock->rate.denom != stream->shape.rate_hz) {
        tr_host_stream_lose(stream, "the sample rate has changed");
        return;
    }
    /* PipeWire tells a client of no xruns, but a cycle that was missed leaves a gap in the clock.
     */
    if (clock->id == node->clock_id && clock->position != node->next_position) {
        atomic_fetch_add(&stream->xruns, 1);
    }
    tr_host_stream_run(stream, period);
}

static double tempo_of(const struct spa_io_position *position)
{
    const struct spa_io_segment_bar *const bar = &position->segments[0].bar;

    return position->state == SPA_IO_POSITION_STATE_RUNNING && position->n_segments > 0 &&
                   (bar->flags & SPA_IO_SEGMENT_BAR_FLAG_VALID)
               ? bar->bpm
               : 0.0;
}

static void on_cycle(void *context, struct spa_io_position *position)
{
    tr_pw_node *const node = context;
    const struct spa_io_clock clock = position->clock;
    const uint32_t frames = (uint32_t)clock.duration;
    const bool started = atomic_load(&node->started);
    tr_period period = {.in_stride = 1, .out_stride = 1, .frames = frames};

    for (size_t c = 0; c < node->in.count; ++c) {
        period.in[c] = pw_filter_get_dsp_buffer(node->in.ports[c], frames);
    }
    for (size_t c = 0; c < node->out.count; ++c) {
        period.out[c] = pw_filter_get_dsp_buffer(node->out.ports[c], frames);
        if (period.out[c]) {
            memset(period.out[c], 0, frames * sizeof(float));
        }
    }

    atomic_store(&node->rate_hz, clock.rate.denom);
    atomic_store(&node->stream->period_frames, frames);
    atomic_store(&node->stream->latency_frames,
                 side_latency(&node->in, frames, clock.rate.denom) +
                     side_latency(&node->out, frames, clock.rate.denom));
    read_midi_port(node, started);
    tr_host_stream_set_tempo(node->stream, tempo_of(position));
    if (started) {
        run_stream(node, &clock, &period);
    }
    node->clock_id = clock.id;
    node->next_position = clock.position + frames;
    atomic_fetch_add(&node->cycles, 1);
}

/* A latency is a wish, of which the graph follows the shortest. The flags force what they say. */
static struct pw_properties *node_properties(const tr_host_stream *stream)
{
    const tr_host_config *const config = &stream->config;
    const size_t quantum = tr_max_size(tr_host_stream_wanted_period(stream), SHORTEST_QUANTUM);
    const double rate_hz = config->rate_hz > 0.0 ? config->rate_hz : TR_DEFAULT_RATE_HZ;
    struct pw_properties *const properties =
        pw_properties_new(PW_KEY_NODE_NAME, tr_host_client_name(config), PW_KEY_MEDIA_TYPE, "Audio",
                          PW_KEY_MEDIA_CATEGORY, "Duplex", PW_KEY_MEDIA_ROLE, "DSP",
                          PW_KEY_NODE_ALWAYS_PROCESS, "true", PW_KEY_NODE_LOCK_RATE, "true", NULL);

    if (!properties) {
        return NULL;
    }
    pw_properties_setf(properties, PW_KEY_NODE_LATENCY, "%zu/%.0f", quantum, rate_hz);
    if (config->block_frames > 0) {
        pw_properties_setf(properties, PW_KEY_NODE_FORCE_QUANTUM, "%zu", quantum);
    }
    if (config->rate_hz > 0.0) {
        pw_properties_setf(properties, PW_KEY_NODE_FORCE_RATE, "%.0f", rate_hz);
    }
    return properties;
}

static void name_port(tr_port_kind kind, size_t index, char *name, size_t size)
{
    if (kind == TR_PORT_MIDI_SOURCE) {
        snprintf(name, size, "midi_in");
    } else {
        snprintf(name, size, "%s_%zu", kind == TR_PORT_SOURCE ? "in" : "out", index + 1);
    }
}

static node_port *add_port(const tr_pw_node *node, tr_port_kind kind, size_t index)
{
    const char *const format =
        kind == TR_PORT_MIDI_SOURCE ? "8 bit raw midi" : "32 bit float mono audio";
    char name[32];

    name_port(kind, index, name, sizeof name);
    return pw_filter_add_port(
        node->filter, kind == TR_PORT_DESTINATION ? PW_DIRECTION_OUTPUT : PW_DIRECTION_INPUT,
        PW_FILTER_PORT_FLAG_MAP_BUFFERS, sizeof(node_port),
        pw_properties_new(PW_KEY_FORMAT_DSP, format, PW_KEY_PORT_NAME, name, NULL), NULL, 0);
}

static bool add_side(const tr_pw_node *node, tr_port_kind kind, size_t listed, node_side *side)
{
    for (; side->count < tr_max_size(listed, TR_SIDES); ++side->count) {
        side->ports[side->count] = add_port(node, kind, side->count);
        if (!side->ports[side->count]) {
            return false;
        }
    }
    return true;
}

uint32_t tr_pw_node_port(const tr_pw_node *node, tr_port_kind kind, size_t index)
{
    const uint32_t node_id = pw_filter_get_node_id(node->filter);
    char name[32];

    name_port(kind, index, name, sizeof name);
    for (const tr_pw_object *each = node->graph->objects; each; each = each->next) {
        if (each->kind == TR_PW_PORT && tr_pw_number(each, PW_KEY_NODE_ID) == node_id &&
            spa_streq(tr_pw_text(each, PW_KEY_PORT_NAME), name)) {
            return each->id;
        }
    }
    return SPA_ID_INVALID;
}

static bool has_ports(void *context)
{
    const tr_pw_node *const node = context;

    return tr_pw_node_port(node, TR_PORT_SOURCE, node->in.count - 1) != SPA_ID_INVALID &&
           tr_pw_node_port(node, TR_PORT_DESTINATION, node->out.count - 1) != SPA_ID_INVALID &&
           tr_pw_node_port(node, TR_PORT_MIDI_SOURCE, 0) != SPA_ID_INVALID;
}

static bool join_graph(tr_pw_node *node)
{
    static const struct pw_filter_events events = {
        .version = PW_VERSION_FILTER_EVENTS,
        .state_changed = on_state,
        .param_changed = on_parameter,
        .process = on_cycle,
    };
    const tr_host_stream *const stream = node->stream;

    node->filter = pw_filter_new(node->graph->core, tr_host_client_name(&stream->config),
                                 node_properties(stream));
    if (!node->filter) {
        return false;
    }
    pw_filter_add_listener(node->filter, &node->hook, &events, node);
    if (!add_side(node, TR_PORT_SOURCE, stream->inputs.count, &node->in) ||
        !add_side(node, TR_PORT_DESTINATION, stream->outputs.count, &node->out)) {
        return false;
    }
    node->midi_in = add_port(node, TR_PORT_MIDI_SOURCE, 0);
    return node->midi_in &&
           pw_filter_connect(node->filter,
                             PW_FILTER_FLAG_RT_PROCESS | PW_FILTER_FLAG_CUSTOM_LATENCY, NULL,
                             0) >= 0 &&
           tr_pw_graph_await(node->graph, has_ports, node, START_PATIENCE_S);
}

tr_status tr_pw_node_new(tr_pw_graph *graph, tr_host_stream *stream, tr_pw_node **node,
                         tr_error *error)
{
    *node = calloc(1, sizeof **node);
    if (!*node) {
        return tr_fail_memory(error);
    }
    (*node)->graph = graph;
    (*node)->stream = stream;
    if (!join_graph(*node)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PipeWire refuses our ports; restart it, or see why with --verbose");
    }
    return TR_OK;
}

void tr_pw_node_free(tr_pw_node *node)
{
    if (node && node->filter) {
        atomic_store(&node->started, false);
        pw_filter_disconnect(node->filter);
        pw_filter_destroy(node->filter);
    }
    free(node);
}

static bool has_cycled(void *context)
{
    const tr_pw_node *const node = context;

    return atomic_load(&node->cycles) >= node->awaited_cycles;
}

tr_status tr_pw_node_settle(tr_pw_node *node, tr_error *error)
{
    node->awaited_cycles = atomic_load(&node->cycles) + SETTLING_CYCLES;
    if (!tr_pw_graph_await(node->graph, has_cycled, node, START_PATIENCE_S)) {
        return tr_fail(error, TR_ERR_DEVICE,
                       "PipeWire does not start the device; stop the program that holds it, or "
                       "choose another from 'tailroom devices'");
    }
    node->stream->shape.rate_hz = atomic_load(&node->rate_hz);
    return TR_OK;
}

void tr_pw_node_start(tr_pw_node *node)
{
    atomic_store(&node->started, true);
}
