#include "acoustics/playback/loudness.h"

#include "base/cpu.h"
#include "base/maths.h"

/*
 * The pink-noise power that a filter passes is the energy of its response after a pinking filter.
 * That is a row of first-order sections: a low cut, poles and zeros in turn an octave apart for
 * -3 dB an octave, and a high cut.
 */
static const struct {
    double zero_hz;
    double pole_hz;
} CORNERS[] = {
    {0, 60}, {0, 60}, {180, 90}, {720, 360}, {2880, 1440}, {INFINITY, 5000}, {INFINITY, 10000},
};

static const double RING_S = 0.05;         /* of the pinking filter itself */
static const double HIGHEST_CORNER = 0.45; /* of the rate: the bilinear transform ends at half */

typedef struct {
    double b1;
    double a1;
    double state;
} section;

/* (s + zero) / (s + pole) by the bilinear transform. The gain does not matter. */
static section section_for(double zero_hz, double pole_hz, double rate_hz)
{
    const double pole = tan(M_PI * fmin(pole_hz / rate_hz, HIGHEST_CORNER));
    const double zero = tan(M_PI * fmin(zero_hz / rate_hz, HIGHEST_CORNER));

    return (section){
        .b1 = isinf(zero_hz) ? 1.0 : (zero - 1.0) / (zero + 1.0),
        .a1 = (pole - 1.0) / (pole + 1.0),
    };
}

/* Of the sum of `first` and `second`, which may be NULL. */
static double pinked_energy(const float *first, const float *second, size_t frames, double rate_hz)
{
    section sections[TR_COUNT(CORNERS)];
    const size_t length = frames + tr_frames(RING_S, rate_hz);
    double energy = 0.0;

    for (size_t k = 0; k < TR_COUNT(CORNERS); ++k) {
        sections[k] = section_for(CORNERS[k].zero_hz, CORNERS[k].pole_hz, rate_hz);
    }
    for (size_t i = 0; i < length; ++i) {
        double x = i < frames ? (double)first[i] + (second ? (double)second[i] : 0.0) : 0.0;

        for (size_t k = 0; k < TR_COUNT(CORNERS); ++k) {
            const double y = x + sections[k].state;

            sections[k].state = sections[k].b1 * x - sections[k].a1 * y;
            x = y;
        }
        energy += x * x;
    }
    return energy;
}

double tr_pink_gain(const tr_audio *response)
{
    const float unit_pulse = 1.0F;
    const size_t sides = tr_min_size(response->channels, TR_SIDES);
    const uint64_t mode = tr_denormals_flush();
    const double wire = pinked_energy(&unit_pulse, NULL, 1, response->rate_hz);
    double energy = 0.0;

    for (size_t side = 0; side < sides; ++side) {
        const float *const from_right =
            response->channels > TR_SIDES ? response->samples[TR_SIDES + side] : NULL;

        energy +=
            pinked_energy(response->samples[side], from_right, response->frames, response->rate_hz);
    }
    tr_denormals_restore(mode);
    return sqrt(energy / (double)sides / wire);
}

double tr_pink_weight(double hz, double rate_hz)
{
    const double cosine = cos(2.0 * M_PI * hz / rate_hz);
    double weight = hz < rate_hz / 2.0 ? hz : 0.0;

    for (size_t k = 0; k < TR_COUNT(CORNERS); ++k) {
        const section one = section_for(CORNERS[k].zero_hz, CORNERS[k].pole_hz, rate_hz);

        weight *=
            (1.0 + one.b1 * (one.b1 + 2.0 * cosine)) / (1.0 + one.a1 * (one.a1 + 2.0 * cosine));
    }
    return weight;
}
