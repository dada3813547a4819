/* A patch's nodes, built, wired and levelled. Those in line play at their own gains, and the
 * wet ones are levelled against what comes out of the line. */
#ifndef TR_ENGINE_GRAPH_H
#define TR_ENGINE_GRAPH_H

#include "dsp/gain.h"
#include "engine/build.h"
#include "engine/events.h"

typedef struct tr_graph tr_graph;

/* The gains of a graph's output and of the dry signal, for the preset's mix and trim. */
typedef struct {
    double wet;
    double dry;
    double direct; /* of the dry signal through the graph itself, such as an echo's blend */
} tr_mix;

/* Any thread but the audio thread. */

/* The nodes have been prepared. `controls` is shared, and NULL for values that never change. */
tr_status tr_graph_new(const tr_build *build, tr_controls *controls, tr_graph **graph,
                       tr_error *error);
void tr_graph_free(tr_graph *graph);

/* These two may be called while it runs. The first takes each node's `prepare` step again. */
tr_status tr_graph_prepare(const tr_graph *graph, tr_build *build, tr_error *error);
void tr_graph_collect(const tr_graph *graph);

/* The audio thread, with denormals flushed. */

/* Two sides that are one buffer are read once. */
TR_REALTIME static inline float tr_stereo_peak(const float *const sides[TR_SIDES], size_t frames)
{
    const float left = tr_peak(sides[0], frames);

    return sides[0] == sides[1] ? left : fmaxf(left, tr_peak(sides[1], frames));
}

/* Sets one of its controls, within its range. False if there is none, or it needs a new graph. */
TR_REALTIME bool tr_graph_set(const tr_graph *graph, tr_param_id id, double value);

/* Glides to what the controls hold now; while it is new, cleared or asleep, it jumps. */
TR_REALTIME const tr_mix *tr_graph_follow(tr_graph *graph);

/* Each node inherits from the one in its place in the graph before, if that is of its type. */
TR_REALTIME void tr_graph_inherit(const tr_graph *graph, const tr_graph *before);

/* Turns its holds off, so that it can ring out. */
TR_REALTIME void tr_graph_release(tr_graph *graph);

/* Forgets a part of the sound that it holds. Call it, and not run, until it returns true. */
TR_REALTIME bool tr_graph_clear_step(tr_graph *graph);

/* The gain of the plain graph, as its nodes state it. */
TR_REALTIME double tr_graph_stated_gain(const tr_graph *graph);

/* It has no node, and so passes its input. */
TR_REALTIME bool tr_graph_is_empty(const tr_graph *graph);

/*
 * 1 to TR_MAX_BLOCK frames. The buffers that it returns hold until its next run. While its input is
 * zeros and its tail has died away, it sleeps, and returns NULL for silence.
 */
TR_REALTIME const float *const *tr_graph_run(tr_graph *graph, const float *const in[TR_SIDES],
                                             size_t frames);

/* After a run that gave sound: the dry sound less the input, or NULL where the two are the same. */
TR_REALTIME const float *const *tr_graph_inline_change(const tr_graph *graph);

#endif
