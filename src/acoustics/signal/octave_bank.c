#include "acoustics/signal/octave_bank.h"

#include "acoustics/signal/band_filter.h"
#include "base/cpu.h"
#include "dsp/effects/vector.h"

enum {
    VECTORS = TR_OCTAVE_BANDS / TR_LANES
};

tr_octave_bank tr_octave_bank_for(double rate_hz)
{
    tr_octave_bank bank = {0};

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        const tr_band band = tr_band_at(TR_BANDS_OCTAVE, o);

        if (2.0 * band.high_hz >= rate_hz) {
            break;
        }

        const tr_band_filter filter = tr_band_filter_for(band, rate_hz);

        bank.gain[o] = 1.0F;
        for (size_t s = 0; s < TR_BANK_SECTIONS; ++s) {
            bank.gain[o] *= (float)filter.section[s].b0;
            bank.a1[s][o] = (float)filter.section[s].a1;
            bank.a2[s][o] = (float)filter.section[s].a2;
        }
    }
    return bank;
}

void tr_octave_bank_add_energy(tr_octave_bank *bank, const float *samples, size_t frames,
                               double energy[TR_BANK_OUTPUTS])
{
    const uint64_t mode = tr_denormals_flush();
    tr_lanes state[TR_BANK_SECTIONS][2][VECTORS];
    tr_lanes sums[VECTORS] = {0};
    float broadband = 0.0F;

    memcpy(state, bank->state, sizeof(state));
    for (size_t i = 0; i < frames; ++i) {
        for (size_t v = 0; v < VECTORS; ++v) {
            tr_lanes x = samples[i] * tr_lanes_load(&bank->gain[v * TR_LANES]);

            /* Transposed direct form II. */
            for (size_t s = 0; s < TR_BANK_SECTIONS; ++s) {
                const tr_lanes y = x + state[s][0][v];

                state[s][0][v] = state[s][1][v] - tr_lanes_load(&bank->a1[s][v * TR_LANES]) * y;
                state[s][1][v] = -x - tr_lanes_load(&bank->a2[s][v * TR_LANES]) * y;
                x = y;
            }
            sums[v] += x * x;
        }
        broadband += samples[i] * samples[i];
    }
    memcpy(bank->state, state, sizeof(state));

    for (size_t o = 0; o < TR_OCTAVE_BANDS; ++o) {
        energy[o] += (double)sums[o / TR_LANES][o % TR_LANES];
    }
    energy[TR_BANK_BROADBAND] += (double)broadband;
    tr_denormals_restore(mode);
}
