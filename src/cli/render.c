#include "app/session/offline.h"
#include "app/session/stop_signals.h"
#include "cli/batch.h"
#include "cli/console.h"
#include "cli/rig_flags.h"
#include "cli/sound_flags.h"
#include "cli/subcommands.h"
#include "engine/tempo.h"

#include <math.h>

static const tr_flag_group OUTPUT_FLAGS = {
    "Output",
    (const tr_flag[]){
        {"bits", "16|24|32|float", "the sample format (default: that of IN); 16 is dithered"},
        {"block", "N", "run the engine N frames at a time, as a device would (1 to 8192)"},
        {"jobs", "N", "render at most N files at once (default: one for each core)"},
        {"force", NULL, "replace OUT if it exists"},
        {NULL, NULL, NULL},
    },
};

static void show_progress(double done)
{
    tr_console_progress("rendering", done);
}

/* `job` holds all that the files share. */
static tr_status render_file(tr_offline_job job, const char *input_path, tr_error *error)
{
    TR_TRY(tr_audio_reader_open(input_path, job.output.notices, &job.input, error));

    const tr_audio_info *const info = tr_audio_reader_info(job.input);

    job.rate_hz = info->rate_hz;
    job.output.format = job.output.exact_format ? job.output.format : info->format;

    /* Until here a signal ends the program, which may be waiting for a pipe to open. */
    tr_stop_signals_catch();

    const tr_status status = tr_offline_run(&job, error);

    tr_audio_reader_free(job.input);
    return status;
}

static tr_status render_in_batch(const void *shared, const char *input_path,
                                 const char *output_path, const tr_notices *notices,
                                 tr_error *error)
{
    tr_offline_job job = *(const tr_offline_job *)shared;

    job.output_path = output_path;
    job.output.notices = notices;
    job.progress = NULL;
    return render_file(job, input_path, error);
}

static tr_status render(const tr_call *call, tr_chosen_sound *sound, tr_offline_job *job,
                        tr_error *error)
{
    tr_batch batch = {.inputs = call->operands,
                      .count = call->operand_count - 1,
                      .folder = job->output_path,
                      .work = render_in_batch,
                      .shared = job};
    size_t format = TR_SAMPLES_FLOAT;

    TR_TRY(tr_call_count(call, "block", 1, TR_MAX_BLOCK, &job->block_frames, error));
    TR_TRY(tr_call_count(call, "jobs", 1, TR_MAX_BATCH_THREADS, &batch.threads, error));
    TR_TRY(tr_call_choice(call, "bits", tr_sample_format_names, &format, error));
    TR_TRY(tr_sound_flags_read(call, &tr_console_notices, sound, error));
    TR_TRY(tr_rig_flags_read(call, &tr_console_notices, &job->rig, error));
    if (job->rig.values[TR_RIG_TEMPO] > 0.0 && isnan(tr_patch_own_tempo(sound->patch))) {
        tr_console_say("--tempo changes nothing, as '%s' has no delay with 'beats'",
                       sound->patch->name);
    }
    tr_patch_follow_tempo(sound->patch, job->rig.values[TR_RIG_TEMPO]);
    tr_sound_flags_notify_mix(sound, &tr_console_notices);
    job->patch = sound->patch;
    job->output.format = (tr_sample_format)format;

    return batch.count > 1 || tr_names_a_folder(job->output_path)
               ? tr_batch_run(&batch, error)
               : render_file(*job, call->operands[0], error);
}

static tr_status run(const tr_call *call, tr_error *error)
{
    tr_chosen_sound sound = {0};
    tr_offline_job job = {
        .output_path = call->operands[call->operand_count - 1],
        .output = {.exact_format = tr_call_has(call, "bits"),
                   .force = tr_call_has(call, "force"),
                   .level_flag = "--volume",
                   .notices = &tr_console_notices},
        .progress = show_progress,
    };
    const tr_status status = render(call, &sound, &job, error);

    tr_console_progress_end();
    tr_patch_free(job.rig.cabinet);
    tr_patch_free(sound.patch);
    return status;
}

const tr_subcommand tr_render_subcommand = {
    .name = "render",
    .operands = "IN... OUT",
    .min_operands = 2,
    .max_operands = SIZE_MAX,
    .summary = "play a file through an effect into another file",
    .description =
        "Plays IN through an effect and writes the stereo result, with its whole tail, "
        "to OUT at the same rate. OUT's extension picks the file type. '-' is standard "
        "input or output. There is no limiter. With several files, OUT is a folder, in which "
        "each keeps its name.",
    .example = "tailroom render dry.wav wet.wav --preset plate --rt 2.5 --mix 30%\n"
               "tailroom render dry.wav wet.flac --ir church.wav --rt 4 --edt 3\n"
               "tailroom render dry-1.wav dry-2.wav wet/ --preset hall",
    .groups = {&tr_sound_flags, &tr_rig_flags, &OUTPUT_FLAGS},
    .run = run,
};
