#include "app/offline.h"
#include "app/stop_signals.h"
#include "cli/console.h"
#include "cli/rig_flags.h"
#include "cli/sound_flags.h"
#include "cli/subcommands.h"

static const tr_flag_group OUTPUT_FLAGS = {
    "Output",
    (const tr_flag[]){
        {"bits", "16|24|32|float", "the sample format (default: that of IN); 16 is dithered"},
        {"block", "N", "run the engine N frames at a time, as a device would (1 to 8192)"},
        {"force", NULL, "replace OUT if it exists"},
        {NULL, NULL, NULL},
    },
};

static void show_progress(double done)
{
    tr_console_progress("rendering", done);
}

static tr_status render(const tr_call *call, tr_chosen_sound *sound, tr_offline_job *job,
                        tr_error *error)
{
    size_t format = TR_SAMPLES_FLOAT;

    TR_TRY(tr_call_count(call, "block", 1, TR_MAX_BLOCK, &job->block_frames, error));
    TR_TRY(tr_call_choice(call, "bits", tr_sample_format_names, &format, error));
    TR_TRY(tr_sound_flags_read(call, &tr_console_notices, sound, error));
    TR_TRY(tr_rig_flags_read(call, &tr_console_notices, &job->rig, error));
    TR_TRY(tr_audio_reader_open(call->operands[0], &tr_console_notices, &job->input, error));

    const tr_audio_info *const info = tr_audio_reader_info(job->input);

    job->patch = sound->patch;
    job->rate_hz = info->rate_hz;
    job->output.format = job->output.exact_format ? (tr_sample_format)format : info->format;

    tr_stop_signals_catch();
    return tr_offline_run(job, error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_chosen_sound sound = {0};
    tr_offline_job job = {
        .output_path = call->operands[1],
        .output = {.exact_format = tr_call_has(call, "bits"),
                   .force = tr_call_has(call, "force"),
                   .level_flag = "--volume",
                   .notices = &tr_console_notices},
        .progress = show_progress,
    };
    const tr_status status = render(call, &sound, &job, error);

    tr_console_progress_end();
    tr_audio_reader_free(job.input);
    tr_patch_free(job.rig.cabinet);
    tr_patch_free(sound.patch);
    return status;
}

const tr_subcommand tr_render_subcommand = {
    .name = "render",
    .operands = "IN OUT",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "play a file through an effect into another file",
    .description = "Plays IN through an effect and writes the stereo result, with its whole tail, "
                   "to OUT at the same rate. OUT's extension picks the file type. '-' is standard "
                   "input or output. There is no limiter.",
    .example = "tailroom render dry.wav wet.wav --preset plate --rt 2.5 --mix 30%\n"
               "tailroom render dry.wav wet.flac --ir church.wav --rt 4 --edt 3",
    .groups = {&tr_sound_flags, &tr_rig_flags, &OUTPUT_FLAGS},
    .run = run,
};
