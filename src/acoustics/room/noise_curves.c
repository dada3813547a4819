#include "acoustics/room/noise_curves.h"

#include "base/maths.h"

void tr_nc_curve(double rating, double levels_db[TR_STI_OCTAVES])
{
    static const double curves_db[][TR_STI_OCTAVES] = {
        {36, 29, 22, 17, 14, 12, 11}, {40, 33, 26, 22, 19, 17, 16}, {44, 37, 31, 27, 24, 22, 21},
        {48, 41, 35, 31, 29, 28, 27}, {52, 45, 40, 36, 34, 33, 32}, {56, 50, 45, 41, 39, 38, 37},
        {60, 54, 49, 46, 44, 43, 42}, {64, 58, 54, 51, 49, 48, 47}, {67, 62, 58, 56, 54, 53, 52},
        {71, 67, 63, 61, 59, 58, 57}, {75, 71, 68, 66, 64, 63, 62}, {79, 75, 72, 71, 70, 69, 68},
    };
    const double place = (rating - TR_LOWEST_NOISE_RATING) / 5.0;
    const size_t below = tr_min_size((size_t)place, TR_COUNT(curves_db) - 2);

    for (size_t k = 0; k < TR_STI_OCTAVES; ++k) {
        levels_db[k] = curves_db[below][k] +
                       (place - (double)below) * (curves_db[below + 1][k] - curves_db[below][k]);
    }
}

void tr_nr_curve(double rating, double levels_db[TR_STI_OCTAVES])
{
    static const double offsets_db[TR_STI_OCTAVES] = {22.0, 12.0, 4.8, 0.0, -3.5, -6.1, -8.0};
    static const double slopes[TR_STI_OCTAVES] = {0.87, 0.93, 0.974, 1.0, 1.015, 1.025, 1.03};

    for (size_t k = 0; k < TR_STI_OCTAVES; ++k) {
        levels_db[k] = offsets_db[k] + slopes[k] * rating;
    }
}
