#include "app/stream.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "base/ring.h"
#include "engine/block.h"

#include <unistd.h>

enum {
    MIDI_BACKLOG = 4096,
    RECHECK_US = 200,
};

struct tr_stream {
    tr_player *player;
    tr_audio *loop;
    size_t loop_position;
    tr_ring *midi;

    _Atomic(tr_recorder *) recorder;
    _Atomic(tr_host_process) guest;
    void *guest_context;
    atomic_uint edges; /* odd while the callback runs */
    atomic_bool paused;
    atomic_bool silent;

    tr_block looped;
    tr_block spare; /* for a device with fewer than two outputs */
};

tr_stream *tr_stream_new(tr_player *player, tr_audio *loop)
{
    tr_stream *const stream = tr_allocate_with_blocks(sizeof(tr_stream));

    if (!stream || !(stream->midi = tr_ring_new(sizeof(tr_midi_event), MIDI_BACKLOG))) {
        free(stream);
        return NULL;
    }
    stream->player = player;
    stream->loop = tr_audio_share(loop);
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
    const float *in[TR_SIDES] = {stream->looped.samples[0], stream->looped.samples[0]};
    tr_recorder *const recorder = atomic_load(&stream->recorder);

    /* With neither a loop nor an input, that block stays silent. */
    if (stream->loop) {
        read_loop(stream, cycle->frames);
        in[1] = stream->looped.samples[stream->loop->channels > 1];
    } else if (cycle->in_count > 0) {
        in[0] = cycle->in[0];
        in[1] = cycle->in[cycle->in_count > 1];
    }

    tr_player_run(stream->player, in, out, cycle->frames);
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

void tr_stream_process(void *context, const tr_host_cycle *cycle)
{
    tr_stream *const stream = context;

    atomic_fetch_add(&stream->edges, 1);

    const tr_host_process guest = atomic_load(&stream->guest);

    for (size_t i = 0; i < cycle->midi_count; ++i) {
        tr_ring_write(stream->midi, &(tr_midi_event){cycle->midi[i], tr_monotonic_s()}, 1);
    }
    if (guest && tr_player_is_silent(stream->player)) {
        guest(stream->guest_context, cycle);
    } else if (!atomic_load(&stream->paused)) {
        play(stream, cycle);
    }
    atomic_store_explicit(&stream->silent, tr_player_is_silent(stream->player),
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

void tr_stream_set_guest(tr_stream *stream, tr_host_process process, void *context)
{
    atomic_store(&stream->guest, NULL);
    outwait_callback(stream);
    stream->guest_context = context;
    atomic_store(&stream->guest, process);
}

bool tr_stream_is_silent(const tr_stream *stream)
{
    return atomic_load(&stream->silent);
}

bool tr_stream_next_midi(tr_stream *stream, tr_midi_event *event)
{
    return tr_ring_read(stream->midi, event, 1) == 1;
}
