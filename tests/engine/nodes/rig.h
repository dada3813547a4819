/* Drives one node without the engine. */
#ifndef TESTS_ENGINE_NODES_RIG_H
#define TESTS_ENGINE_NODES_RIG_H

#include "base/maths.h"
#include "engine/nodes/nodes.h"
#include "support/check.h"

#define RIG_RATE_HZ 48000.0

enum {
    MOST_PARAMS = 24
};

typedef struct {
    const tr_node_type *type;
    tr_value values[MOST_PARAMS];
    tr_decay_times decay;
    double rate_hz;
    void *node;
} rig;

/* Every key at its initial value, and the node not yet made. */
rig rig_for(const tr_node_type *type);

/* Before the start this is the key's value; after it, a turn of the knob. */
void rig_set(rig *bench, const char *key, double value);
void rig_set_list(rig *bench, const char *key, double *list, size_t count);
void rig_set_decay(rig *bench, double rt_s, double edt_s);

tr_node_traits rig_traits(const rig *bench);
void rig_start(rig *bench);
void rig_stop(rig *bench);

/* Replaces `frames` frames from `start` with the node's output, in calls of `block` frames. */
void rig_run(rig *bench, tr_audio *audio, size_t start, size_t frames, size_t block);

/* Starts the node, runs all of the audio through it, and stops it. Returns `audio`. */
tr_audio *rig_render(rig *bench, tr_audio *audio);

/* Stereo at the rig's rate. The caller frees it. */
tr_audio *rig_silence(const rig *bench, double seconds);
tr_audio *rig_pulse(const rig *bench, double seconds);
tr_audio *rig_noise(const rig *bench, double seconds, double sounding_s);

/* Of both sides, between two times. */
double energy_db(const tr_audio *audio, double from_s, double to_s);

/* The T30 of both sides in the octave around `hz`. */
double octave_t30_s(const tr_audio *response, double hz);

#endif
