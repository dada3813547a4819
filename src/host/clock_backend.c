/* No device: a thread runs the callback at the pace that one would. */
#include "base/monotonic.h"
#include "base/worker.h"
#include "host/backend.h"

#include <stdio.h>

/* Nobody hears a late period, so it is made up for. Only a longer gap counts as a dropout. */
static const double LONGEST_CATCH_UP_S = 0.5;

typedef struct {
    tr_worker worker;
    atomic_bool closing;
} clock_driver;

static void keep_time(void *context)
{
    tr_host_stream *const stream = context;
    const clock_driver *const driver = stream->driver;
    const tr_period period = {.frames = atomic_load(&stream->period_frames)};
    double due_s = tr_monotonic_s();

    while (!atomic_load(&driver->closing)) {
        if (tr_monotonic_s() - due_s > LONGEST_CATCH_UP_S) {
            atomic_fetch_add(&stream->xruns, 1);
            due_s = tr_monotonic_s();
        }
        tr_host_stream_run(stream, &period);
        due_s += (double)period.frames / stream->shape.rate_hz;

        const struct timespec due = tr_timespec(due_s);

        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    }
}

static tr_status open_clock(tr_host_stream *stream, tr_error *error)
{
    static const char NAME[] = "no device";
    const tr_host_config *const config = &stream->config;

    (void)error;
    tr_channel_list_fill(&stream->lists[TR_PORT_DESTINATION], TR_SIDES);
    snprintf(stream->shape.input_device, TR_HOST_NAME_SIZE, "%s", NAME);
    snprintf(stream->shape.output_device, TR_HOST_NAME_SIZE, "%s", NAME);
    stream->shape.rate_hz = config->rate_hz > 0.0 ? config->rate_hz : TR_DEFAULT_RATE_HZ;
    atomic_store(&stream->period_frames,
                 config->block_frames ? config->block_frames : TR_DEFAULT_PERIOD_FRAMES);
    return TR_OK;
}

static tr_status start_clock(tr_host_stream *stream, tr_error *error)
{
    clock_driver *const driver = stream->driver;

    return tr_worker_try_start(&driver->worker, keep_time, stream) ? TR_OK : tr_fail_memory(error);
}

static void close_clock(tr_host_stream *stream)
{
    clock_driver *const driver = stream->driver;

    atomic_store(&driver->closing, true);
    tr_worker_collect(&driver->worker, true);
}

const tr_backend_type tr_clock_backend = {
    .title = "the clock",
    .driver_bytes = sizeof(clock_driver),
    .open = open_clock,
    .start = start_clock,
    .close = close_clock,
};
