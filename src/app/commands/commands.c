#include "app/commands/commands.h"

#include "app/commands/command_text.h"
#include "app/midi/foot_control.h"
#include "app/session/sound.h"
#include "base/monotonic.h"
#include "base/names.h"

#include <stdlib.h>
#include <string.h>

enum {
    USAGE_COLUMNS = 26,
    MOST_REQUESTS = 16384,
};

static tr_command_action help;

const tr_command tr_commands[] = {
    {"set", "KEY VALUE", "set rt, edt, mix, volume_db or any NODE.KEY", tr_do_set,
     .takes = TR_TAKES_KEY_AND_VALUE},
    {"step", "KEY STEPS", "turn a key by fine steps, up or down", tr_do_step,
     .takes = TR_TAKES_KEY},
    {"reset", "KEY", "put a key back as it was loaded", tr_do_reset, .takes = TR_TAKES_KEY},
    {"add", "TYPE [NAME] [PLACE]", "add a node: inline, series, parallel or first", tr_do_add,
     .takes = TR_TAKES_NEW_NODE},
    {"remove", "NAME", "take a node out", tr_do_remove, .takes = TR_TAKES_NODE},
    {"undo", "", "take back the last change of sound", tr_do_undo, .variant = -1},
    {"redo", "", "make it again", tr_do_undo, .variant = 1},
    {"compare", "", "swap between sounds A and B", .run = tr_do_compare},
    {"preset", "NAME|FILE", "play a preset", tr_do_load, TR_TAKES_PRESET, TR_LANE_SOUND,
     TR_LOAD_PRESET},
    {"ir", "FILE", "play an impulse response", tr_do_load, TR_TAKES_FILES, TR_LANE_SOUND,
     TR_LOAD_RESPONSE},
    {"save", "[NAME]", "save the sound as a preset of your own", tr_do_save,
     .takes = TR_TAKES_NEW_PRESET},
    {"save-song", "[NAME]", "the same, with the tempo, amplifier and cabinet", tr_do_save,
     TR_TAKES_NEW_PRESET, .variant = TR_SONG_PARTS},
    {"rename", "NAME, NEW", "rename a preset of your own", tr_do_rename,
     .takes = TR_TAKES_NEW_PRESET, TR_LANE_PRESETS},
    {"delete", "NAME", "put a preset of your own away", tr_do_delete, .takes = TR_TAKES_NEW_PRESET,
     TR_LANE_PRESETS},
    {"undelete", "[NAME]", "bring it back", tr_do_delete, TR_TAKES_NAME, TR_LANE_PRESETS, true},
    {"amp", "SOURCE|none", "play through an amplifier, ahead of the cabinet", tr_do_load,
     TR_TAKES_PRESET, TR_LANE_AMP, TR_LOAD_AMP},
    {"cab", "FILE|none", "play through a cabinet, ahead of the effect", tr_do_load, TR_TAKES_FILES,
     TR_LANE_CABINET, TR_LOAD_CABINET},
    {"cancel", "", "drop a load, a preview or measuring", tr_do_cancel, .lane = TR_LANE_IMMEDIATE},
    {"kill-dry", "[on|off]", "play no dry sound, for a mixer's send", tr_do_switch, TR_TAKES_SWITCH,
     TR_LANE_IMMEDIATE, TR_RIG_KILL_DRY},
    {"bypass", "[on|off]", "play dry while the tail rings out", tr_do_switch, TR_TAKES_SWITCH,
     TR_LANE_IMMEDIATE, TR_RIG_BYPASS},
    {"mute", "[on|off]", "silence the output", tr_do_switch, TR_TAKES_SWITCH, TR_LANE_IMMEDIATE,
     TR_RIG_MUTE},
    {"tuner", "[on|off]", "mute, and read the pitch of the input", tr_do_tuner,
     .takes = TR_TAKES_SWITCH, TR_LANE_IMMEDIATE},
    {"freeze", "[on|off]", "hold the tail", tr_do_freeze, .takes = TR_TAKES_SWITCH},
    {"panic", "", "silence every tail", tr_do_panic, .lane = TR_LANE_IMMEDIATE},
    {"tap", "", "tap the tempo of the delays", .run = tr_do_tap},
    {"tempo", "BPM|off", "set the tempo of the delays", .run = tr_do_tempo},
    {"record", "[FILE|on|off]", "start or stop recording the output", tr_do_record,
     .takes = TR_TAKES_NEW_FILE, TR_LANE_RECORDING},
    {"setlist", "[NAME, ...|none]", "show or set the presets that programs select", tr_do_foot_edit,
     TR_TAKES_PRESETS, TR_LANE_MIDI_FILE, TR_FOOT_SET_LIST},
    {"program", "NUMBER", "play that entry of the set list, from 1", tr_do_program,
     .lane = TR_LANE_SOUND},
    {"next", "", "play the next entry of the set list", tr_do_program, .lane = TR_LANE_SOUND, 1},
    {"previous", "", "play the entry before", tr_do_program, .lane = TR_LANE_SOUND, -1},
    {"next-cab", "", "play the next cabinet in its folder", tr_do_folder_step,
     .lane = TR_LANE_CABINET, 1},
    {"previous-cab", "", "play the one before", tr_do_folder_step, .lane = TR_LANE_CABINET, -1},
    {"next-ir", "", "play the next response in its folder", tr_do_folder_step, .lane = TR_LANE_EDIT,
     1},
    {"previous-ir", "", "play the one before", tr_do_folder_step, .lane = TR_LANE_EDIT, -1},
    {"learn", "[TARGET [FROM TO]|off]", "map the next pedal or switch that moves", tr_do_learn,
     .takes = TR_TAKES_KEY},
    {"map", "[CC TARGET [FROM TO]]", "show the mappings, or map a controller", tr_do_map,
     .lane = TR_LANE_MIDI_FILE},
    {"unmap", "CC|TARGET|CC TARGET", "remove mappings", tr_do_foot_edit, TR_TAKES_KEY,
     TR_LANE_MIDI_FILE, TR_FOOT_UNMAP},
    {"pickup", "[on|off]", "make a pedal wait until it passes the value", tr_do_foot_edit,
     TR_TAKES_SWITCH, TR_LANE_MIDI_FILE, TR_FOOT_PICKUP},
    {"device", "BACKEND [NAME]", "move to jack, pipewire, portaudio or clock", tr_do_device,
     .takes = TR_TAKES_BACKEND, TR_LANE_DEVICE},
    {"input-device", "NAME", "take the input from another device", tr_do_side, TR_TAKES_NAME,
     TR_LANE_DEVICE, true},
    {"output-device", "NAME", "send the output to another device", tr_do_side, TR_TAKES_NAME,
     TR_LANE_DEVICE, false},
    {"input", "LIST", "choose input channels or JACK ports", tr_do_channels, TR_TAKES_NAME,
     TR_LANE_DEVICE, true},
    {"output", "LIST", "choose output channels or JACK ports", tr_do_channels, TR_TAKES_NAME,
     TR_LANE_DEVICE, false},
    {"midi", "PORT|none", "connect a foot controller", tr_do_midi, .takes = TR_TAKES_NAME,
     TR_LANE_DEVICE},
    {"midi-channel", "NUMBER|all", "hear only one MIDI channel", .run = tr_do_midi_channel},
    {"source", "input|demo|FILE", "play the input, the demo or a looped file", tr_do_source,
     .takes = TR_TAKES_SOURCE, TR_LANE_SOURCE},
    {"resume", "", "bring back the last run's device, sound and rig", tr_do_resume,
     .lane = TR_LANE_SOUND},
    {"status", "", "print the state as one line of JSON", .run = tr_do_status},
    {"help", "", "list the commands", .run = help},
    {"quit", "", "close the device and exit", .run = tr_do_quit},
    {0},
};

