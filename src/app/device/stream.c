#include "app/device/stream.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "base/ring.h"
#include "dsp/block.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    MIDI_BACKLOG = 4096,
    TICKS_PER_WAKEUP = 12, /* of a MIDI clock; they carry their times, so they can wait */
    RECHECK_US = 200,
    STACK_BYTES = 32 << 10,
    SMALLEST_PAGE_BYTES = 4096,
    /* Reading the clock costs as much as a twentieth of a short block. This is a prime, so that the
     * calls that are timed meet every phase of a convolver's schedule. */
    CALLS_PER_TIMING = 7,
};

struct tr_stream {
    tr_engine *engine;
    tr_audio *loop;
    size_t loop_position;
    tr_ring *midi;
    tr_wakeup *wakeup;
    unsigned ticks;

    _Atomic(tr_recorder *) recorder;
    _Atomic(tr_host_process) override;
    void *override_context;
    atomic_uint edges; /* odd while the callback runs */
    atomic_bool paused;
    atomic_bool silent;
    unsigned calls;
    _Atomic uint64_t busy_ns;

    tr_block looped;
    tr_block spare; /* for a device with fewer than two outputs */
};

static void relay(void *context)
{
    tr_wakeup *const wakeup = context;

    while (!atomic_load(&wakeup->closing)) {
        sem_wait(&wakeup->posts);
        eventfd_write(wakeup->fd, 1);
    }
}

tr_status tr_wakeup_open(tr_wakeup *wakeup, tr_error *error)
{
    wakeup->fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (wakeup->fd < 0) {
        return tr_fail(error, TR_ERR_MEMORY, "cannot make an eventfd: %s", strerror(errno));
    }
    sem_init(&wakeup->posts, 0, 0);
    if (!tr_worker_try_start(&wakeup->relay, relay, wakeup)) {
        close(wakeup->fd);
        return tr_fail(error, TR_ERR_MEMORY, "cannot start a thread to pass MIDI on");
    }
    return TR_OK;
}

void tr_wakeup_close(tr_wakeup *wakeup)
{
    if (wakeup->relay.started) {
        atomic_store(&wakeup->closing, true);
        sem_post(&wakeup->posts);
        tr_worker_collect(&wakeup->relay, true);
        sem_destroy(&wakeup->posts);
        close(wakeup->fd);
    }
}

tr_stream *tr_stream_new(tr_engine *engine, tr_audio *loop, tr_wakeup *wakeup)
{
    tr_stream *const stream = tr_resident_new(sizeof(tr_stream));

    if (!stream || !(stream->midi = tr_ring_new(sizeof(tr_midi_event), MIDI_BACKLOG))) {
        free(stream);
        return NULL;
    }
    stream->engine = engine;
    stream->loop = tr_audio_share(loop);
    stream->wakeup = wakeup;
    return stream;
}

void tr_stream_free(tr_stream *stream)
{
    if (stream) {
        tr_audio_free(stream->loop);
        tr_ring_free(stream->midi);
        free(stream);
    }
}

static void read_loop(tr_stream *stream, size_t frames)
{
    const tr_audio *const loop = stream->loop;

    for (size_t done = 0; done < frames;) {
        const size_t piece = tr_min_size(frames - done, loop->frames - stream->loop_position);

        for (size_t c = 0; c < tr_min_size(loop->channels, TR_SIDES); ++c) {
            memcpy(stream->looped.samples[c] + done, loop->samples[c] + stream->loop_position,
                   piece * sizeof(float));
        }
        done += piece;
        stream->loop_position = (stream->loop_position + piece) % loop->frames;
    }
}

