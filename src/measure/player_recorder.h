/* All that measuring does on the audio thread: it plays one piece of audio and records another. */
#ifndef TR_MEASURE_PLAYER_RECORDER_H
#define TR_MEASURE_PLAYER_RECORDER_H

#include "base/audio.h"
#include "base/random.h"
#include "dsp/convolver/convolver.h"
#include "host/host.h"

enum {
    TR_DEMO_LATENCY_FRAMES = 256
};

/*
 * A stretch to record. It lives as long as the player-recorder runs. From its start to its end, the
 * main thread only reads the frames that are `done`.
 */
typedef struct {
    tr_audio *recording;
    tr_audio *round; /* played over and over, a channel an output */
    size_t sounding; /* the frames for which it is; 0 needs no round */
    atomic_size_t done;
    atomic_size_t dropouts; /* as the device reports them */
} tr_segment;

/* A loudspeaker and two microphones in the simulated room, with some noise and latency. */
typedef struct {
    tr_convolver *convolver;
    tr_random random;
    atomic_size_t until_clap; /* frames until someone claps; 0 for never */
    size_t at;                /* in `loudspeaker`, which is a delay line */
    float loudspeaker[TR_DEMO_LATENCY_FRAMES];
    float microphone[TR_SIDES][TR_DEMO_LATENCY_FRAMES];
} tr_demo_room;

/* All zeros is a player-recorder at rest. */
typedef struct {
    bool loopback;                 /* the output after a round's last plays all of its channels */
    tr_demo_room room;             /* stands in for the device, if it has a convolver */
    _Atomic(tr_segment *) segment; /* changed only once it has reached its end */
    atomic_bool stopped; /* for good: the sound fades out within 5 ms, and nothing is recorded */
    _Atomic float peak[TR_HOST_MAX_CHANNELS]; /* the main thread takes them, and leaves 0 */
    size_t faded;                             /* frames since the stop; the audio thread's own */
} tr_player_recorder;

/* The main thread. The caller frees the segment's recording and the room's convolver. */
tr_status tr_segment_prepare(tr_segment *segment, double rate_hz, size_t channels, size_t frames,
                             tr_error *error);
tr_status tr_demo_room_prepare(tr_demo_room *room, double rate_hz, tr_error *error);

/* The audio thread. */
TR_REALTIME void tr_player_recorder_run(tr_player_recorder *recorder, const tr_host_cycle *cycle);

#endif
