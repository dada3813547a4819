#include "acoustics/decay/band_filter.h"

#include "base/cpu.h"
#include "base/maths.h"

#include <complex.h>

static const double LOWEST_AUDIBLE_HZ = 20.0;
static const double HIGHEST_AUDIBLE_HZ = 20000.0;
static const double ONSET_DOUBT_S = 0.001;
static const tr_filter_section WIRE = {.b0 = 1.0};

static double prewarp(double hz, double rate_hz)
{
    return tan(M_PI * hz / rate_hz);
}

/* The bilinear transform of (n2 s^2 + n1 s + n0) / (s^2 + d1 s + d0). */
static tr_filter_section bilinear(double n2, double n1, double n0, double d1, double d0)
{
    const double a0 = 1.0 + d1 + d0;

    return (tr_filter_section){
        .b0 = (n2 + n1 + n0) / a0,
        .b1 = 2.0 * (n0 - n2) / a0,
        .b2 = (n2 - n1 + n0) / a0,
        .a1 = 2.0 * (d0 - 1.0) / a0,
        .a2 = (1.0 - d1 + d0) / a0,
    };
}

static tr_filter_section resonator(double complex pole, double width)
{
    return bilinear(0.0, width, 0.0, -2.0 * creal(pole), tr_square(cabs(pole)));
}

tr_band_filter tr_band_filter_for(tr_band band, double rate_hz)
{
    const double low = prewarp(band.low_hz, rate_hz);
    const double high = prewarp(band.high_hz, rate_hz);
    const double width = high - low;

    /* The low-pass to band-pass transform splits the prototype's complex pole in two. */
    const double complex pole = 0.5 * width * cpow(-1.0, 2.0 / 3.0);
    const double complex split = csqrt(pole * pole - low * high);

    return (tr_band_filter){
        .section = {bilinear(0.0, width, 0.0, width, low * high), resonator(pole + split, width),
                    resonator(pole - split, width), WIRE},
        .delay_s = fmax(2.0 / (M_PI * (band.high_hz - band.low_hz)) - ONSET_DOUBT_S, 0.0),
    };
}

tr_band_filter tr_band_filter_audible(double rate_hz)
{
    const double low = prewarp(LOWEST_AUDIBLE_HZ, rate_hz);
    const double high = prewarp(HIGHEST_AUDIBLE_HZ, rate_hz);
    tr_band_filter filter = {.delay_s = 0.0};

    for (size_t i = 0; i < 2; ++i) {
        const double damping = 2.0 * cos(M_PI * (double)(2 * i + 1) / 8.0);

        filter.section[i] = bilinear(1.0, 0.0, 0.0, damping * low, low * low);
        filter.section[2 + i] = rate_hz > 2.0 * HIGHEST_AUDIBLE_HZ
                                    ? bilinear(0.0, 0.0, high * high, damping * high, high * high)
                                    : WIRE;
    }
    return filter;
}

/* From the later half, where the response itself has least to say. */
static double offset_of(const float *samples, size_t frames)
{
    const size_t first = frames / 2;
    double sum = 0.0;

    for (size_t i = first; i < frames; ++i) {
        sum += (double)samples[i];
    }
    return sum / (double)(frames - first);
}

void tr_band_filter_add_power(const tr_band_filter *filter, const float *samples, size_t frames,
                              size_t skip, double *power, size_t count)
{
    const uint64_t mode = tr_denormals_flush();
    const tr_band_filter local = *filter;
    const double offset = offset_of(samples, frames);
    double state[TR_FILTER_SECTIONS][2] = {{0.0}};

    for (size_t i = 0; i < skip + count; ++i) {
        double x = i < frames ? (double)samples[i] - offset : 0.0;

        /* Transposed direct form II. */
        for (size_t s = 0; s < TR_FILTER_SECTIONS; ++s) {
            const tr_filter_section *const section = &local.section[s];
            const double y = section->b0 * x + state[s][0];

            state[s][0] = section->b1 * x + state[s][1] - section->a1 * y;
            state[s][1] = section->b2 * x - section->a2 * y;
            x = y;
        }
        if (i >= skip) {
            power[i - skip] += x * x;
        }
    }
    tr_denormals_restore(mode);
}
