#include "app/stop_signals.h"
#include "cli/device_flags.h"
#include "cli/headless.h"
#include "cli/rig_flags.h"
#include "cli/sound_flags.h"
#include "cli/subcommands.h"
#include "tui/tui.h"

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

static tr_status read_setup(const tr_call *call, tr_session_setup *setup, tr_error *error)
{
    *setup = (tr_session_setup){
        .raw = tr_call_has(call, "raw"),
        .demo = tr_call_has(call, "demo"),
        .play_path = tr_call_text(call, "play"),
        .record_path = tr_call_text(call, "record"),
        .force = tr_call_has(call, "force"),
        .interactive = !tr_call_has(call, "headless"),
        .device_chosen = tr_call_has_any(call, &tr_device_flags),
        .sound_chosen = tr_call_has_any(call, &tr_sound_flags),
        .rig_chosen = tr_call_has_any(call, &tr_rig_flags),
    };
    if (setup->demo && setup->play_path) {
        return tr_fail(error, TR_ERR_VALUE, "--demo and --play both replace the input; keep one");
    }
    if (setup->record_path && strcmp(setup->record_path, "-") == 0) {
        return tr_fail(error, TR_ERR_VALUE,
                       "--record: standard output holds the screen or the results; name a file");
    }
    if (!setup->interactive) {
        setup->listener = tr_headless_listener;
    }
    return tr_device_flags_read(call, &setup->device, error);
}

static tr_status play(const tr_session_setup *setup, const early_notices *early, tr_error *error)
{
    tr_session *session = NULL;
    tr_status status = TR_OK;

    if (setup->interactive) {
        TR_TRY(tr_tui_check(error));
    }
    tr_stop_signals_catch();
    TR_TRY(tr_session_open(setup, &session, error));
    if (*early->text) {
        tr_notify(tr_session_notices(session), "%s", early->text);
    }

    if (setup->interactive) {
        status = tr_tui_play(session, error);
        tr_session_listen(session, tr_headless_listener);
    } else {
        tr_headless_run(session);
    }

    const tr_status closed = tr_session_close(session, status == TR_OK ? error : NULL);

    return status == TR_OK ? closed : status;
}

static tr_status run(const tr_call *call, tr_error *error)
{
    early_notices early = {""};
    const tr_notices notices = {keep_notice, &early};
    tr_session_setup setup;
    tr_chosen_sound sound;
    tr_rig rig = {0};

    TR_TRY(read_setup(call, &setup, error));

    tr_status status = tr_sound_flags_read(call, &notices, &sound, error);

    if (status == TR_OK) {
        status = tr_rig_flags_read(call, &notices, &rig, error);
    }
    if (status == TR_OK) {
        setup.patch = sound.patch;
        setup.rig = &rig;
        setup.origin = sound.has_origin ? &sound.origin : NULL;
        status = play(&setup, &early, error);
    }
    tr_patch_free(rig.cabinet);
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
        "Without --backend it uses a running JACK server, which under 'pw-jack tailroom' is "
        "PipeWire, and else PortAudio. With no sound device at all, it shows the demo silently.",
    .example = "tailroom --preset plate --rt 2.5 --mix 25%\n"
               "tailroom --cab 4x12.wav --preset hall --volume -6\n"
               "tailroom live --ir church.wav --backend jack --input 2\n"
               "echo 'set rt 4' | tailroom live --demo --headless",
    .groups = {&tr_sound_flags, &tr_rig_flags, &tr_device_flags, &PLAYING_FLAGS},
    .run = run,
};
