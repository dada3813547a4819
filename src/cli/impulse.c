#include "app/session/offline.h"
#include "app/session/stop_signals.h"
#include "cli/console.h"
#include "cli/flags.h"
#include "cli/subcommands.h"

static const double DEFAULT_RATE_HZ = 48000.0;

static const tr_flag_group OUTPUT_FLAGS = {
    "Output",
    (const tr_flag[]){
        {"rate", "HZ", "the sample rate (default: 48000)"},
        {"force", NULL, "replace OUT if it exists"},
        {NULL, NULL, NULL},
    },
};

static tr_status write_impulse(const tr_call *call, tr_rig *rig, tr_chosen_sound *sound,
                               tr_error *error)
{
    tr_offline_job job = {
        .rate_hz = DEFAULT_RATE_HZ,
        .output_path = call->operands[0],
        .output = {.force = tr_call_has(call, "force"), .notices = &tr_console_notices},
        .progress = tr_console_rendering,
    };

    TR_TRY(tr_call_rate(call, &job.rate_hz, error));
    TR_TRY(tr_sound_flags_read(call, &tr_console_notices, rig, sound, error));
    if (!sound->mix_given) {
        tr_patch_set_number(sound->patch, (tr_param_id){TR_PRESET, TR_PRESET_MIX}, 1.0);
    }
    job.patch = sound->patch;

    tr_stop_signals_catch();
    return tr_offline_run(&job, error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_chosen_sound sound = {0};
    tr_rig rig = {0}; /* a song's, which is no part of its response */
    const tr_status status = write_impulse(call, &rig, &sound, error);

    tr_rig_clear(&rig);
    tr_patch_free(sound.patch);
    return status;
}

const tr_subcommand tr_impulse_subcommand = {
    .name = "impulse",
    .operands = "OUT",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "write an effect's impulse response",
    .description = "Writes the stereo response of an effect to a single pulse, as float samples. "
                   "It is the wet signal alone, unless --mix asks for another blend.",
    .example = "tailroom impulse hall.wav --preset hall --rt 3\n"
               "tailroom analyze hall.wav --plot hall.png",
    .groups = {&tr_sound_flags, &OUTPUT_FLAGS},
    .run = run,
};