static const tr_command SCREEN_COMMANDS[] = {
    {"preview", "preset|ir|amp|cab NAME, keep or off", .run = tr_do_preview},
    {"devices", "[all]", .run = tr_do_devices, .lane = TR_LANE_DEVICE},
    {"measure", "STEP", .run = tr_do_measure},
    {0},
};

static void list_commands(const tr_session *session, FILE *list)
{
    (void)session;
    for (const tr_command *command = tr_commands; command->name; ++command) {
        fprintf(list, "\n%s %-*s%s", command->name, USAGE_COLUMNS - (int)strlen(command->name),
                command->arguments, command->summary);
    }
}

static tr_status help(tr_session *session, tr_request *request, tr_error *error)
{
    (void)request;
    return tr_session_list(session, list_commands, "", error);
}

static const tr_command *find_in(const tr_command *table, const char *name)
{
    while (table->name && !tr_names_match(name, table->name)) {
        ++table;
    }
    return table->name ? table : NULL;
}

const tr_command *tr_command_find(const char *line, bool for_screen)
{
    const char *const start = line + strspn(line, " \t:");
    char name[TR_NAME_SIZE];

    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, " \t"), start);

    const tr_command *const command = find_in(tr_commands, name);

    return command || !for_screen ? command : find_in(SCREEN_COMMANDS, name);
}

static tr_status refuse(const tr_session *session, const char *word, tr_error *error)
{
    tr_nearest nearest = {.typed = word, .lister = "help"};
    char name[TR_PARAM_NAME_SIZE];
    tr_param_id id;

    if (tr_session_find(session, word, &id, NULL) == TR_OK) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' is a key; write 'set %s VALUE'", word,
                       tr_session_name(session, id, name));
    }
    for (const tr_command *command = tr_commands; command->name; ++command) {
        tr_nearest_consider(&nearest, command->name);
    }
    return tr_fail_unknown(error, "command", &nearest);
}

