#include "acoustics/reshape/synthesis.h"

#include "acoustics/reshape/envelope.h"
#include "base/maths.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    RAMP_FRAMES = 64 /* gains are interpolated linearly over this many */
};

static const double UNHEARD_DB = -130.0; /* a band this far under the start is left out */

typedef struct {
    const tr_room_model *model;
    const tr_warp *warp;
    tr_gain_curve change; /* of the broadband envelope */
    tr_stft stft;
    double complex *spectra;
    double *shape; /* the synthesis window times the broadband attenuation */
} synthesis;

static bool is_shortened(const tr_warp *warp)
{
    return warp->early_rate > 1.0 || warp->deep_rate > 1.0;
}

/*
 * The broadband attenuation of a shortened decay. It can be too steep for one gain per hop, so it
 * is applied in the time domain, and each band's gain holds only its difference from it.
 */
static double attenuation(synthesis *state, double time)
{
    return is_shortened(state->warp) ? fmin(tr_gain_curve_at(&state->change, time), 1.0) : 1.0;
}

/* From 0 to 1: how much of the band's power is still the recording's. */
static double recorded_share(const tr_band_decay *decay, size_t stft_frame)
{
    const size_t length = tr_min_size(TR_HANDOVER_HOPS, decay->handover - 1);

    return stft_frame >= decay->handover
               ? 0.0
               : fmin((double)(decay->handover - stft_frame) / (double)length, 1.0);
}

static void shape_band(const synthesis *state, size_t stft_frame, size_t band, double common)
{
    const tr_band_grid *const grid = &state->model->grid;
    const tr_band_decay *const decay = &state->model->decays[band];
    const double hop = (double)grid->hop;
    const double level_db =
        tr_room_model_level_db(state->model, state->warp, band, (double)stft_frame * hop);
    const double power = tr_db_to_power(level_db) / common;
    const double share = recorded_share(decay, stft_frame);

    if (stft_frame < state->model->recorded_hops) {
        const double own = tr_db_to_power(tr_band_decay_level_db(decay, (double)stft_frame));
        const double gain = sqrt(share * power / (own + decay->noise + DBL_MIN));

        for (size_t c = 0; c < grid->audio->channels; ++c) {
            for (size_t k = grid->edge[band]; k < grid->edge[band + 1]; ++k) {
                state->spectra[c * state->stft.fft->bins + k] *= share > 0.0 ? gain : 0.0;
            }
        }
    }

    if (share < 1.0 && level_db > state->model->start_db + UNHEARD_DB) {
        tr_noise_tail_add(state->model->tail, stft_frame, band, sqrt((1.0 - share) * power),
                          state->spectra);
    }
}

static void shape_window(synthesis *state, size_t stft_frame)
{
    const tr_band_grid *const grid = &state->model->grid;
    const size_t ramp = tr_min_size(RAMP_FRAMES, grid->hop);
    const double start = ((double)stft_frame - 1.0) * (double)grid->hop;
    double gain = sqrt(attenuation(state, fmax(start, 0.0)));

    for (size_t i = 0; i < 2 * grid->hop; i += ramp) {
        const double next = sqrt(attenuation(state, fmax(start + (double)(i + ramp), 0.0)));
        const double step = (next - gain) / (double)ramp;

        double *restrict const shape = state->shape + i;
        const double *restrict const window = state->stft.window + i;

        for (int k = 0; k < (int)ramp; ++k) {
            shape[k] = window[k] * (gain + step * k);
        }
        gain = next;
    }
}

static void add_stft_frame(synthesis *state, size_t stft_frame, tr_audio *result)
{
    const tr_band_grid *const grid = &state->model->grid;
    tr_fft *const fft = state->stft.fft;
    const size_t centre = grid->onset + stft_frame * grid->hop;
    const size_t first = stft_frame == 0 ? grid->hop : 0;
    const size_t last = tr_min_size(fft->size, result->frames + grid->hop - centre);
    const double common = attenuation(state, (double)(stft_frame * grid->hop));

    if (stft_frame < state->model->recorded_hops) {
        tr_band_grid_transform(grid, stft_frame, &state->stft, state->spectra);
    } else {
        memset(state->spectra, 0, result->channels * fft->bins * sizeof(double complex));
    }
    for (size_t b = 0; b < grid->bands && stft_frame > 0; ++b) {
        shape_band(state, stft_frame, b, common);
    }

    if (is_shortened(state->warp)) {
        shape_window(state, stft_frame);
    }
    for (size_t c = 0; c < result->channels; ++c) {
        float *const samples = result->samples[c] + (centre + first - grid->hop);

        memcpy(fft->spectrum, state->spectra + c * fft->bins, fft->bins * sizeof(double complex));
        tr_fft_inverse(fft);
        for (size_t i = first; i < last; ++i) {
            samples[i - first] += (float)(state->shape[i] * fft->samples[i]);
        }
    }
}

static void fill(synthesis *state, tr_audio *result)
{
    const tr_band_grid *const grid = &state->model->grid;

    for (size_t c = 0; c < result->channels; ++c) {
        memcpy(result->samples[c], grid->audio->samples[c], grid->onset * sizeof(float));
    }
    memcpy(state->shape, state->stft.window, 2 * grid->hop * sizeof(double));
    for (size_t n = 0; grid->onset + n * grid->hop < result->frames + grid->hop; ++n) {
        add_stft_frame(state, n, result);
    }
}

tr_status tr_synthesise(const tr_room_model *model, const tr_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error)
{
    const tr_audio *const source = model->grid.audio;
    const size_t hop = model->grid.hop;
    tr_warped_envelope own;

    tr_warped_envelope_of(model, &TR_NO_WARP, &own);

    synthesis state = {
        .model = model,
        .warp = warp,
        .change = tr_gain_curve_between(model, &own, warp),
        .spectra = calloc(source->channels * (hop + 1), sizeof(double complex)),
        .shape = calloc(2 * hop, sizeof(double)),
    };
    tr_status status = state.spectra && state.shape
                           ? tr_band_grid_open_stft(&model->grid, &state.stft, error)
                           : tr_fail_memory(error);

    *result = NULL;
    if (status == TR_OK) {
        status = tr_audio_new(source->rate_hz, source->channels, frames, result, error);
    }
    if (status == TR_OK) {
        fill(&state, *result);
    }
    tr_stft_close(&state.stft);
    free(state.shape);
    free(state.spectra);
    return status;
}
