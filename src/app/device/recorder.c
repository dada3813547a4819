#include "app/device/stream.h"
#include "base/maths.h"
#include "base/ring.h"
#include "dsp/block.h"
#include "files/audio/writer.h"

#include <unistd.h>

static const double BACKLOG_S = 10.0; /* for how long the disk may stall */
static const useconds_t WRITE_EVERY_US = 100000;

struct tr_recorder {
    double rate_hz;
    tr_ring *rings[TR_SIDES];
    tr_audio_writer *writer;
    tr_worker worker;
    atomic_bool closing;
    atomic_bool failed;
    atomic_size_t written_frames;
    atomic_size_t dropped_frames;
    tr_error fault; /* the writing thread's until `failed` is set */
    tr_block block;
};

/* The right side is written last and read first, so the left always has as much. */
static tr_status drain(tr_recorder *recorder)
{
    float *const *const sides = TR_SIDES_OF(recorder->block);

    for (size_t frames = 0; (frames = tr_ring_read(recorder->rings[1], sides[1], TR_MAX_BLOCK));) {
        tr_ring_read(recorder->rings[0], sides[0], frames);
        TR_TRY(
            tr_audio_writer_write(recorder->writer, tr_read_only(sides), frames, &recorder->fault));
        atomic_fetch_add(&recorder->written_frames, frames);
    }
    return TR_OK;
}

static void keep_writing(void *context)
{
    tr_recorder *const recorder = context;

    for (bool last = false; !last;) {
        last = atomic_load(&recorder->closing);
        if (drain(recorder) != TR_OK) {
            atomic_store(&recorder->failed, true);
            return;
        }
        usleep(last ? 0 : WRITE_EVERY_US);
    }
}

static void free_recorder(tr_recorder *recorder)
{
    tr_ring_free(recorder->rings[0]);
    tr_ring_free(recorder->rings[1]);
    free(recorder);
}

tr_status tr_recorder_open(const char *path, bool force, double rate_hz, tr_recorder **recorder,
                           tr_error *error)
{
    const tr_write_options options = {.force = force, .recording = true};
    tr_recorder *const made = tr_resident_new(sizeof(tr_recorder));

    *recorder = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->rate_hz = rate_hz;
    for (size_t side = 0; side < TR_SIDES; ++side) {
        made->rings[side] = tr_ring_new(sizeof(float), tr_frames(BACKLOG_S, rate_hz));
    }

    tr_status status =
        made->rings[0] && made->rings[1]
            ? tr_audio_writer_open(path, rate_hz, TR_SIDES, &options, &made->writer, error)
            : tr_fail_memory(error);

    if (status == TR_OK && !tr_worker_try_start(&made->worker, keep_writing, made)) {
        tr_audio_writer_abort(made->writer);
        status = tr_fail(error, TR_ERR_MEMORY, "cannot start a thread to write %s", path);
    }
    if (status != TR_OK) {
        free_recorder(made);
        return status;
    }
    *recorder = made;
    return TR_OK;
}

tr_status tr_recorder_close(tr_recorder *recorder, tr_error *error)
{
    const double dropped_s = (double)atomic_load(&recorder->dropped_frames) / recorder->rate_hz;
    tr_status status = TR_OK;

    atomic_store(&recorder->closing, true);
    tr_worker_collect(&recorder->worker, true);

    if (tr_recorder_fault(recorder)) {
        tr_audio_writer_abort(recorder->writer);
        status = tr_fail(error, TR_ERR_FILE, "the recording ends after %.1f s: %s",
                         tr_recorder_seconds(recorder), recorder->fault.message);
    } else {
        status = tr_audio_writer_finish(recorder->writer, error);
    }
    if (status == TR_OK && dropped_s > 0.0) {
        status =
            tr_fail(error, TR_ERR_FILE,
                    "the recording lacks %.2f s, as the disk fell behind; record to a faster one",
                    dropped_s);
    }
    free_recorder(recorder);
    return status;
}

const char *tr_recorder_fault(const tr_recorder *recorder)
{
    return atomic_load(&recorder->failed) ? recorder->fault.message : NULL;
}

double tr_recorder_seconds(const tr_recorder *recorder)
{
    return (double)atomic_load(&recorder->written_frames) / recorder->rate_hz;
}

void tr_recorder_take(tr_recorder *recorder, const float *const samples[TR_SIDES], size_t frames)
{
    if (tr_ring_space(recorder->rings[0]) < frames) {
        atomic_fetch_add(&recorder->dropped_frames, frames);
        return;
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        tr_ring_write(recorder->rings[side], samples[side], frames);
    }
}
