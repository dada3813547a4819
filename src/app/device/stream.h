/* The live callback, and all that it touches. Calls are for the main thread unless marked. */
#ifndef TR_APP_DEVICE_STREAM_H
#define TR_APP_DEVICE_STREAM_H

#include "app/device/recorder.h"
#include "app/device/wakeup.h"
#include "engine/engine.h"
#include "host/host.h"

typedef struct {
    tr_midi_message message;
    double time_s; /* on tr_monotonic_s */
} tr_midi_event;

typedef struct tr_stream tr_stream;

/*
 * Borrows the engine. `loop` is at the device's rate and plays in place of its input; the stream
 * becomes one of its owners. It may be NULL. Gives NULL when memory is short.
 */
tr_stream *tr_stream_new(tr_engine *engine, tr_audio *loop);

/* Before the callback runs. It posts the wakeup when MIDI other than a clock tick has come. */
void tr_stream_set_wakeup(tr_stream *stream, tr_wakeup *wakeup);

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
