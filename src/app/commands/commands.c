#include "app/commands/commands.h"

#include "app/commands/command_text.h"
#include "app/session/sound.h"
#include "base/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    USAGE_COLUMNS = 26
};

static tr_plain_action help;

const tr_command tr_commands[] = {
    {"set", "KEY VALUE", "set rt, edt, mix, volume_db or any NODE.KEY", tr_do_set_any,
     .takes = TR_TAKES_KEY_AND_VALUE},
    {"step", "KEY STEPS", "turn a key by fine steps, up or down", tr_do_step,
     .takes = TR_TAKES_KEY},
    {"reset", "KEY", "put a key back as it was loaded", tr_do_reset, .takes = TR_TAKES_KEY},
    {"add", "TYPE [NAME] [PLACE]", "add a node: inline, series, parallel or first", tr_do_add_any,
     .takes = TR_TAKES_NEW_NODE},
    {"remove", "NAME", "take a node out", tr_do_remove, .takes = TR_TAKES_NODE},
    {"undo", "", "take back the last change of sound", .run_plain = tr_do_undo},
    {"redo", "", "make it again", .run_plain = tr_do_redo},
    {"compare", "", "swap between sounds A and B", .run_plain = tr_do_compare},
    {"preset", "NAME|FILE", "play a preset", tr_do_preset, .takes = TR_TAKES_PRESET, TR_LANE_SOUND},
    {"ir", "FILE", "play an impulse response", tr_do_ir, .takes = TR_TAKES_FILES, TR_LANE_SOUND},
    {"save", "[NAME]", "save the sound as a preset of your own", tr_do_save,
     .takes = TR_TAKES_NEW_PRESET},
    {"save-song", "[NAME]", "the same, with the tempo, amplifier and cabinet", tr_do_save_song,
     .takes = TR_TAKES_NEW_PRESET},
    {"rename", "NAME, NEW", "rename a preset of your own", tr_do_rename,
     .takes = TR_TAKES_NEW_PRESET, TR_LANE_PRESETS},
    {"delete", "NAME", "put a preset of your own away", tr_do_delete, .takes = TR_TAKES_NEW_PRESET,
     TR_LANE_PRESETS},
    {"undelete", "[NAME]", "bring it back", tr_do_undelete, .takes = TR_TAKES_NAME,
     TR_LANE_PRESETS},
    {"amp", "SOURCE|none", "play through an amplifier, ahead of the cabinet", tr_do_amp,
     .takes = TR_TAKES_PRESET, TR_LANE_AMP},
    {"cab", "FILE|none", "play through a cabinet, ahead of the effect", tr_do_cab,
     .takes = TR_TAKES_FILES, TR_LANE_CABINET},
    {"cancel", "", "drop a load, a preview or measuring", .lane = TR_LANE_IMMEDIATE,
     .run_plain = tr_do_cancel},
    {"kill-dry", "[on|off]", "play no dry sound, for a mixer's send", tr_do_kill_dry,
     .takes = TR_TAKES_SWITCH, TR_LANE_IMMEDIATE},
    {"bypass", "[on|off]", "play dry while the tail rings out", tr_do_bypass,
     .takes = TR_TAKES_SWITCH, TR_LANE_IMMEDIATE},
    {"mute", "[on|off]", "silence the output", tr_do_mute, .takes = TR_TAKES_SWITCH,
     TR_LANE_IMMEDIATE},
    {"tuner", "[on|off]", "mute, and read the pitch of the input", tr_do_tuner,
     .takes = TR_TAKES_SWITCH, TR_LANE_IMMEDIATE},
    {"freeze", "[on|off]", "hold the tail", tr_do_freeze, .takes = TR_TAKES_SWITCH},
    {"panic", "", "silence every tail", .lane = TR_LANE_IMMEDIATE, .run_plain = tr_do_panic},
    {"tap", "", "tap the tempo of the delays", .run_plain = tr_do_tap},
    {"tempo", "BPM|off", "set the tempo of the delays", tr_do_tempo, .takes = TR_TAKES_WORDS},
    {"record", "[FILE|on|off]", "start or stop recording the output", tr_do_record,
     .takes = TR_TAKES_NEW_FILE, TR_LANE_RECORDING},
    {"setlist", "[NAME, ...|none]", "show or set the presets that programs select", tr_do_setlist,
     .takes = TR_TAKES_PRESETS, TR_LANE_MIDI_FILE},
    {"program", "NUMBER", "play that entry of the set list, from 1", tr_do_program,
     .takes = TR_TAKES_WORDS, TR_LANE_SOUND},
    {"next", "", "play the next entry of the set list", .lane = TR_LANE_SOUND,
     .run_plain = tr_do_next},
    {"previous", "", "play the entry before", .lane = TR_LANE_SOUND, .run_plain = tr_do_previous},
    {"next-cab", "", "play the next cabinet in its folder", .lane = TR_LANE_CABINET,
     .run_plain = tr_do_next_cab},
    {"previous-cab", "", "play the one before", .lane = TR_LANE_CABINET,
     .run_plain = tr_do_previous_cab},
    {"next-ir", "", "play the next response in its folder", .lane = TR_LANE_EDIT,
     .run_plain = tr_do_next_ir},
    {"previous-ir", "", "play the one before", .lane = TR_LANE_EDIT,
     .run_plain = tr_do_previous_ir},
    {"learn", "[TARGET [FROM TO]|off]", "map the next pedal or switch that moves", tr_do_learn,
     .takes = TR_TAKES_KEY},
    {"map", "[CC TARGET [FROM TO]]", "show the mappings, or map a controller", tr_do_map,
     .takes = TR_TAKES_WORDS, TR_LANE_MIDI_FILE},
    {"unmap", "CC|TARGET|CC TARGET", "remove mappings", tr_do_unmap, .takes = TR_TAKES_KEY,
     TR_LANE_MIDI_FILE},
    {"pickup", "[on|off]", "make a pedal wait until it passes the value", tr_do_pickup,
     .takes = TR_TAKES_SWITCH, TR_LANE_MIDI_FILE},
    {"device", "BACKEND [NAME]", "move to jack, pipewire, portaudio or clock", tr_do_device,
     .takes = TR_TAKES_BACKEND, TR_LANE_DEVICE},
    {"input-device", "NAME", "take the input from another device", tr_do_input_device,
     .takes = TR_TAKES_NAME, TR_LANE_DEVICE},
    {"output-device", "NAME", "send the output to another device", tr_do_output_device,
     .takes = TR_TAKES_NAME, TR_LANE_DEVICE},
    {"input", "LIST", "choose input channels or JACK ports", tr_do_input, .takes = TR_TAKES_NAME,
     TR_LANE_DEVICE},
    {"output", "LIST", "choose output channels or JACK ports", tr_do_output, .takes = TR_TAKES_NAME,
     TR_LANE_DEVICE},
    {"midi", "PORT|none", "connect a foot controller", tr_do_midi, .takes = TR_TAKES_NAME,
     TR_LANE_DEVICE},
    {"midi-channel", "NUMBER|all", "hear only one MIDI channel", tr_do_midi_channel,
     .takes = TR_TAKES_WORDS},
    {"source", "input|demo|FILE", "play the input, the demo or a looped file", tr_do_source,
     .takes = TR_TAKES_SOURCE, TR_LANE_SOURCE},
    {"resume", "", "bring back the last run's device, sound and rig", .lane = TR_LANE_SOUND,
     .run_plain = tr_do_resume},
    {"status", "", "print the state as one line of JSON", .run_plain = tr_do_status},
    {"help", "", "list the commands", .run_plain = help},
    {"quit", "", "close the device and exit", .run_plain = tr_do_quit},
    {0},
};

static const tr_command SCREEN_COMMANDS[] = {
    {"preview", "preset|ir|amp|cab NAME, keep or off", .run = tr_do_preview},
    {"devices", "[all]", .run = tr_do_devices, .lane = TR_LANE_DEVICE},
    {"measure", "STEP", .run = tr_do_measure},
    {0},
};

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
        tr_session_say(session, TR_SAY_RESULT, "%s", text);
    }
    free(text);
    return whole ? TR_OK : tr_fail_memory(error);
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

tr_status tr_command_run(tr_session *session, const tr_command *command, char *line,
                         tr_error *error)
{
    char *arguments = line + strspn(line, " \t:");
    const char *const word = tr_take_word(&arguments);
    const unsigned sound = tr_session_request(session)->sound;

    if (!command) {
        return *word ? refuse(session, word, error) : TR_OK;
    }
    if (sound != 0 && command->takes != TR_TAKES_NEW_PRESET &&
        sound != tr_sound_address(tr_session_sound(session))) {
        return tr_fail(error, TR_ERR_VALUE, "another sound is playing by now, so nothing was set");
    }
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
