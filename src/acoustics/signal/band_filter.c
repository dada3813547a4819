#include "acoustics/signal/band_filter.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/thresholds.h"
#include "base/cpu.h"
#include "base/maths.h"

static const double HIGHEST_EDGE = 0.499; /* of the rate: the bilinear transform ends at half */

static double prewarp(double hz, double rate_hz)
{
    return tan(M_PI * fmin(hz / rate_hz, HIGHEST_EDGE));
}

/* The bilinear transform of (n2 s^2 + n1 s + n0) / (s^2 + d1 s + d0). */
static void add_section(tr_band_filter *filter, double n2, double n1, double n0, double d1,
                        double d0)
{
    const double b0 = n2 + n1 + n0;
    const double a0 = 1.0 + d1 + d0;

    filter->gain *= b0 / a0;
    filter->section[filter->sections++] = (tr_filter_section){
        2.0 * (n0 - n2) / b0, (n2 - n1 + n0) / b0, 2.0 * (d0 - 1.0) / a0, (1.0 - d1 + d0) / a0};
}

tr_band_filter tr_band_filter_for(tr_band band, double rate_hz)
{
    const double low = prewarp(band.low_hz, rate_hz);
    const double high = prewarp(band.high_hz, rate_hz);
    const double width = high - low;
    const double group_delay_s = 2.0 / (M_PI * (band.high_hz - band.low_hz));
    tr_band_filter filter = {.gain = 1.0, .delay_s = fmax(group_delay_s - TR_RISE_S, 0.0)};

    /* The low-pass to band-pass transform splits the prototype's complex pole in two. */
    const double complex pole = 0.5 * width * cpow(-1.0, 2.0 / 3.0);
    const double complex split = csqrt(pole * pole - low * high);

    add_section(&filter, 0.0, width, 0.0, width, low * high);
    add_section(&filter, 0.0, width, 0.0, -2.0 * creal(pole + split), tr_bin_power(pole + split));
    add_section(&filter, 0.0, width, 0.0, -2.0 * creal(pole - split), tr_bin_power(pole - split));
    return filter;
}

tr_band_filter tr_band_filter_audible(double rate_hz)
{
    const double low = prewarp(TR_LOWEST_AUDIBLE_HZ, rate_hz);
    const double high = prewarp(TR_HIGHEST_AUDIBLE_HZ, rate_hz);
    tr_band_filter filter = {.gain = 1.0};

    for (size_t i = 0; i < 2; ++i) {
        const double damping = 2.0 * cos(M_PI * (double)(2 * i + 1) / 8.0);

        add_section(&filter, 1.0, 0.0, 0.0, damping * low, low * low);
        if (rate_hz > 2.0 * TR_HIGHEST_AUDIBLE_HZ) {
            add_section(&filter, 0.0, 0.0, high * high, damping * high, high * high);
        }
    }
    return filter;
}

/*
 * Direct form I. `past` holds the last two inputs of each section, and then the last two outputs.
 * The fixed bound lets them stay in registers.
 */
static inline double step(const tr_band_filter *filter, double past[TR_MOST_SECTIONS + 1][2],
                          double x)
{
    for (size_t s = 0; s <= TR_MOST_SECTIONS; ++s) {
        const double last = past[s][0];
        const double earlier = past[s][1];

        past[s][1] = last;
        past[s][0] = x;
        if (s == TR_MOST_SECTIONS || s == filter->sections) {
            break;
        }

        const tr_filter_section *const section = &filter->section[s];

        x += section->b1 * last + section->b2 * earlier - section->a2 * past[s + 1][1];
        x -= section->a1 * past[s + 1][0];
    }
    return filter->gain * x;
}

void tr_band_filter_run(const tr_band_filter *filter, float *samples, size_t frames)
{
    const uint64_t mode = tr_denormals_flush();
    double past[TR_MOST_SECTIONS + 1][2] = {{0.0}};

    for (size_t i = 0; i < frames; ++i) {
        samples[i] = (float)step(filter, past, (double)samples[i]);
    }
    tr_denormals_restore(mode);
}

static void add_power(const tr_band_filter *filter, const float *samples, size_t frames,
                      size_t skip, double *restrict power, size_t count, size_t block)
{
    const uint64_t mode = tr_denormals_flush();
    const double offset = tr_offset_of(samples, frames);
    const double share = 1.0 / (double)block;
    double past[TR_MOST_SECTIONS + 1][2] = {{0.0}};

    for (size_t i = 0, next = skip + block; i < skip + count * block; ++i) {
        const double y = step(filter, past, i < frames ? (double)samples[i] - offset : 0.0);

        if (i == next) {
            next += block;
            ++power;
        }
        *power += i < skip ? 0.0 : share * y * y;
    }
    tr_denormals_restore(mode);
}

void tr_band_filter_add_power(const tr_band_filter *filter, const float *samples, size_t frames,
                              size_t skip, double *power, size_t count)
{
    add_power(filter, samples, frames, skip, power, count, 1);
}

void tr_band_filter_add_blocks(const tr_band_filter *filter, const float *samples, size_t skip,
                               double *power, size_t count, size_t block)
{
    add_power(filter, samples, skip + count * block, skip, power, count, block);
}
