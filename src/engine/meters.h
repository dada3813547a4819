/* What the audio thread reports about a stretch of time. */
#ifndef TR_ENGINE_METERS_H
#define TR_ENGINE_METERS_H

#include "base/bounds.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    float input_peak[TR_SIDES];  /* 1 is full scale */
    float output_peak[TR_SIDES]; /* before the limiter */
    bool limited;                /* the safety limiter turned the output down */
    double audio_s;              /* the length of the stretch */
    double busy_s;               /* the time that the engine took for it */
    size_t tails;                /* earlier sounds that are still ringing out */
} tr_meters;

#endif
