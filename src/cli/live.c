#include "app/control/control_socket.h"
#include "app/midi/mapping.h"
#include "base/format.h"
#include "cli/subcommands.h"

#include <string.h>

static const tr_flag_group PLAYING_FLAGS = {
    "Playing",
    {
        {"demo", NULL, "play a built-in plucked-string phrase in place of the input"},
        {"play", "FILE", "loop a dry take in place of the input"},
        {"record", "FILE", "write the output to a file"},
        {"force", NULL, "let --record replace an existing file"},
        {"headless", NULL, "show no screen, and take commands from standard input"},
    }};

static const tr_flag_group PEDALBOARD_FLAGS = {
    "Pedalboard",
    {
        {"name", "NAME",
         "names the JACK client, the socket for 'ctl' and 'attach', and the last run (default "
         "tailroom)"},
        {"midi-channel", "N", "hear only this MIDI channel, from 1 to 16 (default all)"},
        {"wait-for-devices", NULL, "start although the server, the card or a pedal is missing"},
        {"resume", NULL, "start as the last run ended, as far as no flag says otherwise"},
    }};

/* Gathers the notices from before the screen opens, which would hide them. */
static void keep_notice(void *text, const char *message)
{
    tr_append(text, TR_MESSAGE_SIZE, "%s%s", *(char *)text ? ". " : "", message);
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
        .name = tr_call_text_or(call, "name", TR_DEFAULT_INSTANCE),
        .name_required = tr_call_has(call, "name"),
        .wait = tr_call_has(call, "wait-for-devices"),
        .resumes = tr_call_has(call, "resume"),
    };
    setup->remembers =
        !tr_call_has(call, "headless") || setup->name_required || setup->wait || setup->resumes;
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
    TR_TRY(tr_blame_flag(tr_midi_channel_parse(tr_call_text_or(call, "midi-channel", "all"),
                                               &setup->midi_channel, error),
                         "midi-channel", error));
    TR_TRY(tr_instance_check_name(setup->name, error));
    return tr_device_flags_read(call, &setup->device, error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    char early[TR_MESSAGE_SIZE] = "";
    const tr_notices notices = {keep_notice, early};
    tr_session_setup setup;
    tr_chosen_sound sound;

    TR_TRY(read_setup(call, &setup, error));

    tr_status status = tr_sound_flags_read(call, &notices, &sound, error);

    if (status == TR_OK) {
        tr_call_notify_repeats(call, &notices);
        tr_sound_flags_notify_mix(&sound, &notices);
        setup.patch = sound.patch;
        setup.rig = &sound.rig;
        setup.given |= (tr_setting_set)sound.song_parts << TR_SETTING_RIG;
        setup.origin = sound.has_origin ? &sound.origin : NULL;
        setup.notice = early;
        status = tr_instance_run(&setup, tr_call_has(call, "headless"), error);
    }
    tr_chosen_sound_clear(&sound);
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
