#include "app/control/control_socket.h"
#include "app/midi/mapping.h"
#include "cli/flags.h"
#include "cli/instance.h"
#include "cli/subcommands.h"

#include <stdio.h>
#include <string.h>

static const tr_flag_group PLAYING_FLAGS = {
    "Playing",
    (const tr_flag[]){
        {"demo", NULL, "play a built-in plucked-string phrase in place of the input"},
        {"play", "FILE", "loop a dry take in place of the input"},
        {"record", "FILE", "write the output to a file"},
        {"force", NULL, "let --record replace an existing file"},
        {"headless", NULL, "show no screen, and take commands from standard input"},
        {NULL, NULL, NULL},
    },
};

static const tr_flag_group PEDALBOARD_FLAGS = {
    "Pedalboard",
    (const tr_flag[]){
        {"name", "NAME",
         "names the JACK client, the socket for 'ctl' and 'attach', and the last run (default "
         "tailroom)"},
        {"midi-channel", "N", "hear only this MIDI channel, from 1 to 16 (default all)"},
        {"wait-for-devices", NULL, "start although the server, the card or a pedal is missing"},
        {"resume", NULL, "start as the last run ended, as far as no flag says otherwise"},
        {NULL, NULL, NULL},
    },
};

/* Notices from before the screen opens, which would hide them. */
typedef struct {
    char text[TR_MESSAGE_SIZE];
} early_notices;

static void keep_notice(void *context, const char *message)
{
    early_notices *const early = context;
    const size_t used = strlen(early->text);

    snprintf(early->text + used, sizeof early->text - used, "%s%s", used ? ". " : "", message);
}

static tr_status read_pedalboard(const tr_call *call, tr_session_setup *setup, tr_error *error)
{
    const char *const channel = tr_call_text(call, "midi-channel");

    setup->name_required = tr_call_has(call, "name");
    setup->name = setup->name_required ? tr_call_text(call, "name") : TR_DEFAULT_INSTANCE;
    setup->wait = tr_call_has(call, "wait-for-devices");
    setup->resumes = tr_call_has(call, "resume");
    setup->remembers =
        !tr_call_has(call, "headless") || setup->name_required || setup->wait || setup->resumes;

    if (channel && tr_midi_channel_parse(channel, &setup->midi_channel, error) != TR_OK) {
        tr_error_prefix(error, "--midi-channel");
        return TR_ERR_VALUE;
    }
    return tr_instance_check_name(setup->name, error);
}

/* A key of the amplifier chooses no sound, so the last one can still be resumed. */
static tr_setting_set settings_of(const tr_call *call, tr_given_flag given)
{
    if (strcmp(given.name, "set") == 0 && tr_call_has(call, "amp") &&
        strncasecmp(given.value, TR_AMP_PREFIX, strlen(TR_AMP_PREFIX)) == 0) {
        return 0;
    }
    for (const tr_flag *flag = tr_sound_flags.flags; flag->name; ++flag) {
        if (strcmp(flag->name, given.name) == 0) {
            return TR_SOUND_SETTINGS;
        }
    }
    return tr_settings_of_flag(given.name);
}

static tr_status read_setup(const tr_call *call, tr_session_setup *setup, tr_error *error)
{
    *setup = (tr_session_setup){
        .raw = tr_call_has(call, "raw"),
        .demo = tr_call_has(call, "demo"),
        .play_path = tr_call_text(call, "play"),
        .record_path = tr_call_text(call, "record"),
        .force = tr_call_has(call, "force"),
    };
    for (size_t i = 0; i < call->flag_count; ++i) {
        setup->given |= settings_of(call, call->flags[i]);
    }
    if (setup->demo && setup->play_path) {
        return tr_fail(error, TR_ERR_VALUE, "--demo and --play both replace the input; keep one");
    }
    if (setup->record_path && strcmp(setup->record_path, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--record: standard output holds the screen or the results; name a file");
    }

    TR_TRY(read_pedalboard(call, setup, error));
    return tr_device_flags_read(call, &setup->device, error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    early_notices early = {""};
    const tr_notices notices = {keep_notice, &early};
    tr_session_setup setup;
    tr_chosen_sound sound = {0};
    tr_rig rig = {0};

    TR_TRY(read_setup(call, &setup, error));

    tr_status status = tr_rig_flags_read(call, &notices, &rig, error);

    status = status == TR_OK ? tr_sound_flags_read(call, &notices, &rig, &sound, error) : status;
    if (status == TR_OK) {
        tr_call_notify_repeats(call, &notices);
        tr_sound_flags_notify_mix(&sound, &notices);
        setup.patch = sound.patch;
        setup.rig = &rig;
        setup.given |= (tr_setting_set)sound.song_parts << TR_SETTING_RIG;
        setup.origin = sound.has_origin ? &sound.origin : NULL;
        setup.notice = early.text;
        status = tr_instance_run(&setup, tr_call_has(call, "headless"), error);
    }
    tr_rig_clear(&rig);
    tr_patch_free(sound.patch);
    return status;
}

const tr_subcommand tr_live_subcommand = {
    .name = "live",
    .operands = "",
    .summary = "play through an effect (the default)",
    .description =
        "Plays input 1 through an effect to outputs 1 and 2, with no added latency. On the screen, "
        "the arrows turn RT, EDT and mix, '?' lists the keys, ':' takes a command and 'q' "
        "quits.\n\n"
        "Without --backend it uses a running JACK server, or else PipeWire, or else PortAudio. "
        "With no sound device at all, it shows the demo silently.",
    .example = "tailroom --preset plate --rt 2.5 --mix 25%\n"
               "tailroom --cab 4x12.wav --preset hall --volume -6\n"
               "tailroom live --ir church.wav --backend jack --input 2\n"
               "tailroom --headless --name guitar --midi FCB1010 --wait-for-devices --resume\n"
               "echo 'set rt 4' | tailroom live --demo --headless",
    .groups = {&tr_sound_flags, &tr_rig_flags, &tr_device_flags, &PLAYING_FLAGS, &PEDALBOARD_FLAGS},
    .run = run,
};
