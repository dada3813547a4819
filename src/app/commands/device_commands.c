/* Commands that change where the sound comes from and goes to. */
#include "app/commands/command_actions.h"
#include "app/commands/command_text.h"
#include "app/control/json.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "files/audio/whole_file.h"
#include "files/text/user_folders.h"
#include "host/device_scan.h"

#include <stdlib.h>
#include <string.h>

static tr_status copy_text(char *place, size_t size, const char *text, tr_error *error)
{
    if ((size_t)snprintf(place, size, "%s", text) >= size) {
        return tr_fail(error, TR_ERR_VALUE, "that is longer than the limit of %zu bytes", size - 1);
    }
    return TR_OK;
}

static void choose_device(tr_session *session, const char *words)
{
    (void)words;
    session->last_run.chosen |= TR_DEVICE_SETTINGS;
}

/* To a device that the user chooses, which starts as the present one. */
static tr_move move_from_here(const tr_session *session)
{
    tr_move move = {.route.device = session->link->route.device, .arrive = choose_device};

    move.route.device.pinned = false;
    move.route.device.needs_device = true;
    move.route.device.ample_buffers = session->measuring.client != TR_NO_CLIENT;
    return move;
}

/* Channels, ports, rate and period belong to one backend, and are not taken to another. */
static void put_on(tr_host_config *device, tr_backend backend)
{
    const tr_host_config before = *device;

    if (before.backend != backend) {
        *device = (tr_host_config){backend, .verbose = before.verbose, .needs_device = true,
                                   .ample_buffers = before.ample_buffers};
        memcpy(device->client_name, before.client_name, sizeof before.client_name);
    }
}

tr_status tr_do_device(tr_session *session, char *arguments, tr_error *error)
{
    tr_move move = move_from_here(session);
    tr_host_config *const device = &move.route.device;
    size_t backend = 0;

    TR_TRY(tr_choice_parse(tr_take_word(&arguments), tr_backend_names, &backend, error));
    put_on(device, (tr_backend)backend);
    *device->inputs = *device->outputs = '\0';
    TR_TRY(copy_text(device->input_device, TR_HOST_NAME_SIZE, tr_unquote_name(arguments), error));
    memcpy(device->output_device, device->input_device, TR_HOST_NAME_SIZE);
    return tr_connection_move(session, &move, error);
}

static void aim_side(tr_move *move)
{
    tr_host_config *const device = &move->route.device;

    put_on(device, tr_device_backend(move->words));
    *(move->is_input ? device->inputs : device->outputs) = '\0';
    copy_text(move->is_input ? device->input_device : device->output_device, TR_HOST_NAME_SIZE,
              move->words, NULL);
}

tr_status tr_do_side(tr_session *session, char *arguments, tr_error *error)
{
    tr_move move = move_from_here(session);

    move.aim = aim_side;
    move.is_input = tr_session_variant(session);
    TR_TRY(copy_text(move.words, TR_HOST_NAME_SIZE, tr_unquote_name(arguments), error));
    return tr_connection_move(session, &move, error);
}

/* Whoever chooses an input wants to hear it, rather than a loop. */
tr_status tr_do_channels(tr_session *session, char *arguments, tr_error *error)
{
    const bool is_input = tr_session_variant(session);
    tr_move move = move_from_here(session);

    move.keeps = is_input ? TR_KEEPS_NOTHING : TR_KEEPS_SOURCE;
    TR_TRY(copy_text(is_input ? move.route.device.inputs : move.route.device.outputs,
                     TR_HOST_LIST_SIZE, arguments, error));
    return tr_connection_move(session, &move, error);
}

/* `names` are for the sequencer unless the device has taken them. */
static void choose_pedals(tr_session *session, const char *names)
{
    const bool on_device = *session->link->route.device.midi;

    tr_sequencer_choose(session->midi.sequencer, on_device ? "" : names);
    session->last_run.chosen |= TR_SETTING(TR_SETTING_PEDALS) | TR_SETTING(TR_SETTING_MIDI);
    tr_session_say(session, TR_SAY_DONE, "MIDI from %s", *names ? names : "no port");
}

/* The sound is interrupted only if the ports of JACK or PipeWire change. */
tr_status tr_do_midi(tr_session *session, char *arguments, tr_error *error)
{
    const tr_sequencer *const sequencer = session->midi.sequencer;
    tr_move move = move_from_here(session);
    tr_host_config *const device = &move.route.device;

    TR_TRY(copy_text(move.words, sizeof move.words,
                     tr_names_match(arguments, "none") ? "" : tr_unquote_name(arguments), error));

    const bool for_sequencer = tr_sequencer_is_meant(sequencer, move.words, device->backend);

    TR_TRY(for_sequencer ? tr_sequencer_check(sequencer, move.words, error) : TR_OK);
    if (!*device->midi && (for_sequencer || !*move.words)) {
        choose_pedals(session, move.words);
        return TR_OK;
    }
    snprintf(device->midi, sizeof device->midi, "%s", for_sequencer ? "" : move.words);
    device->midi_may_be_absent = false;
    move.arrive = choose_pedals;
    return tr_connection_move(session, &move, error);
}

typedef struct {
    tr_task task;
    tr_route route; /* with no device */
} source_task;

static tr_status read_loop(void *context, const tr_notices *notices, tr_error *error)
{
    tr_route *const route = &((source_task *)context)->route;

    return *route->loop_path ? tr_audio_read(route->loop_path, notices, &route->loop, error)
                             : TR_OK;
}

static tr_status play_source(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const tr_move move = {((source_task *)context)->route, .keeps = TR_KEEPS_DEVICE};

    TR_TRY(status);
    return tr_connection_move(session, &move, error);
}

static void release_loop(void *context)
{
    tr_audio_free(((source_task *)context)->route.loop);
}

tr_status tr_do_source(tr_session *session, char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(source_task), read_loop, release_loop,
                                      .finish = play_source};
    source_task job = {.route.demo = tr_names_match(arguments, "demo")};

    if (strcmp(arguments, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }
    if (!job.route.demo && !tr_names_match(arguments, "input")) {
        TR_TRY(tr_expand_home(tr_unquote_name(arguments), job.route.loop_path, error));
    }
    return tr_session_start(session, &type, TR_LANE_SOURCE, &job, error);
}

typedef struct {
    tr_task task;
    bool shows_all;
    tr_device_list found;
} scan_task;

static tr_status scan(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    return tr_device_list_read(false, &((scan_task *)context)->found, error);
}

static tr_status list_found(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const scan_task *const job = context;
    char *const line =
        tr_json_line(tr_device_choices(&job->found, session->link, job->shows_all), 0);

    (void)error;
    tr_session_say(session, TR_SAY_RESULT, "%s", line ? line : "");
    free(line);
    return status;
}

static void release_found(void *context)
{
    tr_device_list_free(&((scan_task *)context)->found);
}

/* The instance looks, as only it can see into the card that it holds. */
tr_status tr_do_devices(tr_session *session, char *arguments, tr_error *error)
{
    static const tr_task_type type = {sizeof(scan_task), scan, release_found, .finish = list_found};
    scan_task job = {.shows_all = tr_names_match(arguments, "all")};

    return tr_session_start(session, &type, TR_LANE_DEVICE, &job, error);
}
