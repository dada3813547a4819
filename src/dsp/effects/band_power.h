/* The bands in which an effect states its power gain in closed form: half octaves from 31 Hz. */
#ifndef TR_DSP_EFFECTS_BAND_POWER_H
#define TR_DSP_EFFECTS_BAND_POWER_H

#include <tailroom/status.h>

#include <math.h>

enum {
    TR_POWER_BANDS = 20
};

/* The centre of a band. Half a band away lie its edges. */
TR_REALTIME static inline double tr_power_band_hz(double band)
{
    return 31.25 * exp2(band / 2.0);
}

/* |1 - z^-1|^2 at the centre of a band, from which a first-order filter's gain follows. */
TR_REALTIME static inline double tr_power_band_chord(double band, double rate_hz)
{
    return 2.0 - 2.0 * cos(2.0 * M_PI * fmin(tr_power_band_hz(band) / rate_hz, 0.5));
}

#endif
