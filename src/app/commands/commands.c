#include "app/commands/commands.h"

#include "app/commands/command_actions.h"
#include "base/monotonic.h"
#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    USAGE_COLUMNS = 26,
    SHORT_LINE_SIZE = 64,
};

static tr_plain_action help, quit;

const tr_command tr_commands[] = {
    {"set", "KEY VALUE", "set rt, edt, mix, volume_db or any NODE.KEY", tr_do_set, NULL},
    {"step", "KEY STEPS", "turn a key by fine steps, up or down", tr_do_step, NULL},
    {"reset", "KEY", "put a key back as it was loaded", tr_do_reset, NULL},
    {"add", "TYPE [NAME] [PLACE]", "add a node: series, parallel, first, or beside NODE", tr_do_add,
     NULL},
    {"remove", "NAME", "take a node out", tr_do_remove, NULL},
    {"undo", "", "take back the last change of sound", NULL, tr_do_undo},
    {"redo", "", "make it again", NULL, tr_do_redo},
    {"compare", "", "swap between sounds A and B", NULL, tr_do_compare},
    {"preset", "NAME|FILE", "play a preset", tr_do_preset, NULL},
    {"ir", "FILE", "play an impulse response", tr_do_ir, NULL},
    {"save", "[NAME]", "save the sound as a preset of your own", tr_do_save, NULL},
    {"cab", "FILE|none", "play through a cabinet, ahead of the effect", tr_do_cab, NULL},
    {"kill-dry", "[on|off]", "play no dry sound, for a mixer's send", tr_do_kill_dry, NULL},
    {"bypass", "[on|off]", "play dry while the tail rings out", tr_do_bypass, NULL},
    {"mute", "[on|off]", "silence the output", tr_do_mute, NULL},
    {"freeze", "[on|off]", "hold the tail", tr_do_freeze, NULL},
    {"panic", "", "silence every tail", NULL, tr_do_panic},
    {"tap", "", "tap the tempo of the delays", NULL, tr_do_tap},
    {"tempo", "BPM|off", "set the tempo of the delays", tr_do_tempo, NULL},
    {"record", "[FILE|on|off]", "start or stop recording the output", tr_do_record, NULL},
    {"setlist", "[NAME, ...|none]", "show or set the presets that programs select", tr_do_setlist,
     NULL},
    {"program", "NUMBER", "play that entry of the set list, from 1", tr_do_program, NULL},
    {"next", "", "play the next entry of the set list", NULL, tr_do_next},
    {"previous", "", "play the entry before", NULL, tr_do_previous},
    {"learn", "TARGET [FROM TO]|off", "map the next pedal or switch that moves", tr_do_learn, NULL},
    {"map", "[CC TARGET [FROM TO]]", "show the mappings, or map a controller", tr_do_map, NULL},
    {"unmap", "CC|TARGET|CC TARGET", "remove mappings", tr_do_unmap, NULL},
    {"device", "BACKEND [NAME]", "move to jack, pipewire, portaudio or clock", tr_do_device, NULL},
    {"input-device", "NAME", "take the input from another device", tr_do_input_device, NULL},
    {"output-device", "NAME", "send the output to another device", tr_do_output_device, NULL},
    {"input", "LIST", "choose input channels or JACK ports", tr_do_input, NULL},
    {"output", "LIST", "choose output channels or JACK ports", tr_do_output, NULL},
    {"midi", "PORT|none", "connect a foot controller", tr_do_midi, NULL},
    {"midi-channel", "NUMBER|all", "hear only one MIDI channel", tr_do_midi_channel, NULL},
    {"source", "input|demo|FILE", "play the input, the demo or a looped file", tr_do_source, NULL},
    {"resume", "", "bring back the last run's device, sound and rig", NULL, tr_do_resume},
    {"status", "", "print the state as one line of JSON", NULL, tr_do_status},
    {"help", "", "list the commands", NULL, help},
    {"quit", "", "close the device and exit", NULL, quit},
    {0},
};

static const char *const IMMEDIATE_COMMANDS[] = {"panic",  "mute", "bypass", "kill-dry",
                                                 "status", "help", "quit",   NULL};

static tr_status help(tr_session *session, tr_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);

    if (!stream) {
        return tr_fail_memory(error);
    }
    for (const tr_command *command = tr_commands; command->name; ++command) {
        fprintf(stream, "%s%s %-*s%s", command == tr_commands ? "" : "\n", command->name,
                USAGE_COLUMNS - (int)strlen(command->name), command->arguments, command->summary);
    }

    const bool whole = fclose(stream) == 0;

    if (whole) {
        tr_session_tell(session, TR_SAY_RESULT, text);
    }
    free(text);
    return whole ? TR_OK : tr_fail_memory(error);
}

static tr_status quit(tr_session *session, tr_error *error)
{
    (void)error;
    session->quit = true;
    return TR_OK;
}

