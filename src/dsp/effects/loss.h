/* What a feedback loop must lose on each trip to decay in a given time. */
#ifndef TR_DSP_EFFECTS_LOSS_H
#define TR_DSP_EFFECTS_LOSS_H

#include <tailroom/status.h>

#include <stdbool.h>
#include <stddef.h>

/* A low-pass with its corner here is off. */
#define TR_OPEN_HZ 20000.0

/* gain (1 - pole) / (1 - pole z^-1) */
typedef struct {
    double gain;
    double pole;
} tr_loss;

/* 10^(-3 delay / RT) */
TR_REALTIME double tr_decay_gain(double delay_s, double rt_s);

/* How long a loop takes to glide to a new loss: longer into a freeze, or the cut would be frozen
 * too. */
TR_REALTIME size_t tr_loss_glide_frames(bool frozen, double rt_s, double rate_hz);

/* The RT of a loop whose gain is less than 1 in size. */
TR_REALTIME double tr_decay_time_s(double delay_s, double gain);

/* The same at 0 Hz, where a damped loop rings longest. */
double tr_loss_ring_s(tr_loss loss, double delay_s, double rate_hz);

/* The pole whose loss below the corner is that of an analogue low-pass, at any rate. */
TR_REALTIME double tr_damping_pole(double corner_hz, double rate_hz);

/* The pole of the low-pass that passes `gain` at `hz`. */
TR_REALTIME double tr_pole_passing(double gain, double hz, double rate_hz);

/* The gain of (1 - zero z^-1) / (1 - pole z^-1) in the 500 Hz and 1 kHz octaves, which set RT. */
TR_REALTIME double tr_mid_gain(double zero, double pole, double rate_hz);

/*
 * A low-pass, and the gain that makes the loop pass `mid_gain` in those octaves. The pole is eased
 * where it would take more than a third of the loss, so no frequency rings over 1.5 times as long.
 */
TR_REALTIME tr_loss tr_damped_loss(double mid_gain, double pole, double rate_hz);

/* The power gain where |1 - z^-1|^2 is `chord`. */
TR_REALTIME static inline double tr_loss_power(tr_loss loss, double chord)
{
    const double open = (1.0 - loss.pole) * (1.0 - loss.pole);

    return loss.gain * loss.gain * open / (open + loss.pole * chord);
}

/* The power gain of a loop that keeps `kept` of its power on each trip: 1 / (1 - g^2). */
TR_REALTIME static inline double tr_loop_power(double kept)
{
    const double least_loss = 1e-6;

    return 1.0 / (1.0 - kept > least_loss ? 1.0 - kept : least_loss);
}

#endif