tr_status tr_command_perform(tr_session *session, tr_request *request, tr_error *error)
{
    const tr_command *const command = request->command;

    if (!command) {
        return *request->line ? refuse(session, request->line, error) : TR_OK;
    }
    if (request->sound != 0 && command->takes != TR_TAKES_NEW_PRESET &&
        request->sound != tr_sound_address(tr_session_sound(session))) {
        return tr_fail(error, TR_ERR_VALUE, "another sound is playing by now, so nothing was set");
    }
    if (*request->words && !*command->arguments) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' takes nothing after it", command->name);
    }
    if (!*request->words && !strchr("[", *command->arguments)) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' needs %s", command->name, command->arguments);
    }
    return command->run(session, request, error);
}

static tr_lane lane_of(const tr_request *request)
{
    return request->command ? request->command->lane : TR_LANE_NONE;
}

static bool has_free_lane(const tr_queue *queue, const tr_request *request)
{
    return tr_lane_is_load(lane_of(request)) || !queue->lanes[lane_of(request)];
}

static void run(tr_queue *queue, tr_request *request)
{
    tr_error error = {0};

    request->started = true;
    queue->current = request;

    const tr_status status = tr_command_perform(queue->session, request, &error);

    queue->current = NULL;
    tr_queue_conclude(queue, request, status, error.message);
}

void tr_queue_submit(tr_queue *queue, tr_sender sender, const char *line, double time_s)
{
    const tr_client *const client = tr_clients_find(&queue->clients, sender.client);
    const bool for_screen = client && client->role == TR_ROLE_SCREEN;
    const bool fits = line && strlen(line) <= TR_LONGEST_COMMAND;
    tr_request *const request = fits && queue->request_count < MOST_REQUESTS
                                    ? calloc(1, sizeof *request + strlen(line) + 1)
                                    : NULL;
    char *rest = NULL;

    if (!request) {
        tr_clients_say(&queue->clients, sender, TR_SAY_FAILURE,
                       fits ? "too many commands are waiting"
                            : "a command has at most 32768 bytes");
        tr_clients_answer(&queue->clients, sender, TR_ERR_VALUE);
        return;
    }
    if (for_screen && *line == '@') {
        request->sound = (unsigned)strtoul(line + 1, &rest, 10);
        line = rest;
    }
    request->sender = sender;
    request->time_s = time_s;
    request->command = tr_command_find(line, for_screen);
    request->in_script = client && client->role == TR_ROLE_SCRIPT;
    line += strspn(line, " \t:");
    request->words = memcpy(request->line, line, strlen(line) + 1);
    tr_take_word(&request->words);
    TAILQ_INSERT_TAIL(&queue->requests, request, entry);
    ++queue->request_count;
    if (!request->in_script && has_free_lane(queue, request)) {
        run(queue, request);
    }
}

/*
 * The script's request that may run while `first` waits, or NULL. An immediate one passes only
 * loads, which it has nothing to do with, unless the script is stuck.
 */
static tr_request *overtaker(tr_request *first, bool is_stuck)
{
    bool may_replace = is_stuck && tr_lane_is_load(lane_of(first));

    for (tr_request *request = first; (request = TAILQ_NEXT(request, entry));) {
        if (!request->in_script || request->started) {
            continue;
        }

        const bool quits = request->command && request->command->run == tr_do_quit;

        if (lane_of(request) == TR_LANE_IMMEDIATE ||
            (may_replace && (quits || lane_of(request) == lane_of(first)))) {
            return request;
        }
        if (!is_stuck && !tr_lane_is_load(lane_of(request))) {
            return NULL;
        }
        may_replace = false;
    }
    return NULL;
}

/* One line at a time, so that each has reached the sound before the next. */
static double serve_script(tr_queue *queue)
{
    const tr_client *const console = tr_clients_find(&queue->clients, TR_CONSOLE);
    const double now_s = tr_monotonic_s();
    tr_request *first = TAILQ_FIRST(&queue->requests);

    while (first && !first->in_script) {
        first = TAILQ_NEXT(first, entry);
    }
    if (!first || (console && tr_client_is_behind(console))) {
        return HUGE_VAL;
    }
    first->due_s = first->due_s > 0.0 ? first->due_s : now_s;

    const double left_s = first->due_s + TR_STUCK_S - now_s;
    tr_request *const next =
        !first->started && has_free_lane(queue, first) ? first : overtaker(first, left_s <= 0.0);

    if (next) {
        run(queue, next);
        return 0.0;
    }
    return left_s > 0.0 ? left_s : HUGE_VAL;
}

double tr_queue_serve(tr_queue *queue)
{
    tr_queue_finish_tasks(queue);

    /* A command may end other requests, so the search starts over after each. */
    for (tr_request *request = TAILQ_FIRST(&queue->requests); request;) {
        if (!request->started && !request->in_script && has_free_lane(queue, request)) {
            run(queue, request);
            request = TAILQ_FIRST(&queue->requests);
        } else {
            request = TAILQ_NEXT(request, entry);
        }
    }
    return serve_script(queue);
}
