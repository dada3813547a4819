/* A slow sine and cosine, made by turning a point round the unit circle. */
#ifndef TR_DSP_EFFECTS_OSCILLATOR_H
#define TR_DSP_EFFECTS_OSCILLATOR_H

#include <tailroom/status.h>

#include <math.h>
#include <stddef.h>

typedef struct {
    double sine;
    double cosine;
    double step_sine;
    double step_cosine;
} tr_oscillator;

/* Sets its phase, and leaves its speed. It is tuned before its first step. */
TR_REALTIME static inline void tr_oscillator_start(tr_oscillator *oscillator, double cycles)
{
    oscillator->sine = sin(2.0 * M_PI * cycles);
    oscillator->cosine = cos(2.0 * M_PI * cycles);
}

TR_REALTIME static inline void tr_oscillator_tune(tr_oscillator *oscillator, double cycles_a_step)
{
    oscillator->step_sine = sin(2.0 * M_PI * cycles_a_step);
    oscillator->step_cosine = cos(2.0 * M_PI * cycles_a_step);
}

/* Rounding changes the radius by a few millionths a day. */
TR_REALTIME static inline void tr_oscillator_step(tr_oscillator *oscillator)
{
    const tr_oscillator was = *oscillator;

    oscillator->sine = was.sine * was.step_cosine + was.cosine * was.step_sine;
    oscillator->cosine = was.cosine * was.step_cosine - was.sine * was.step_sine;
}

/* As that many steps. */
TR_REALTIME static inline void tr_oscillator_skip(tr_oscillator *oscillator, size_t steps)
{
    const double step = atan2(oscillator->step_sine, oscillator->step_cosine);

    tr_oscillator_start(oscillator,
                        (atan2(oscillator->sine, oscillator->cosine) + (double)steps * step) /
                            (2.0 * M_PI));
}

#endif
