#include "app/session/offline.h"

#include "app/session/stop_signals.h"
#include "base/maths.h"
#include "dsp/block.h"
#include "engine/player.h"

typedef struct {
    const tr_offline_job *job;
    tr_player *player;
    tr_audio_writer *writer;
    tr_audio *in;
    tr_audio *out;
    size_t block_frames;
    size_t input_frames; /* read so far */
    bool input_ended;
} offline_run;

/* Fills the whole input buffer, with silence after the end. */
static tr_status read_input(offline_run *run, tr_error *error)
{
    tr_audio *const in = run->in;
    size_t got = 0;

    if (!run->input_ended && run->job->input) {
        TR_TRY(tr_audio_reader_read(run->job->input, in->samples, in->frames, &got, error));
    } else if (!run->input_ended) {
        in->samples[0][0] = 1.0F;
        got = 1;
    }
    run->input_frames += got;
    run->input_ended = got < in->frames;
    if (run->input_frames == 0) {
        return tr_fail(error, TR_ERR_FORMAT, "%s holds no audio",
                       tr_audio_reader_name(run->job->input));
    }

    for (size_t c = 0; c < in->channels; ++c) {
        memset(in->samples[c] + got, 0, (in->frames - got) * sizeof(float));
    }
    return TR_OK;
}

static void play_buffer(const offline_run *run)
{
    const float *in[TR_MAX_CHANNELS];

    for (size_t at = 0; at < run->in->frames; at += run->block_frames) {
        for (size_t c = 0; c < run->in->channels; ++c) {
            in[c] = run->in->samples[c] + at;
        }
        tr_engine_run(tr_player_engine(run->player), in, run->in->channels,
                      (float *const[]){run->out->samples[0] + at, run->out->samples[1] + at},
                      run->block_frames);
    }
}

static tr_status stream(offline_run *run, size_t expected_frames, tr_error *error)
{
    const size_t tail_frames = tr_player_tail_frames(run->player);
    size_t written = 0;

    while (!run->input_ended || written < run->input_frames + tail_frames) {
        const tr_status status = read_input(run, error);

        if (tr_stop_requested()) {
            return tr_fail(error, TR_ERR_INTERRUPTED, "stopped before %s was complete",
                           run->job->output_path);
        }
        TR_TRY(status);
        play_buffer(run);

        const size_t frames =
            tr_min_size(run->out->frames, run->input_frames + tail_frames - written);

        TR_TRY(tr_audio_writer_write(run->writer, tr_read_only(run->out->samples), frames, error));
        written += frames;
        if (run->job->progress && expected_frames > 0) {
            run->job->progress((double)written / (double)expected_frames);
        }
    }
    return TR_OK;
}

static tr_status set_up_and_stream(offline_run *run, tr_error *error)
{
    const tr_offline_job *const job = run->job;
    const tr_audio_info pulse = {.channels = 1, .frames = 1};
    const tr_audio_info *const input = job->input ? tr_audio_reader_info(job->input) : &pulse;
    const bool from_pipe = input->frames == 0; /* which is answered block by block */
    const size_t buffer_frames =
        from_pipe ? run->block_frames : TR_MAX_BLOCK - TR_MAX_BLOCK % run->block_frames;
    const tr_player_setup setup = {
        .rate_hz = job->rate_hz, .block_frames = job->block_frames, .notices = job->output.notices};
    tr_write_options options = job->output;

    if (input->channels > TR_SIDES && job->rig.values[TR_RIG_SUM_INPUTS] == 0.0) {
        tr_notify(options.notices,
                  "%s has %zu channels; the first two are used, unless you give --sum-inputs",
                  tr_audio_reader_name(job->input), input->channels);
    }
    TR_TRY(tr_audio_writer_check(job->output_path, &options, error));
    TR_TRY(tr_audio_new(job->rate_hz, input->channels, buffer_frames, &run->in, error));
    TR_TRY(tr_audio_new(job->rate_hz, TR_SIDES, buffer_frames, &run->out, error));
    TR_TRY(tr_player_new(job->patch, &job->rig, &setup, &run->player, error));

    options.most_frames =
        input->frames > 0 ? input->frames + tr_player_tail_frames(run->player) : 0;
    TR_TRY(tr_audio_writer_open(job->output_path, job->rate_hz, TR_SIDES, &options, &run->writer,
                                error));
    return stream(run, options.most_frames, error);
}

tr_status tr_offline_run(const tr_offline_job *job, tr_error *error)
{
    offline_run run = {.job = job,
                       .block_frames = job->block_frames ? job->block_frames : TR_MAX_BLOCK};
    tr_status status = set_up_and_stream(&run, error);

    if (status == TR_OK) {
        status = tr_audio_writer_finish(run.writer, error);
    } else {
        tr_audio_writer_abort(run.writer);
    }
    tr_player_free(run.player);
    tr_audio_free(run.in);
    tr_audio_free(run.out);
    return status;
}
