#include "acoustics/signal/octave_bank.h"

#include "base/cpu.h"

tr_octave_bank tr_band_bank_for(tr_band_set set, size_t first, double rate_hz)
{
    tr_octave_bank bank = {0};

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_band band = tr_band_at(set, first + o * tr_band_count(set) / TR_OCTAVE_BANDS);

        if (!tr_band_fits(band, rate_hz)) {
            break;
        }

        const tr_band_filter filter = tr_band_filter_for(band, rate_hz);

        bank.gain[o] = filter.gain;
        for (size_t s = 0; s < TR_BAND_SECTIONS; ++s) {
            bank.a1[s][o] = filter.section[s].a1;
            bank.a2[s][o] = filter.section[s].a2;
        }
    }
    return bank;
}

/* Transposed direct form II, with the numerators 1 - z^-2. Kept rolled, the octaves are vectorised.
 */
__attribute__((always_inline)) static inline void
run_portable(tr_octave_bank *restrict bank, const float *samples, size_t frames, size_t block,
             size_t count, double *restrict energy, size_t stride)
{
    for (size_t b = 0; b < count; ++b) {
        double sums[TR_BANK_OUTPUTS] = {0.0};

        for (size_t i = b * block; i < (b + 1) * block; ++i) {
            const double sample = i < frames ? (double)samples[i] - bank->offset : 0.0;

#pragma GCC unroll 1
            for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
                double x = sample * bank->gain[o];

                for (size_t s = 0; s < TR_BAND_SECTIONS; ++s) {
                    const double y = x + bank->state[s][0][o];

                    bank->state[s][0][o] = bank->state[s][1][o] - bank->a1[s][o] * y;
                    bank->state[s][1][o] = -x - bank->a2[s][o] * y;
                    x = y;
                }
                sums[o] += x * x;
            }
            sums[TR_BANK_BROADBAND] += sample * sample;
        }
        for (size_t o = 0; o < TR_BANK_OUTPUTS; ++o) {
            energy[o * stride + b] += sums[o];
        }
    }
}

#if defined(__x86_64__)
__attribute__((target("avx2"))) static void run_avx2(tr_octave_bank *bank, const float *samples,
                                                     size_t frames, size_t block, size_t count,
                                                     double *energy, size_t stride)
{
    run_portable(bank, samples, frames, block, count, energy, stride);
}
#endif

void tr_octave_bank_add_blocks(tr_octave_bank *bank, const float *samples, size_t frames,
                               size_t block, size_t count, double *energy, size_t stride)
{
    const uint64_t mode = tr_denormals_flush();

    TR_WIDEST(run)(bank, samples, frames, block, count, energy, stride);
    tr_denormals_restore(mode);
}