static bool takes_names(const tr_session *session, const tr_command *command, const char *arguments)
{
    const tr_patch *const patch = session->history.now.patch;
    const char *const usage = command->arguments;
    char key[TR_PARAM_NAME_SIZE];
    tr_param_id id;

    if (command->run != tr_do_set) {
        return strstr(usage, "NAME") || strstr(usage, "FILE") || strstr(usage, "LIST") ||
               strstr(usage, "PORT");
    }
    snprintf(key, sizeof key, "%.*s", (int)strcspn(arguments, " \t="), arguments);
    return tr_parameter_find(patch, key, &id, NULL) != TR_OK ||
           tr_parameter_of(patch, id)->kind == TR_PARAM_FILE;
}

static tr_status run_command(tr_session *session, const tr_command *command, char *arguments,
                             tr_error *error)
{
    arguments = tr_cut_comment(arguments, takes_names(session, command, arguments));
    if (command->run_plain) {
        return *arguments
                   ? tr_fail(error, TR_ERR_VALUE, "'%s' takes nothing after it", command->name)
                   : command->run_plain(session, error);
    }
    if (!*arguments && *command->arguments != '[') {
        return tr_fail(error, TR_ERR_VALUE, "'%s' needs %s", command->name, command->arguments);
    }
    return command->run(session, arguments, error);
}

static tr_status run_line(tr_session *session, char *line, tr_error *error)
{
    tr_nearest nearest = {.typed = tr_take_word(&line)};
    tr_param_id id;

    for (const tr_command *command = tr_commands; command->name; ++command) {
        if (tr_names_match(nearest.typed, command->name)) {
            return run_command(session, command, line, error);
        }
        tr_nearest_consider(&nearest, command->name);
    }
    if (tr_parameter_find(session->history.now.patch, nearest.typed, &id, NULL) == TR_OK) {
        return tr_fail(error, TR_ERR_VALUE, "'%s' is a key; write 'set %s VALUE'", nearest.typed,
                       nearest.typed);
    }
    return tr_fail_unknown(error, "command", &nearest);
}

static tr_status conclude(tr_session *session, tr_status status, const tr_error *error)
{
    if (status != TR_OK) {
        tr_session_tell(session, TR_SAY_FAILURE, error->message);
    }
    session->changed = true;
    tr_autosave_touch(&session->keeper);
    return status;
}

tr_status tr_command_turn(tr_session *session, tr_param_id id, double value, double time_s)
{
    tr_error error = {0};

    session->command_s = time_s;
    return conclude(session, tr_do_turn(session, id, value, &error), &error);
}

static char *words_of(char *line)
{
    char *const start = tr_trim(line);

    return tr_trim(start + (*start == ':'));
}

tr_status tr_command_run_at(tr_session *session, const char *line, double time_s)
{
    char *const copy = strdup(line);
    tr_error error = {0};
    tr_status status = TR_OK;

    session->command_s = time_s;
    if (!copy) {
        status = tr_fail_memory(&error);
    } else {
        char *const words = words_of(copy);

        status = strchr("#;", *words) ? TR_OK : run_line(session, words, &error);
    }
    free(copy);
    return conclude(session, status, &error);
}

tr_status tr_command_run(tr_session *session, const char *line)
{
    return tr_command_run_at(session, line, tr_monotonic_s());
}

tr_status tr_command_run_for(tr_session *session, const char *line, double time_s,
                             tr_listener caller)
{
    session->caller = caller;

    const tr_status status = tr_command_run_at(session, line, time_s);

    session->caller = (tr_listener){0};
    return status;
}

/* Gives the command's name, and leaves the start of its arguments in `*rest`. */
static const char *peek_at(const char *line, char copy[SHORT_LINE_SIZE], char **rest)
{
    snprintf(copy, SHORT_LINE_SIZE, "%s", line + strspn(line, " \t"));
    *rest = tr_cut_comment(words_of(copy), false);
    return tr_take_word(rest);
}

bool tr_command_is_immediate(const char *line)
{
    char copy[SHORT_LINE_SIZE];
    char *rest = NULL;

    return tr_choice_parse(peek_at(line, copy, &rest), IMMEDIATE_COMMANDS, &(size_t){0}, NULL) ==
           TR_OK;
}

void tr_command_anticipate(tr_session *session, const char *line)
{
    char copy[SHORT_LINE_SIZE];
    char *rest = NULL;
    const char *const name = peek_at(line, copy, &rest);
    bool on = !*rest && !session->connection.muted;

    if (tr_names_match(name, "panic") && !*rest) {
        tr_player_panic(session->connection.player);
    } else if (tr_names_match(name, "mute") &&
               (!*rest || tr_switch_parse(rest, &on, NULL) == TR_OK) && on) {
        tr_connection_set_rig(&session->connection, TR_RIG_MUTE, 1.0);
    }
}
