/* All that measuring does on the audio thread: it plays one piece of audio and records another. */
#ifndef TR_MEASURE_PLAYER_RECORDER_H
#define TR_MEASURE_PLAYER_RECORDER_H

#include "base/audio.h"
#include "host/host.h"

/*
 * A stretch to record. It lives as long as the player-recorder runs. Between
 * tr_player_recorder_start and its end, the main thread only reads the frames that are `done`.
 */
typedef struct {
    tr_audio *recording;
    const tr_audio *round; /* played over and over, a channel an output */
    size_t sounding;       /* the frames for which it is; 0 needs no round */
    bool loopback;         /* the next output plays all of its channels */
    size_t frames;         /* set once, before the first start */
    atomic_size_t done;
    atomic_size_t dropouts; /* as the device reports them */
} tr_segment;

/* All zeros is a player-recorder at rest. */
typedef struct {
    _Atomic(tr_segment *) segment;
    atomic_bool stopped;
    _Atomic float peak[TR_HOST_MAX_CHANNELS];
    size_t faded; /* frames since the stop; the audio thread's own */
} tr_player_recorder;

/* The main thread. */

/* Gives the segment a recording whose memory is ready for the audio thread. */
tr_status tr_segment_prepare(tr_segment *segment, double rate_hz, size_t channels, size_t frames,
                             tr_error *error);
size_t tr_segment_done(const tr_segment *segment);

/* From its beginning. The segment before, which may be the same one, has reached its end. */
void tr_player_recorder_start(tr_player_recorder *recorder, tr_segment *segment);

/* For good: the sound fades out within 5 ms, and nothing more is recorded. */
void tr_player_recorder_stop(tr_player_recorder *recorder);

/* Since the call before. */
float tr_player_recorder_read_peak(tr_player_recorder *recorder, size_t input);

/* The audio thread. */
TR_REALTIME void tr_player_recorder_run(tr_player_recorder *recorder, const tr_host_cycle *cycle);

#endif
