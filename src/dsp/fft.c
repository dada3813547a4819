#include "dsp/fft.h"

#include "base/maths.h"

#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

/*
 * The planner belongs to the whole process, so only FFTW's own lock also guards against a host that
 * plans. It is switched on when the library is loaded, before either side can be in the planner.
 */
__attribute__((constructor)) static void make_planners_thread_safe(void)
{
    fftw_make_planner_thread_safe();
    fftwf_make_planner_thread_safe();
}

size_t tr_fft_fast_size(size_t frames)
{
    size_t best = tr_power_of_two(tr_max_size(frames, 2));

    for (size_t fives = 2; fives < best; fives *= 5) {
        for (size_t threes = fives; threes < best; threes *= 3) {
            size_t size = threes;

            while (size < frames) {
                size *= 2;
            }
            best = tr_min_size(best, size);
        }
    }
    return best;
}

tr_status tr_fft_new(size_t size, tr_fft **fft, tr_error *error)
{
    tr_fft *const made = calloc(1, sizeof(tr_fft));

    *fft = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->size = size;
    made->bins = size / 2 + 1;
    made->samples = fftw_alloc_real(size);
    made->spectrum = fftw_alloc_complex(made->bins);
    if (!made->samples || !made->spectrum) {
        tr_fft_free(made);
        return tr_fail_memory(error);
    }
    memset(made->samples, 0, size * sizeof(double));
    memset(made->spectrum, 0, made->bins * sizeof(double complex));

    *fft = made;
    return TR_OK;
}

void tr_fft_free(tr_fft *fft)
{
    if (fft) {
        fftw_destroy_plan(fft->forward);
        fftw_destroy_plan(fft->inverse);
        fftw_free(fft->samples);
        fftw_free(fft->spectrum);
        free(fft);
    }
}

void tr_fft_load(tr_fft *fft, const float *samples, size_t frames)
{
    for (size_t i = 0; i < fft->size; ++i) {
        fft->samples[i] = i < frames ? (double)samples[i] : 0.0;
    }
}

/* Each plan is made on first use: FFTW_ESTIMATE leaves the buffers alone, and cannot fail. */
void tr_fft_forward(tr_fft *fft)
{
    if (!fft->forward) {
        fft->forward =
            fftw_plan_dft_r2c_1d((int)fft->size, fft->samples, fft->spectrum, FFTW_ESTIMATE);
    }
    fftw_execute(fft->forward);
}

void tr_fft_inverse(tr_fft *fft)
{
    const double scale = 1.0 / (double)fft->size;

    if (!fft->inverse) {
        fft->inverse =
            fftw_plan_dft_c2r_1d((int)fft->size, fft->spectrum, fft->samples, FFTW_ESTIMATE);
    }
    fftw_execute(fft->inverse);
    for (size_t i = 0; i < fft->size; ++i) {
        fft->samples[i] *= scale;
    }
}