static void play(tr_stream *stream, const tr_host_cycle *cycle)
{
    const bool stereo = cycle->out_count >= TR_SIDES;
    float *const *const out = stereo ? cycle->out : TR_SIDES_OF(stream->spare);
    const float *const looped[TR_SIDES] = {stream->looped.samples[0], stream->looped.samples[1]};
    const size_t looped_count = stream->loop ? tr_min_size(stream->loop->channels, TR_SIDES) : 1;
    const bool takes_input = !stream->loop && cycle->in_count > 0;
    const bool timed = ++stream->calls % CALLS_PER_TIMING == 0;
    const double start_s = timed ? tr_monotonic_s() : 0.0;
    tr_recorder *const recorder = atomic_load(&stream->recorder);

    /* With neither a loop nor an input, that block stays silent. */
    if (stream->loop) {
        read_loop(stream, cycle->frames);
    }
    tr_engine_run(stream->engine, takes_input ? cycle->in : looped,
                  takes_input ? cycle->in_count : looped_count, out, cycle->frames);
    if (timed) {
        atomic_fetch_add(&stream->busy_ns,
                         (uint64_t)(1e9 * CALLS_PER_TIMING * (tr_monotonic_s() - start_s)));
    }
    if (recorder) {
        tr_recorder_take(recorder, tr_read_only(out), cycle->frames);
    }

    for (size_t i = 0; cycle->out_count == 1 && i < cycle->frames; ++i) {
        cycle->out[0][i] = 0.5F * (out[0][i] + out[1][i]);
    }
    for (size_t c = TR_SIDES; c < cycle->out_count; ++c) {
        memcpy(cycle->out[c], out[c % TR_SIDES], cycle->frames * sizeof(float));
    }
}

/* The first cycle is silent, so that is when the stack's pages are faulted in. */
__attribute__((noinline)) static void touch_stack(void)
{
    volatile unsigned char stack[STACK_BYTES];

    for (size_t i = 0; i < sizeof stack; i += SMALLEST_PAGE_BYTES) {
        stack[i] = 0;
    }
}

static void pass_midi_on(tr_stream *stream, const tr_host_cycle *cycle)
{
    const double start_s = tr_monotonic_s();
    bool urgent = false;

    for (const tr_midi_message *message = cycle->midi; message < cycle->midi + cycle->midi_count;
         ++message) {
        tr_ring_write(stream->midi, &(tr_midi_event){*message, start_s + message->offset_s}, 1);
        urgent |= message->bytes[0] != TR_MIDI_CLOCK || ++stream->ticks % TICKS_PER_WAKEUP == 0;
    }
    if (urgent && stream->wakeup) {
        sem_post(&stream->wakeup->posts);
    }
}

void tr_stream_process(void *context, const tr_host_cycle *cycle)
{
    tr_stream *const stream = context;

    if (atomic_fetch_add(&stream->edges, 1) == 0) {
        touch_stack();
    }

    const tr_host_process override = atomic_load(&stream->override);

    if (cycle->midi_count > 0) {
        pass_midi_on(stream, cycle);
    }
    if (override && tr_engine_is_silent(stream->engine)) {
        override(stream->override_context, cycle);
    } else if (!atomic_load(&stream->paused)) {
        play(stream, cycle);
    }
    atomic_store_explicit(&stream->silent, tr_engine_is_silent(stream->engine),
                          memory_order_relaxed);

    atomic_fetch_add(&stream->edges, 1);
}

/* A callback that starts after this is called sees all that was stored before. */
static void outwait_callback(const tr_stream *stream)
{
    const unsigned edges = atomic_load(&stream->edges);

    while (edges % 2 == 1 && atomic_load(&stream->edges) == edges) {
        usleep(RECHECK_US);
    }
}

void tr_stream_pause(tr_stream *stream, bool paused)
{
    atomic_store(&stream->paused, paused);
}

void tr_stream_set_recorder(tr_stream *stream, tr_recorder *recorder)
{
    atomic_store(&stream->recorder, recorder);
    outwait_callback(stream);
}

void tr_stream_set_override(tr_stream *stream, tr_host_process process, void *context)
{
    atomic_store(&stream->override, NULL);
    outwait_callback(stream);
    stream->override_context = context;
    atomic_store(&stream->override, process);
}

bool tr_stream_is_silent(const tr_stream *stream)
{
    return atomic_load(&stream->silent);
}

double tr_stream_take_busy_s(tr_stream *stream)
{
    return 1e-9 * (double)atomic_exchange(&stream->busy_ns, 0);
}

bool tr_stream_next_midi(tr_stream *stream, tr_midi_event *event)
{
    return tr_ring_read(stream->midi, event, 1) == 1;
}
