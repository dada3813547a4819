/* Routing on a made-up server. */
#include "host/routing.h"

#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t cables_made;
    const char *patched; /* the one port that ours are connected to */
} server;

static bool connect_port(tr_host_stream *stream, size_t index, const tr_port *port)
{
    (void)index;
    (void)port;
    ++((server *)stream->driver)->cables_made;
    return true;
}

static bool is_connected(const tr_host_stream *stream, size_t index, const tr_port *port)
{
    (void)index;
    return strcmp(((const server *)stream->driver)->patched, port->name) == 0;
}

static void add_port(tr_host_stream *stream, tr_port_kind kind, size_t channel, const char *name)
{
    tr_port port = {.kind = kind, .channel = channel};

    snprintf(port.name, sizeof port.name, "%s", name);
    tr_device_list_add_port(&stream->found, &port);
}

static int set_up(void **state)
{
    static const tr_backend_type type = {.title = "the server",
                                         .more_channels = "",
                                         .fit = tr_device_fit,
                                         .connect = connect_port,
                                         .is_connected = is_connected};
    static server own;
    tr_host_stream *const stream = must_allocate(1, sizeof *stream);

    own = (server){.patched = ""};
    stream->type = &type;
    stream->driver = &own;
    stream->lists[TR_PORT_SOURCE].kind = TR_LIST_NONE;
    tr_device_list_add(&stream->found,
                       &(tr_device){.name = "usb-card", .outputs = 2, .default_output = true});
    add_port(stream, TR_PORT_DESTINATION, 2, "speakers:left");
    add_port(stream, TR_PORT_DESTINATION, 1, "headset:mono");
    *state = stream;
    return 0;
}

static int tear_down(void **state)
{
    tr_device_list_free(&((tr_host_stream *)*state)->found);
    free(*state);
    return 0;
}

static void a_name_fits_its_own_spelling_before_another(void **state)
{
    tr_host_stream *const stream = *state;
    const tr_device *device = NULL;

    tr_device_list_add(&stream->found, &(tr_device){.name = "usb card", .outputs = 2});
    snprintf(stream->config.output_device, TR_HOST_NAME_SIZE, "usb-card");
    require_ok(tr_routing_choose_device(stream, TR_PORT_DESTINATION, &device, NULL));
    assert_string_equal(device->name, "usb-card");

    snprintf(stream->config.output_device, TR_HOST_NAME_SIZE, "USB_CARD");
    assert_int_equal(tr_routing_choose_device(stream, TR_PORT_DESTINATION, &device, NULL),
                     TR_ERR_VALUE);
}

static void the_default_outputs_do_not_span_two_clients(void **state)
{
    tr_host_stream *const stream = *state;

    require_ok(tr_routing_choose_ports(stream, "server", NULL));
    assert_int_equal(stream->lists[TR_PORT_DESTINATION].count, 1);
    assert_string_equal(stream->lists[TR_PORT_DESTINATION].channels[0].port, "headset:mono");
}

/* The headset is the last of the ports. */
static const char *unplug_headset(tr_host_stream *stream, const char *patched)
{
    require_ok(tr_routing_choose_ports(stream, "server", NULL));
    require_ok(tr_routing_connect(stream, TR_PORT_DESTINATION, NULL));
    ((server *)stream->driver)->patched = patched;
    --stream->found.port_count;
    tr_routing_follow(stream);
    return atomic_load(&stream->lost);
}

static void a_port_that_goes_is_missed_even_before_its_cable_has_gone(void **state)
{
    assert_string_equal(unplug_headset(*state, "headset:mono"), "the output's port has gone");
}

static void a_port_that_was_patched_elsewhere_is_never_missed(void **state)
{
    tr_host_stream *const stream = *state;

    assert_null(unplug_headset(stream, "speakers:left"));
    ((server *)stream->driver)->patched = "";
    tr_routing_follow(stream);
    assert_null(atomic_load(&stream->lost));
}

static void a_pedal_that_is_awaited_by_number_stays_chosen_and_is_connected_once(void **state)
{
    tr_host_stream *const stream = *state;

    snprintf(stream->config.midi, TR_HOST_LIST_SIZE, "1");
    require_ok(tr_channel_list_parse("1", &stream->lists[TR_PORT_MIDI_SOURCE], NULL));
    assert_int_equal(tr_routing_choose_ports(stream, "server", NULL), TR_ERR_DEVICE);

    stream->lists[TR_PORT_DESTINATION] = (tr_channel_list){0};
    stream->config.midi_may_be_absent = true;
    require_ok(tr_routing_choose_ports(stream, "server", NULL));
    assert_string_equal(stream->config.midi, "1");

    add_port(stream, TR_PORT_MIDI_SOURCE, 1, "pedal:out");
    tr_routing_follow(stream);
    tr_routing_follow(stream);
    assert_int_equal(((server *)stream->driver)->cables_made, 1);
}

int main(void)
{
    struct CMUnitTest tests[] = {
        cmocka_unit_test(a_name_fits_its_own_spelling_before_another),
        cmocka_unit_test(the_default_outputs_do_not_span_two_clients),
        cmocka_unit_test(a_port_that_goes_is_missed_even_before_its_cable_has_gone),
        cmocka_unit_test(a_port_that_was_patched_elsewhere_is_never_missed),
        cmocka_unit_test(a_pedal_that_is_awaited_by_number_stays_chosen_and_is_connected_once),
    };

    for (size_t i = 0; i < sizeof tests / sizeof *tests; ++i) {
        tests[i].setup_func = set_up;
        tests[i].teardown_func = tear_down;
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
