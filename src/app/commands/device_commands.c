/* Commands that change where the sound comes from and goes to. */
#include "app/commands/command_actions.h"

#include "base/names.h"
#include "files/audio/whole_file.h"
#include "files/text/user_folders.h"
#include "host/device_scan.h"

#include <stdio.h>
#include <string.h>

static tr_status copy_text(char *place, size_t size, const char *text, tr_error *error)
{
    if ((size_t)snprintf(place, size, "%s", text) >= size) {
        return tr_fail(error, TR_ERR_VALUE, "that is longer than the limit of %zu bytes", size - 1);
    }
    return TR_OK;
}

tr_status tr_session_reroute(tr_session *session, const tr_route *route, tr_error *error)
{
    const tr_host_state *const state = &session->connection.state;

    if (session->connection.lent) {
        return tr_fail(error, TR_ERR_DEVICE, "the device is measuring; finish that first");
    }
    tr_session_thaw(session);
    TR_TRY(tr_connection_reroute(&session->connection, route, session->history.now.patch, error));
    tr_session_say(session, TR_SAY_DONE, "playing on %s at %.0f Hz",
                   tr_backend_names[state->backend], state->rate_hz);
    return TR_OK;
}

static tr_status use_device(tr_session *session, tr_route *route, tr_error *error)
{
    route->device.pinned = false;
    route->device.needs_device = true;
    TR_TRY(tr_session_reroute(session, route, error));
    session->device_chosen = true;
    return TR_OK;
}

/* Channels, ports, rate and period belong to one backend, and are not taken to another. */
static tr_route route_on(const tr_session *session, tr_backend backend)
{
    tr_route route = session->connection.route;

    if (route.device.backend != backend) {
        route.device = (tr_host_config){.backend = backend, .verbose = route.device.verbose};
        memcpy(route.device.client_name, session->connection.route.device.client_name,
               sizeof route.device.client_name);
    }
    return route;
}

tr_status tr_do_device(tr_session *session, char *arguments, tr_error *error)
{
    size_t backend = 0;

    TR_TRY(tr_choice_parse(tr_take_word(&arguments), tr_backend_names, &backend, error));

    tr_route route = route_on(session, (tr_backend)backend);
    const char *const name = tr_unquote_name(arguments);

    *route.device.inputs = '\0';
    *route.device.outputs = '\0';
    TR_TRY(copy_text(route.device.input_device, TR_HOST_NAME_SIZE, name, error));
    TR_TRY(copy_text(route.device.output_device, TR_HOST_NAME_SIZE, name, error));
    return use_device(session, &route, error);
}

static tr_status move_side(tr_session *session, const char *name, bool input, tr_error *error)
{
    tr_route route = route_on(session, tr_device_backend(name));
    tr_host_config *const device = &route.device;

    *(input ? device->inputs : device->outputs) = '\0';
    TR_TRY(copy_text(input ? device->input_device : device->output_device, TR_HOST_NAME_SIZE, name,
                     error));
    return use_device(session, &route, error);
}

tr_status tr_do_input_device(tr_session *session, char *arguments, tr_error *error)
{
    return move_side(session, tr_unquote_name(arguments), true, error);
}

tr_status tr_do_output_device(tr_session *session, char *arguments, tr_error *error)
{
    return move_side(session, tr_unquote_name(arguments), false, error);
}

/* Whoever chooses an input wants to hear it, rather than a loop. */
tr_status tr_do_input(tr_session *session, char *arguments, tr_error *error)
{
    tr_route route = {.device = session->connection.route.device};

    TR_TRY(copy_text(route.device.inputs, TR_HOST_LIST_SIZE, arguments, error));
    return use_device(session, &route, error);
}

tr_status tr_do_output(tr_session *session, char *arguments, tr_error *error)
{
    tr_route route = session->connection.route;

    TR_TRY(copy_text(route.device.outputs, TR_HOST_LIST_SIZE, arguments, error));
    return use_device(session, &route, error);
}

/* The sound is interrupted only if the ports of JACK or PipeWire change. */
tr_status tr_do_midi(tr_session *session, char *arguments, tr_error *error)
{
    tr_sequencer *const sequencer = session->midi.sequencer;
    tr_route route = session->connection.route;
    char names[TR_HOST_LIST_SIZE];

    TR_TRY(copy_text(names, sizeof names,
                     tr_names_match(arguments, "none") ? "" : tr_unquote_name(arguments), error));

    const bool for_sequencer = tr_sequencer_is_meant(sequencer, names, route.device.backend);

    TR_TRY(for_sequencer ? tr_sequencer_check(sequencer, names, error) : TR_OK);
    if (*route.device.midi || (*names && !for_sequencer)) {
        TR_TRY(copy_text(route.device.midi, TR_HOST_LIST_SIZE, for_sequencer ? "" : names, error));
        route.device.midi_may_be_absent = false;
        TR_TRY(use_device(session, &route, error));
    }
    tr_sequencer_choose(sequencer, for_sequencer ? names : "");
    session->midi_chosen = true;
    tr_session_say(session, TR_SAY_DONE, "MIDI from %s", *names ? names : "no port");
    return TR_OK;
}

static tr_status read_take(void *context, const tr_notices *notices, tr_error *error)
{
    tr_route *const route = context;

    return tr_audio_read(route->take_path, notices, &route->take, error);
}

tr_status tr_do_source(tr_session *session, char *arguments, tr_error *error)
{
    tr_route route = {.device = session->connection.route.device,
                      .demo = tr_names_match(arguments, "demo")};

    if (strcmp(arguments, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }
    if (!route.demo && !tr_names_match(arguments, "input")) {
        TR_TRY(tr_expand_home(tr_unquote_name(arguments), route.take_path, error));
        TR_TRY(tr_session_offload(session, read_take, &route, error));
    }

    const tr_status status = tr_session_reroute(session, &route, error);

    tr_audio_free(route.take);
    return status;
}
