/* Commands that change where the sound comes from and goes to, and that offer the choices. */
#include "app/commands/command_text.h"
#include "app/commands/commands.h"
#include "app/control/json.h"
#include "app/session/session_state.h"
#include "app/session/sound.h"
#include "base/names.h"
#include "files/audio/whole_file.h"
#include "files/text/user_folders.h"
#include "host/device_scan.h"

#include <stdarg.h>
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
        *device =
            (tr_host_config){backend, .needs_device = true, .ample_buffers = before.ample_buffers};
        memcpy(device->client_name, before.client_name, sizeof before.client_name);
    }
}

tr_status tr_do_device(tr_session *session, tr_request *request, tr_error *error)
{
    tr_move move = move_from_here(session);
    tr_host_config *const device = &move.route.device;
    size_t backend = 0;

    TR_TRY(tr_choice_parse(tr_take_word(&request->words), tr_backend_names, &backend, error));
    put_on(device, (tr_backend)backend);
    *device->inputs = *device->outputs = '\0';
    TR_TRY(
        copy_text(device->input_device, TR_HOST_NAME_SIZE, tr_unquote_name(request->words), error));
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

tr_status tr_do_side(tr_session *session, tr_request *request, tr_error *error)
{
    tr_move move = move_from_here(session);

    move.aim = aim_side;
    move.is_input = request->command->variant;
    TR_TRY(copy_text(move.words, TR_HOST_NAME_SIZE, tr_unquote_name(request->words), error));
    return tr_connection_move(session, &move, error);
}

/* Whoever chooses an input wants to hear it, rather than a loop. */
tr_status tr_do_channels(tr_session *session, tr_request *request, tr_error *error)
{
    const bool is_input = request->command->variant;
    tr_move move = move_from_here(session);

    move.has_source = is_input;
    TR_TRY(copy_text(is_input ? move.route.device.inputs : move.route.device.outputs,
                     TR_HOST_LIST_SIZE, request->words, error));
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
tr_status tr_do_midi(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_sequencer *const sequencer = session->midi.sequencer;
    tr_move move = move_from_here(session);
    tr_host_config *const device = &move.route.device;

    TR_TRY(copy_text(move.words, sizeof move.words,
                     tr_names_match(request->words, "none") ? "" : tr_unquote_name(request->words),
                     error));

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
    tr_playback source;
} source_task;

static tr_status read_loop(void *context, const tr_notices *notices, tr_error *error)
{
    tr_playback *const source = &((source_task *)context)->source;

    return *source->path ? tr_audio_read(source->path, notices, &source->loop, error) : TR_OK;
}

static tr_status play_source(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const tr_move move = {
        .route.source = ((source_task *)context)->source, .has_source = true, .keeps_device = true};

    TR_TRY(status);
    return tr_connection_move(session, &move, error);
}

static void release_loop(void *context)
{
    tr_audio_free(((source_task *)context)->source.loop);
}

tr_status tr_do_source(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_task_type type = {sizeof(source_task), read_loop, release_loop,
                                      .finish = play_source};
    source_task job = {.source.demo = tr_names_match(request->words, "demo")};

    if (strcmp(request->words, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE, "standard input holds the commands; name a file");
    }
    if (!job.source.demo && !tr_names_match(request->words, "input")) {
        TR_TRY(tr_expand_home(tr_unquote_name(request->words), job.source.path, error));
    }
    return tr_queue_start(&session->queue, &type, TR_LANE_SOURCE, &job, error);
}

enum {
    TEXT_SIZE = TR_HOST_NAME_SIZE + 64,
    MOST_CHANNELS = 128, /* of one side of a device, as listed */
};

TR_PRINTF(3, 4) static void put(json_t *row, const char *key, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    json_object_set_new(row, key, tr_json_text(text));
}

static json_t *add(json_t *rows, const char *label, bool in_use)
{
    json_array_append_new(
        rows, TR_JSON_OBJECT({"label", tr_json_text(label)}, {"in_use", json_boolean(in_use)}));
    return json_array_get(rows, json_array_size(rows) - 1);
}

/* A card's name ends with its address. The rest is spelt anew once PortAudio has opened it. */
static const char *address_in(const char *name)
{
    const char *const address = strstr(name, " (hw:");

    return address ? address : name;
}

/* PipeWire's titles need not differ, so its devices are known by the names in the config. */
static bool serves(const tr_device *device, const tr_link *link, bool input)
{
    const tr_host_config *const config = &link->route.device;
    const char *const shown = input ? link->state.input_device : link->state.output_device;

    if (device->backend != link->state.backend) {
        return false;
    }
    if (device->backend == TR_BACKEND_PIPEWIRE) {
        return strcmp(device->name, input ? config->input_device : config->output_device) == 0;
    }
    return device->backend == TR_BACKEND_JACK ||
           strcmp(address_in(device->name), address_in(shown)) == 0;
}

static void add_device(json_t *rows, const tr_device *device, bool in_use)
{
    const bool pipewire = device->backend == TR_BACKEND_PIPEWIRE;
    const char *const name = device->backend == TR_BACKEND_JACK ? "" : device->name;
    json_t *const row = add(rows, pipewire ? device->title : device->name, in_use);

    put(row, "name", "%s", name);
    if (device->inputs + device->outputs == 0 && device->backend == TR_BACKEND_PORTAUDIO) {
        put(row, "note", "held by another program");
    } else {
        put(row, "note", "%s%s  %zu in, %zu out",
            device->backend == TR_BACKEND_PORTAUDIO ? "PortAudio " : "", device->driver,
            device->inputs, device->outputs);
    }
    if (pipewire && (device->inputs == 0 || device->outputs == 0)) {
        put(row, "command", "%s-device %s", device->inputs > 0 ? "input" : "output", name);
    } else {
        put(row, "command", "device %s %s", tr_backend_names[device->backend], name);
    }
}

/* A side's list as the flags spell it, with the default filled in. */
typedef struct {
    const char *command;
    tr_port_kind kind;
    size_t channels;
    char in_use[TR_HOST_LIST_SIZE];
} side;

static json_t *offer(json_t *rows, const side *which, const char *list)
{
    json_t *const row = add(rows, list, strcmp(which->in_use, list) == 0);

    put(row, "command", "%s %s", which->command, list);
    return row;
}

/* Inputs come singly and then in pairs, and outputs the other way round. Other programs follow. */
static void add_side(json_t *rows, const side *which, const tr_device_list *found,
                     tr_backend backend)
{
    char list[2 * TR_QUANTITY_SIZE];

    for (size_t pass = 0; pass < 2; ++pass) {
        const bool pairs = (pass == 0) == (which->kind == TR_PORT_DESTINATION);

        for (size_t left = 1; left + pairs <= which->channels; left += 1U + pairs) {
            snprintf(list, sizeof list, pairs ? "%zu,%zu" : "%zu", left, left + 1);
            put(offer(rows, which, list), "label", pairs ? "%ss %zu and %zu, in stereo" : "%s %zu",
                which->command, left, left + 1);
        }
    }
    for (const tr_port *port = found->ports; port != found->ports + found->port_count; ++port) {
        if (port->backend == backend && port->kind == which->kind && port->channel == 0) {
            offer(rows, which, port->name);
        }
    }
}

/* Once JACK is open, its lists name the ports. This gives the hardware's their numbers back. */
static void number_ports(const tr_device_list *found, const char *list,
                         char numbered[TR_HOST_LIST_SIZE])
{
    char names[TR_HOST_LIST_SIZE];
    char *rest = names;

    snprintf(names, sizeof names, "%s", list);
    for (size_t used = 0; rest && used < TR_HOST_LIST_SIZE;) {
        const char *name = strsep(&rest, ",");
        char number[TR_QUANTITY_SIZE];

        for (size_t i = 0; i < found->port_count; ++i) {
            if (found->ports[i].channel > 0 && strcmp(found->ports[i].name, name) == 0) {
                name = tr_quantity_write((double)found->ports[i].channel, number);
            }
        }
        used += (size_t)snprintf(numbered + used, TR_HOST_LIST_SIZE - used, "%s%s", name,
                                 rest ? "," : "");
    }
}

/* While a loop plays there is no input device. It would be the output's, or PipeWire's default. */
static bool would_serve_input(const tr_device *device, const tr_link *link)
{
    return tr_playback_name(&link->route.source) &&
           (serves(device, link, false) ||
            (link->state.backend == TR_BACKEND_PIPEWIRE && device->backend == TR_BACKEND_PIPEWIRE &&
             device->default_input));
}

/* Rows for a screen, with a `label`. All but headings have a `command`, and a device a `name`. */
static json_t *choices_of(const tr_device_list *found, const tr_link *link, bool shows_all)
{
    const tr_host_config *const config = &link->route.device;
    json_t *const rows = json_array();
    side inputs = {"input", .kind = TR_PORT_SOURCE};
    side outputs = {"output", .kind = TR_PORT_DESTINATION};

    if (!tr_playback_name(&link->route.source)) {
        number_ports(found, *config->inputs ? config->inputs : "1", inputs.in_use);
    }
    number_ports(found, *config->outputs ? config->outputs : "1,2", outputs.in_use);
    add(rows, found->device_count ? "Device" : "No device was found. Connect one, then press r.",
        false);
    for (size_t i = 0; i < found->device_count; ++i) {
        const tr_device *const device = &found->devices[i];
        const bool in_use = serves(device, link, true) || serves(device, link, false);

        if (in_use || shows_all || !device->obscure) {
            add_device(rows, device, in_use);
        }
        if (serves(device, link, true) ||
            (inputs.channels == 0 && would_serve_input(device, link))) {
            inputs.channels = tr_min_size(device->inputs, MOST_CHANNELS);
        }
        if (serves(device, link, false)) {
            outputs.channels = tr_min_size(device->outputs, MOST_CHANNELS);
        }
    }
    add(rows, "Play", false);
    add_side(rows, &inputs, found, link->state.backend);
    put(add(rows, "the demo phrase", link->route.source.demo), "command", "source demo");
    if (outputs.channels > 0) {
        add(rows, "Listen on", false);
        add_side(rows, &outputs, found, link->state.backend);
    }
    return rows;
}

typedef struct {
    tr_task task;
    bool shows_all;
    tr_device_list found;
} scan_task;

static tr_status scan(void *context, const tr_notices *notices, tr_error *error)
{
    (void)notices;
    return tr_device_list_read(&((scan_task *)context)->found, error);
}

static tr_status list_found(tr_session *session, void *context, tr_status status, tr_error *error)
{
    const scan_task *const job = context;
    char *const line = tr_json_line(choices_of(&job->found, session->link, job->shows_all), 0);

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
tr_status tr_do_devices(tr_session *session, tr_request *request, tr_error *error)
{
    static const tr_task_type type = {sizeof(scan_task), scan, release_found, .finish = list_found};
    scan_task job = {.shows_all = tr_names_match(request->words, "all")};

    return tr_queue_start(&session->queue, &type, TR_LANE_DEVICE, &job, error);
}
