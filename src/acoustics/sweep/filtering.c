#include "acoustics/sweep/filtering.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

/* Up to here planning costs more than transforming, and least for a power of two. */
static const size_t SHORT_FRAMES = 1 << 17;

tr_status tr_filter_audio(tr_audio *audio, size_t reach, tr_filter_design design,
                          const void *context, tr_error *error)
{
    const size_t least = audio->frames + reach;
    const size_t size =
        least > SHORT_FRAMES ? tr_fft_fast_size(least) : tr_power_of_two(tr_max_size(least, 2));
    tr_fft *fft = NULL;

    TR_TRY(tr_fft_new(size, &fft, error));

    double complex *const filter = calloc(fft->bins, sizeof(double complex));

    if (!filter) {
        tr_fft_free(fft);
        return tr_fail_memory(error);
    }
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
