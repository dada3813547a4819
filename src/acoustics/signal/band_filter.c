#include "acoustics/signal/band_filter.h"

#include "base/cpu.h"
#include "base/maths.h"

#include <complex.h>

enum {
    BAND_SECTIONS = 3
};

/* The usual limits of hearing. */
static const double LOWEST_AUDIBLE_HZ = 20.0;
static const double HIGHEST_AUDIBLE_HZ = 20000.0;
static const double ONSET_DOUBT_S = 0.001; /* by which a band blurs the onset */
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
                    resonator(pole - split, width)},
        .is_band_pass = true,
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
    double sums[4] = {0.0}; /* independent, so that they run in parallel */
    size_t i = first;

    for (; i + TR_COUNT(sums) <= frames; i += TR_COUNT(sums)) {
        for (size_t k = 0; k < TR_COUNT(sums); ++k) {
            sums[k] += (double)samples[i + k];
        }
    }
    for (; i < frames; ++i) {
        sums[0] += (double)samples[i];
    }
    return (sums[0] + sums[1] + sums[2] + sums[3]) / (double)(frames - first);
}

/* The last two values of a section's input, which is also the output of the one before it. */
typedef struct {
    double last;
    double earlier;
} delay_pair;

/* Direct form I. A band-pass has the numerators b0 (1 - z^-2), whose gains are left out. */
static inline double step(const tr_band_filter *filter, bool is_band_pass, delay_pair *past,
                          double x)
{
    const size_t sections = is_band_pass ? BAND_SECTIONS : TR_FILTER_SECTIONS;

    for (size_t s = 0; s < sections; ++s) {
        const tr_filter_section *const section = &filter->section[s];
        const double zeros = is_band_pass ? x - past[s].earlier
                                          : section->b0 * x + section->b1 * past[s].last +
                                                section->b2 * past[s].earlier;

        past[s] = (delay_pair){x, past[s].last};
        x = zeros - section->a2 * past[s + 1].earlier - section->a1 * past[s + 1].last;
    }
    past[sections] = (delay_pair){x, past[sections].last};
    return x;
}

/* What `step` leaves out of a band-pass. */
static inline double gain_of(const tr_band_filter *filter)
{
    return filter->section[0].b0 * filter->section[1].b0 * filter->section[2].b0;
}

void tr_band_filter_run(const tr_band_filter *filter, float *samples, size_t frames)
{
    const uint64_t mode = tr_denormals_flush();
    delay_pair past[TR_FILTER_SECTIONS + 1] = {{0.0, 0.0}};

    for (size_t i = 0; i < frames; ++i) {
        const double x = (double)samples[i];

        samples[i] = (float)(filter->is_band_pass ? gain_of(filter) * step(filter, true, past, x)
                                                  : step(filter, false, past, x));
    }
    tr_denormals_restore(mode);
}

/* Inlined for each kind of filter and block, so that the state stays in registers. */
__attribute__((always_inline)) static inline void
add_power(const tr_band_filter *filter, bool is_band_pass, const float *samples, size_t frames,
          size_t skip, double *power, size_t count, size_t block)
{
    const uint64_t mode = tr_denormals_flush();
    const tr_band_filter local = *filter;
    const double offset = offset_of(samples, frames);
    const double scale = (is_band_pass ? tr_square(gain_of(&local)) : 1.0) / (double)block;
    delay_pair past[TR_FILTER_SECTIONS + 1] = {{0.0, 0.0}};
    size_t filled = 0;

    for (size_t i = 0; i < skip + count * block; ++i) {
        const double x = i < frames ? (double)samples[i] - offset : 0.0;
        const double y = step(&local, is_band_pass, past, x);

        if (i >= skip) {
            *power += scale * y * y;
            if (++filled == block) {
                filled = 0;
                ++power;
            }
        }
    }
    tr_denormals_restore(mode);
}

void tr_band_filter_add_power(const tr_band_filter *filter, const float *samples, size_t frames,
                              size_t skip, double *power, size_t count)
{
    if (filter->is_band_pass) {
        add_power(filter, true, samples, frames, skip, power, count, 1);
    } else {
        add_power(filter, false, samples, frames, skip, power, count, 1);
    }
}

void tr_band_filter_add_blocks(const tr_band_filter *filter, const float *samples, size_t skip,
                               double *power, size_t count, size_t block)
{
    add_power(filter, true, samples, skip + count * block, skip, power, count, block);
}
