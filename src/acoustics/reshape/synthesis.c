/*
 * Synthesis of a warped response, by weighted overlap-add. A shortened decay can be too steep for
 * one gain per hop, so its broadband attenuation is applied to the samples afterwards, and each
 * band's gain holds only its difference from that.
 */
#include "acoustics/reshape/model.h"
#include "base/maths.h"

#include <float.h>
#include <string.h>

/* From 0 to 1: how much of the band's power is still the recording's. */
static double recorded_share(const tr_band_decay *decay, size_t stft_frame)
{
    const size_t length = tr_min_size(TR_HANDOVER_HOPS, decay->handover - 1);

    return stft_frame >= decay->handover
               ? 0.0
               : fmin((double)(decay->handover - stft_frame) / (double)length, 1.0);
}

static void shape_band(const tr_room_model *model, const tr_warp *warp, const tr_grid_frame *frame,
                       size_t stft_frame, size_t band, double common)
{
    const tr_band_grid *const grid = &model->grid;
    const tr_band_decay *const decay = &model->decays[band];
    const double hop = (double)grid->hop;
    const double level_db = tr_room_model_level_db(model, warp, band, (double)stft_frame * hop);
    const double power = tr_db_to_power(level_db) / common;
    const double share = recorded_share(decay, stft_frame);

    if (stft_frame < model->recorded_hops) {
        const double own = tr_db_to_power(tr_band_decay_level_db(decay, (double)stft_frame));
        const double gain = sqrt(share * power / (own + decay->noise + DBL_MIN));

        for (size_t c = 0; c < grid->audio->channels; ++c) {
            for (size_t k = grid->edge[band]; k < grid->edge[band + 1]; ++k) {
                frame->spectra[c * (grid->hop + 1) + k] *= share > 0.0 ? gain : 0.0;
            }
        }
    }

    if (share < 1.0 && level_db > model->start_db + TR_UNHEARD_DB) {
        tr_noise_tail_add(frame, model->mixes, stft_frame, band, sqrt((1.0 - share) * power));
    }
}

static void add_stft_frame(const tr_room_model *model, const tr_warp *warp,
                           const tr_grid_frame *frame, size_t stft_frame, double common,
                           tr_audio *result)
{
    const tr_band_grid *const grid = &model->grid;
    tr_fft *const fft = frame->stft.fft;
    const size_t centre = grid->onset + stft_frame * grid->hop;
    const size_t first = stft_frame == 0 ? grid->hop : 0;
    const size_t last = tr_min_size(fft->size, result->frames + grid->hop - centre);

    memset(frame->spectra, 0, result->channels * fft->bins * sizeof(double complex));
    if (stft_frame < model->recorded_hops) {
        tr_grid_frame_read(frame, stft_frame);
    }
    for (size_t b = 0; b < grid->bands && stft_frame > 0; ++b) {
        shape_band(model, warp, frame, stft_frame, b, common);
    }
    for (size_t c = 0; c < result->channels; ++c) {
        float *const samples = result->samples[c] + (centre + first - grid->hop);

        memcpy(fft->spectrum, frame->spectra + c * fft->bins, fft->bins * sizeof(double complex));
        tr_fft_inverse(fft);
        for (size_t i = first; i < last; ++i) {
            samples[i - first] += (float)(frame->stft.window[i] * fft->samples[i]);
        }
    }
}

static void fill(const tr_room_model *model, const tr_warp *warp, const tr_grid_frame *frame,
                 tr_audio *result)
{
    const tr_band_grid *const grid = &model->grid;
    const bool is_shortened = warp->early_rate > 1.0 || warp->deep_rate > 1.0;
    tr_warped_envelope own;

    tr_warped_envelope_of(model, &TR_NO_WARP, &own);

    tr_gain_curve attenuation = tr_gain_curve_between(model, &own, warp);

    for (size_t i = 0; i < model->pieces; ++i) {
        attenuation.nepers[i] = is_shortened ? fmin(attenuation.nepers[i], 0.0) : 0.0;
    }
    for (size_t c = 0; c < result->channels; ++c) {
        memcpy(result->samples[c], grid->audio->samples[c], grid->onset * sizeof(float));
    }
    for (size_t n = 0; grid->onset + n * grid->hop < result->frames + grid->hop; ++n) {
        add_stft_frame(model, warp, frame, n,
                       tr_gain_curve_at(&attenuation, (double)(n * grid->hop)), result);
    }
    if (is_shortened) {
        tr_gain_curve_apply(&attenuation, 0, result);
    }
}

tr_status tr_synthesise(const tr_room_model *model, const tr_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error)
{
    const tr_audio *const source = model->grid.audio;
    tr_grid_frame frame;

    TR_TRY(tr_audio_new(source->rate_hz, source->channels, frames, result, error));

    const tr_status status = tr_grid_frame_open(&frame, &model->grid, error);

    if (status == TR_OK) {
        fill(model, warp, &frame, *result);
    } else {
        tr_audio_free(*result);
        *result = NULL;
    }
    tr_grid_frame_close(&frame);
    return status;
}
