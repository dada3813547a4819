#include "acoustics/signal/bands.h"

#include <math.h>

static const unsigned THIRDS_HZ[TR_MAX_BANDS] = {
    50,  63,   80,   100,  125,  160,  200,  250,  315,  400,  500,  630,
    800, 1000, 1250, 1600, 2000, 2500, 3150, 4000, 5000, 6300, 8000, 10000,
};

static const double LOWEST_BAND_NUMBER = 17.0; /* band n is centred on 10^(n/10) Hz */

size_t tr_band_count(tr_band_set set)
{
    return set == TR_BANDS_OCTAVE ? TR_OCTAVE_BANDS : TR_MAX_BANDS;
}

tr_band tr_band_at(tr_band_set set, size_t index)
{
    const size_t third = set == TR_BANDS_OCTAVE ? 3 * index + 1 : index;
    const double half_width = set == TR_BANDS_OCTAVE ? 1.5 : 0.5;
    const double number = LOWEST_BAND_NUMBER + (double)third;

    return (tr_band){
        .nominal_hz = THIRDS_HZ[third],
        .low_hz = pow(10.0, (number - half_width) / 10.0),
        .high_hz = pow(10.0, (number + half_width) / 10.0),
    };
}
