/* The live callback, and all that it touches. Calls are for the main thread unless marked. */
#ifndef TR_APP_DEVICE_STREAM_H
#define TR_APP_DEVICE_STREAM_H

#include "base/worker.h"
#include "engine/engine.h"
#include "host/host.h"

#include <semaphore.h>

/*
 * Lets the audio thread wake a thread that sleeps in poll. It posts a semaphore, which takes no
 * lock and never waits, and a relay thread turns that into a write to an eventfd.
 */
typedef struct {
    int fd; /* an eventfd, which other threads may raise directly */
    sem_t posts;
    atomic_bool closing;
    tr_worker relay;
} tr_wakeup;

/* It starts as zeros, and may be closed without having been opened. */
tr_status tr_wakeup_open(tr_wakeup *wakeup, tr_error *error);
void tr_wakeup_close(tr_wakeup *wakeup);

/* recorder.c writes the stereo output to a file. The audio thread only copies into a ring. */
typedef struct tr_recorder tr_recorder;

tr_status tr_recorder_open(const char *path, bool force, double rate_hz, tr_recorder **recorder,
                           tr_error *error);

/*
 * Once the audio thread is done with it, or it has failed. Frees it. What was written stays, also
 * when this fails because the disk was full or too slow.
 */
tr_status tr_recorder_close(tr_recorder *recorder, tr_error *error);

/* Why it has stopped writing, or NULL. */
const char *tr_recorder_fault(const tr_recorder *recorder);
double tr_recorder_seconds(const tr_recorder *recorder);

TR_REALTIME void tr_recorder_take(tr_recorder *recorder, const float *const samples[TR_SIDES],
                                  size_t frames);

typedef struct {
    tr_midi_message message;
    double time_s; /* on tr_monotonic_s */
} tr_midi_event;

typedef struct tr_stream tr_stream;

/*
 * Borrows the engine. `loop` is at the device's rate and plays in place of its input; the stream
 * becomes one of its owners. The wakeup is posted when MIDI other than a clock tick has come. Both
 * may be NULL. Gives NULL when memory is short.
 */
tr_stream *tr_stream_new(tr_engine *engine, tr_audio *loop, tr_wakeup *wakeup);

/* Once the host is closed. */
void tr_stream_free(tr_stream *stream);

/* A tr_host_process that takes the stream. */
TR_REALTIME void tr_stream_process(void *context, const tr_host_cycle *cycle);

/* While it is paused, the output is silent and nothing moves on. */
void tr_stream_pause(tr_stream *stream, bool paused);

/* Both borrow, and take NULL. When they return, the callback is done with what was there before. */
void tr_stream_set_recorder(tr_stream *stream, tr_recorder *recorder);

/* An override gets each cycle in place of the engine, from when that is silent. */
void tr_stream_set_override(tr_stream *stream, tr_host_process process, void *context);

/* The time that the engine took since the call before, estimated from some of its cycles. */
double tr_stream_take_busy_s(tr_stream *stream);

bool tr_stream_is_silent(const tr_stream *stream);
bool tr_stream_next_midi(tr_stream *stream, tr_midi_event *event);

#endif
