/* The thresholds and times that the steps of a measurement share. */
#ifndef TR_ACOUSTICS_SWEEP_MARGINS_H
#define TR_ACOUSTICS_SWEEP_MARGINS_H

#include "acoustics/signal/thresholds.h"

/* How far one power stands over another. */
#define TR_OVER_ERROR 1.5      /* two readings of one level differ less, in moving air too */
#define TR_OVER_STEADY 2.0     /* steady noise wavers less, over several blocks */
#define TR_OVER_CHANCE 4.0     /* and by less than this in one */
#define TR_DOMINANT 10.0       /* the lesser adds under 0.5 dB */
#define TR_UNMISTAKABLE 100.0  /* the highest peak of noise has 25 times its power */
#define TR_OVERWHELMING 1000.0 /* the lesser moves no figure */
#define TR_PRECISION 1e11      /* the lesser is rounding error */

/* Blocks in which a level is read. */
#define TR_BLOCK_S 0.06     /* evens out the middle octaves */
#define TR_LONG_BLOCK_S 0.1 /* evens out the bass */
#define TR_LEAST_CYCLES 4.0 /* resolve a frequency */

#define TR_FLOOR_S 0.5        /* this much noise shows that a decay has ended */
#define TR_RINGING_S 0.5      /* of a filter at 20 Hz */
#define TR_FADE_S 0.01        /* a sound that ends over this time leaves no click */
#define TR_PRE_RINGING_S 0.01 /* of a converter, ahead of the direct sound */
#define TR_EDGE_POWER 3e-3    /* of a sweep's strongest: its fade-out still counts */

#endif
