#include "dsp/effects/loss.h"

#include "base/maths.h"
#include "dsp/glide.h"

/* A band's T30 leans to its slower edge, which for a damped loop is a little below its centre. */
static const double MID_HZ[] = {480.0, 930.0};
static const double MOST_DAMPING_SHARE = 1.0 / 3.0;

/* Where loss varies across the bands, their slow parts gain more time than the fast ones lose. */
static const double SPREAD_LOSS = 1.2;

double tr_decay_gain(double delay_s, double rt_s)
{
    return pow(10.0, -3.0 * delay_s / rt_s);
}

/* A tail falls by 2.5 dB meanwhile, and a quarter of a second lets little of the next note in. */
size_t tr_loss_glide_frames(bool frozen, double rt_s, double rate_hz)
{
    return tr_frames(frozen ? tr_clamp(rt_s / 12.0, TR_GLIDE_S, 0.25) : TR_GLIDE_S, rate_hz);
}

double tr_decay_time_s(double delay_s, double gain)
{
    return gain == 0.0 ? 0.0 : -3.0 * delay_s / log10(fabs(gain));
}

double tr_loss_ring_s(tr_loss loss, double delay_s, double rate_hz)
{
    const double lag_s = loss.pole / (1.0 - loss.pole) / rate_hz;

    return tr_decay_time_s(delay_s + lag_s, loss.gain) + tr_decay_time_s(1.0 / rate_hz, loss.pole);
}

/* Solves (1 - p)^2 / p = turn^2. */
static double pole_at(double turn)
{
    return tr_square(2.0 / (sqrt(turn * turn + 4.0) + turn));
}

double tr_damping_pole(double corner_hz, double rate_hz)
{
    return corner_hz >= TR_OPEN_HZ ? 0.0 : pole_at(2.0 * M_PI * corner_hz / rate_hz);
}

double tr_pole_passing(double gain, double hz, double rate_hz)
{
    const double chord = 2.0 * sin(M_PI * fmin(hz / rate_hz, 0.5));

    return gain >= 1.0 ? 0.0 : pole_at(chord * gain / sqrt(1.0 - gain * gain));
}

static double gain_at(double zero, double pole, double hz, double rate_hz)
{
    const double chord = tr_square(2.0 * sin(M_PI * hz / rate_hz));

    return sqrt((tr_square(1.0 - zero) + zero * chord) / (tr_square(1.0 - pole) + pole * chord));
}

double tr_mid_gain(double zero, double pole, double rate_hz)
{
    return sqrt(gain_at(zero, pole, MID_HZ[0], rate_hz) * gain_at(zero, pole, MID_HZ[1], rate_hz));
}

tr_loss tr_damped_loss(double mid_gain, double pole, double rate_hz)
{
    const double most_power = pow(mid_gain, -2.0 * MOST_DAMPING_SHARE);

    if (pole == 0.0 || most_power <= 1.0) {
        return (tr_loss){mid_gain, 0.0};
    }

    const double mid_turn = 2.0 * M_PI * hypot(MID_HZ[0], MID_HZ[1]) * M_SQRT1_2 / rate_hz;
    const double eased = fmin(pole, pole_at(mid_turn / sqrt(most_power - 1.0)));
    const double lower = (1.0 - eased) * gain_at(0.0, eased, MID_HZ[0], rate_hz);
    const double upper = (1.0 - eased) * gain_at(0.0, eased, MID_HZ[1], rate_hz);
    const double spread = 0.5 * log(upper / lower) / log(mid_gain);
    const double wanted = pow(mid_gain, 1.0 + SPREAD_LOSS * spread * spread);

    return (tr_loss){wanted / sqrt(lower * upper), eased};
}
