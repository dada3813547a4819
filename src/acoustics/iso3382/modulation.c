/*
 * The modulation transfer function is the Fourier transform of the squared response (Schroeder,
 * 1981), here with the noise taken off and the hidden tail added, as for the decay curve.
 */
#include "acoustics/iso3382/modulation.h"

#include "acoustics/iso3382/schroeder.h"
#include "base/maths.h"

#include <complex.h>

static const double MODULATIONS_HZ[TR_MODULATIONS] = {0.63, 0.8, 1.0, 1.25, 1.6, 2.0,  2.5,
                                                      3.15, 4.0, 5.0, 6.3,  8.0, 10.0, 12.5};
static const double STEP_S = 0.001;
static const double NEGLIGIBLE_SHARE = 1e-7;

static void measure_transfer(const tr_noise_floor *floor, const tr_energy *energy,
                             double transfer[TR_MODULATIONS])
{
    const size_t step = tr_frames(STEP_S, energy->rate_hz);
    const double total = tr_noise_floor_remaining(floor, energy, 0);
    double complex exponent[TR_MODULATIONS]; /* for one frame */
    double complex turn[TR_MODULATIONS];
    double complex phasor[TR_MODULATIONS];
    double complex sum[TR_MODULATIONS] = {0.0};
    double remaining = total;

    for (size_t m = 0; m < TR_MODULATIONS; ++m) {
        exponent[m] = (double complex)I * (2.0 * M_PI * MODULATIONS_HZ[m] / energy->rate_hz);
        turn[m] = cexp(-exponent[m] * (double)step);
        phasor[m] = csqrt(turn[m]);
    }
    for (size_t frame = 0; frame < floor->end && remaining > NEGLIGIBLE_SHARE * total;
         frame += step) {
        const double later = tr_noise_floor_remaining(floor, energy, frame + step);

        for (size_t m = 0; m < TR_MODULATIONS; ++m) {
            sum[m] += (remaining - later) * phasor[m];
            phasor[m] *= turn[m];
        }
        remaining = later;
    }
    for (size_t m = 0; m < TR_MODULATIONS; ++m) {
        /* What remains is an exponential, whose transform has a closed form. */
        const double complex tail =
            remaining * phasor[m] * floor->fall / (floor->fall + exponent[m]);

        transfer[m] = fmin(cabs(sum[m] + tail) / total, 1.0);
    }
}

/* The energy that stands above the noise after the decay has met it, over that of the decay. */
static double share_left_out(const tr_noise_floor *floor, const tr_energy *energy)
{
    double most = 0.0;

    for (size_t to = floor->end; to <= energy->frames; to = tr_schroeder_next_frame(to)) {
        most = fmax(most, tr_energy_between(energy, floor->end, to) -
                              2.0 * floor->noise * (double)(to - floor->end));
    }
    return most / tr_noise_floor_remaining(floor, energy, 0);
}

tr_modulation tr_modulation_of(const tr_noise_floor *floor, const tr_energy *energy)
{
    tr_modulation modulation = {.measured = true, .left_out = share_left_out(floor, energy)};

    measure_transfer(floor, energy, modulation.transfer);
    return modulation;
}
