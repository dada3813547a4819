/*
 * Gain staging in closed form. Each signal in a graph is kept at the level of the input, and its
 * true size is carried beside it as a scale. A turn then changes only the weights where signals
 * meet: the level stays, and so does what is ringing. The transfer function is that of the plain
 * graph, times one gain.
 */
#ifndef TR_ENGINE_LEVELS_H
#define TR_ENGINE_LEVELS_H

#include "engine/node.h"

/* A signal, for pink noise. Its true amplitude is `scale` times the one in the graph. */
typedef struct {
    double scale;
    double spectrum[TR_POWER_BANDS]; /* its power in the graph, which adds up to about 1 */
    double direct; /* the amplitude of the dry signal in it, as it is in the graph */
} tr_level;

/* The gains around one node. Each source is first weighted by its scale over that of the sum. */
typedef struct {
    double send;    /* on the sum, which the node then reads */
    double own;     /* on the node's output, */
    double divisor; /*   which is divided by this */
    double through; /* on what the node reads */
} tr_staging;

tr_level tr_level_of_input(double rate_hz);

/* Adds a signal that is uncorrelated with `sum`, which starts as zeros. */
TR_REALTIME void tr_level_add(tr_level *sum, const tr_level *more);

/* Takes `level` from a node's input to its output. `gain_db` and `bypassed` are the node's. */
TR_REALTIME tr_staging tr_level_pass(tr_level *level, const tr_node_gain *gain, double gain_db,
                                     bool bypassed);

/* The true amplitude gain from the input. */
TR_REALTIME double tr_level_gain(const tr_level *level);

/* The gain that undoes `gain`, as far as the limit on boosting allows. */
TR_REALTIME double tr_level_make_up(double gain);

#endif
