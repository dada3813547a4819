#include "acoustics/decay/reshaper/synthesis.h"

#include "base/maths.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    RAMP_FRAMES = 64 /* a gain over time is exact this often, and straight in between */
};

static const double UNHEARD_DB = -130.0; /* a band this far under the start is left out */

typedef struct {
    const tr_room_model *model;
    const tr_warp *warp;
    tr_fft *fft;
    double complex *spectra;
    double *shape; /* the window of the slice in hand, with the quickening in it */
} workbench;

static double contour_db(const tr_room_model *model, const tr_warp *warp, double time)
{
    return tr_contour_level_db(&model->contour, tr_warp_source_time(warp, time));
}

/*
 * What shortening takes off the whole spectrum. It can fall too steeply for one gain a slice, so it
 * is applied frame by frame, and the bands get only what they differ by.
 */
static double quickening_db(const workbench *bench, double time)
{
    const tr_room_model *const model = bench->model;

    return fmin(contour_db(model, bench->warp, time) - tr_contour_level_db(&model->contour, time),
                0.0);
}

/* From 0 to 1: how much of the band's power is still the recording's. */
static double recorded_share(const tr_band_decay *decay, size_t slice)
{
    const size_t length = tr_min_size(TR_HANDOVER_SLICES, decay->handover - 1);

    return slice >= decay->handover ? 0.0
                                    : fmin((double)(decay->handover - slice) / (double)length, 1.0);
}

static void shape_band(const workbench *bench, size_t slice, size_t band, double common_db)
{
    const tr_slices *const slices = &bench->model->slices;
    const tr_band_decay *const decay = &bench->model->decays[band];
    const double hop = (double)slices->hop;
    const double level_db =
        tr_band_decay_level_db(decay, tr_warp_source_time(bench->warp, (double)slice * hop) / hop);
    const double power = tr_db_to_power(level_db - common_db);
    const double share = recorded_share(decay, slice);

    if (slice < bench->model->recorded_slices) {
        const double own = tr_db_to_power(tr_band_decay_level_db(decay, (double)slice));
        const double gain = sqrt(share * power / (own + decay->noise + DBL_MIN));

        for (size_t c = 0; c < slices->audio->channels; ++c) {
            for (size_t k = slices->edge[band]; k < slices->edge[band + 1]; ++k) {
                bench->spectra[c * bench->fft->bins + k] *= share > 0.0 ? gain : 0.0;
            }
        }
    }

    const double start_db = bench->model->contour.level_db[0] + tr_gain_to_db(hop);

    if (share < 1.0 && level_db > start_db + UNHEARD_DB) {
        tr_noise_tail_add(bench->model->tail, slice, band, sqrt((1.0 - share) * power),
                          bench->spectra);
    }
}

static void shape_window(const workbench *bench, size_t slice)
{
    const tr_slices *const slices = &bench->model->slices;
    const size_t ramp = tr_min_size(RAMP_FRAMES, slices->hop);
    const double start = ((double)slice - 1.0) * (double)slices->hop;
    double gain = tr_db_to_gain(quickening_db(bench, fmax(start, 0.0)));

    for (size_t i = 0; i < 2 * slices->hop; i += ramp) {
        const double next =
            tr_db_to_gain(quickening_db(bench, fmax(start + (double)(i + ramp), 0.0)));
        const double step = (next - gain) / (double)ramp;

        for (int k = 0; k < (int)ramp; ++k) {
            bench->shape[i + (size_t)k] = slices->window[i + (size_t)k] * (gain + step * k);
        }
        gain = next;
    }
}

static void add_slice(const workbench *bench, size_t slice, tr_audio *result)
{
    const tr_slices *const slices = &bench->model->slices;
    tr_fft *const fft = bench->fft;
    const size_t centre = slices->onset + slice * slices->hop;
    const size_t first = slice == 0 ? slices->hop : 0;
    const size_t last = tr_min_size(fft->size, result->frames + slices->hop - centre);
    const double common_db = quickening_db(bench, (double)(slice * slices->hop));

    if (slice < bench->model->recorded_slices) {
        tr_slices_transform_all(slices, slice, fft, bench->spectra);
    } else {
        memset(bench->spectra, 0, result->channels * fft->bins * sizeof(double complex));
    }
    for (size_t b = 0; b < slices->bands && slice > 0; ++b) {
        shape_band(bench, slice, b, common_db);
    }

    shape_window(bench, slice);
    for (size_t c = 0; c < result->channels; ++c) {
        float *const samples = result->samples[c] + (centre + first - slices->hop);

        memcpy(fft->spectrum, bench->spectra + c * fft->bins, fft->bins * sizeof(double complex));
        tr_fft_inverse(fft);
        for (size_t i = first; i < last; ++i) {
            samples[i - first] += (float)(bench->shape[i] * fft->samples[i]);
        }
    }
}

static void fill(const workbench *bench, tr_audio *result)
{
    const tr_slices *const slices = &bench->model->slices;

    for (size_t c = 0; c < result->channels; ++c) {
        memcpy(result->samples[c], slices->audio->samples[c], slices->onset * sizeof(float));
    }
    for (size_t n = 0; slices->onset + n * slices->hop < result->frames + slices->hop; ++n) {
        add_slice(bench, n, result);
    }
}

tr_status tr_synthesise(const tr_room_model *model, const tr_warp *warp, size_t frames,
                        tr_audio **result, tr_error *error)
{
    const tr_audio *const source = model->slices.audio;
    const size_t hop = model->slices.hop;
    workbench bench = {
        .model = model,
        .warp = warp,
        .spectra = calloc(source->channels * (hop + 1), sizeof(double complex)),
        .shape = calloc(2 * hop, sizeof(double)),
    };
    tr_status status = bench.spectra && bench.shape ? tr_fft_new(2 * hop, &bench.fft, error)
                                                    : tr_fail_memory(error);

    *result = NULL;
    if (status == TR_OK) {
        status = tr_audio_new(source->rate_hz, source->channels, frames, result, error);
    }
    if (status == TR_OK) {
        fill(&bench, *result);
    }
    tr_fft_free(bench.fft);
    free(bench.shape);
    free(bench.spectra);
    return status;
}

void tr_rewarp(const tr_room_model *model, const tr_warp *from, const tr_warp *to, tr_audio *result)
{
    const size_t onset = model->slices.onset;
    float gain = 1.0F;

    for (size_t i = onset; i < result->frames; i += RAMP_FRAMES) {
        const double time = (double)(i + RAMP_FRAMES - onset);
        const float next =
            (float)tr_db_to_gain(contour_db(model, to, time) - contour_db(model, from, time));
        const float step = (next - gain) / RAMP_FRAMES;
        const int count = (int)tr_min_size(RAMP_FRAMES, result->frames - i);

        for (size_t c = 0; c < result->channels; ++c) {
            float *const samples = result->samples[c] + i;

            for (int k = 0; k < count; ++k) {
                samples[k] *= gain + step * (float)k;
            }
        }
        gain = next;
    }
}
