/* Writes the stereo output to a file. The audio thread only copies into a ring. */
#ifndef TR_APP_DEVICE_RECORDER_H
#define TR_APP_DEVICE_RECORDER_H

#include "base/bounds.h"
#include "files/audio/writer.h"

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

#endif
