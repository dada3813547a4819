#include "acoustics/sweep/passage.h"

#include "acoustics/signal/fade.h"
#include "acoustics/signal/levels.h"

#include <stdlib.h>
#include <string.h>

enum {
    FADED_PART = 20,
    NEWTON_STEPS = 4,
    PADDING = 2,
    SHORT_FRAMES = 1 << 17 /* up to here planning costs the most, and least for a power of two */
};

static const double CERTAINTY = 4.0;     /* in standard errors */
static const double LEAST_FRAMES = 0.01; /* less does no harm */

void tr_remove_end_offset(float *samples, size_t frames, size_t quiet)
{
    const float offset = (float)tr_samples_mean(samples + frames - quiet, quiet);

    for (size_t i = 0; i < frames; ++i) {
        samples[i] -= offset;
    }
}

double tr_octave_mean(const tr_octave_levels *levels, size_t octave, size_t first, size_t count)
{
    double sum = 0.0;

    for (size_t b = first; b < first + count; ++b) {
        sum += levels->energy[octave][b];
    }
    return sum / (double)count;
}

double tr_octave_floor(const tr_octave_levels *levels, size_t octave, size_t first, size_t end,
                       size_t count)
{
    double lowest = INFINITY;

    for (size_t b = first; b + count <= tr_min_size(end, levels->blocks); ++b) {
        lowest = fmin(lowest, tr_octave_mean(levels, octave, b, count));
    }
    return lowest;
}

/* A transform for at least `frames`, and a spare spectrum of zeros. The caller frees both. */
static tr_status open_transform(size_t frames, tr_fft **fft, double complex **spare,
                                tr_error *error)
{
    TR_TRY(tr_fft_new(frames > SHORT_FRAMES ? tr_fft_fast_size(frames)
                                            : tr_power_of_two(tr_max_size(frames, 2)),
                      fft, error));
    *spare = calloc((*fft)->bins, sizeof(double complex));
    if (!*spare) {
        tr_fft_free(*fft);
        return tr_fail_memory(error);
    }
    return TR_OK;
}

static double turn_of(const tr_fft *fft, size_t bin)
{
    return 2.0 * M_PI * (double)bin / (double)fft->size;
}

/* Transforms the first difference, in which rumble and hum count for little. */
static void transform(tr_fft *fft, tr_passage passage, size_t frames)
{
    const float *const samples = passage.audio->samples[passage.channel];
    const size_t fade = frames / FADED_PART;

    for (size_t i = 0; i < fft->size; ++i) {
        const ptrdiff_t at = passage.start + (ptrdiff_t)i;

        fft->samples[i] = 0.0;
        if (i < frames && at > 0 && at < (ptrdiff_t)passage.audio->frames) {
            fft->samples[i] = tr_fade_gain(i, frames, fade, fade) *
                              ((double)samples[at] - (double)samples[at - 1]);
        }
    }
    tr_fft_forward(fft);
}

/*
 * The lag of the correlation's highest point, to half a frame. Whole frames alone could miss the
 * narrow main peak of a bright sound, and settle on the cycle beside it.
 */
static double coarse_lag(tr_fft *fft, const double complex *cross)
{
    double best = -HUGE_VAL;
    double lag = 0.0;

    for (int half = 0; half < 2; ++half) {
        const double complex step = tr_phasor(0.5 * half * turn_of(fft, 1));
        double complex phasor = 1.0;

        for (size_t k = 0; k < fft->bins; ++k) {
            fft->spectrum[k] = cross[k] * phasor;
            phasor *= step;
        }
        tr_fft_inverse(fft);
        for (size_t i = 0; i < fft->size; ++i) {
            if (fft->samples[i] > best) {
                best = fft->samples[i];
                lag = (double)i + 0.5 * half - (i > fft->size / 2 ? (double)fft->size : 0.0);
            }
        }
    }
    return lag;
}

/* Newton's method on the correlation. The scatter of the bins' phases gives the standard error. */
static void refine(const tr_fft *fft, const double complex *cross, size_t bins, double padding,
                   double energy, tr_delay *delay)
{
    for (int step = 0; step < NEWTON_STEPS; ++step) {
        const double spacing = turn_of(fft, 1);
        const double complex advance = tr_phasor(spacing * delay->frames);
        double complex phasor = 1.0;
        double height = 0.0;
        double slope = 0.0;
        double bend = 0.0;
        double scatter = 0.0;

        for (size_t k = 0; k < bins; ++k) {
            const double turn = spacing * (double)k;
            const double complex rest = cross[k] * phasor;

            phasor *= advance;
            height += creal(rest);
            slope += turn * cimag(rest);
            bend += turn * turn * creal(rest);
            scatter += tr_square(turn * cimag(rest));
        }
        if (bend <= 0.0) {
            return;
        }
        delay->frames -= slope / bend;
        delay->deviation = sqrt(padding * scatter) / bend;
        delay->likeness = height / energy;
    }
}

tr_status tr_delay_between(tr_passage first, tr_passage second, size_t frames, double top_hz,
                           tr_delay *delay, tr_error *error)
{
    tr_fft *fft = NULL;
    double complex *cross = NULL;

    TR_TRY(open_transform(PADDING * frames, &fft, &cross, error));

    const size_t bins =
        (size_t)fmin(top_hz / first.audio->rate_hz * (double)fft->size, (double)fft->bins);

    transform(fft, first, frames);
    memcpy(cross, fft->spectrum, bins * sizeof(double complex));
    transform(fft, second, frames);

    const double first_energy = tr_bins_energy(cross, 0, bins);
    const double second_energy = tr_bins_energy(fft->spectrum, 0, bins);

    for (size_t k = 0; k < bins; ++k) {
        cross[k] = conj(cross[k]) * fft->spectrum[k];
    }
    *delay = (tr_delay){.frames = coarse_lag(fft, cross),
                        .deviation = INFINITY,
                        .gain_db = tr_power_to_db(second_energy) - tr_power_to_db(first_energy)};
    refine(fft, cross, bins, (double)fft->size / (double)frames, sqrt(first_energy * second_energy),
           delay);
    free(cross);
    tr_fft_free(fft);
    return TR_OK;
}

bool tr_shift_matters(double frames, double deviation)
{
    return fabs(frames) > fmax(CERTAINTY * deviation, LEAST_FRAMES);
}

tr_status tr_filter_audio(tr_audio *audio, size_t reach, tr_filter_design design,
                          const void *context, tr_error *error)
{
    tr_fft *fft = NULL;
    double complex *filter = NULL;

    TR_TRY(open_transform(audio->frames + reach, &fft, &filter, error));
    design(context, audio->rate_hz, fft);
    memcpy(filter, fft->spectrum, fft->bins * sizeof(double complex));

    for (size_t c = 0; c < audio->channels; ++c) {
        tr_fft_load(fft, audio->samples[c], audio->frames);
        tr_fft_forward(fft);
        for (size_t k = 0; k < fft->bins; ++k) {
            fft->spectrum[k] *= filter[k];
        }
        tr_fft_inverse(fft);
        for (size_t i = 0; i < audio->frames; ++i) {
            audio->samples[c][i] = (float)fft->samples[i];
        }
    }
    free(filter);
    tr_fft_free(fft);
    return TR_OK;
}

static void design_advance(const void *frames, double rate_hz, tr_fft *fft)
{
    const double complex step = tr_phasor(*(const double *)frames * turn_of(fft, 1));

    (void)rate_hz;
    fft->spectrum[0] = 1.0;
    for (size_t k = 1; k < fft->bins; ++k) {
        fft->spectrum[k] = fft->spectrum[k - 1] * step;
    }
}

tr_status tr_advance(tr_audio *audio, double frames, tr_error *error)
{
    return tr_filter_audio(audio, 0, design_advance, &frames, error);
}
