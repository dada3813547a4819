#include "acoustics/room/peaks.h"

#include "acoustics/iso3382/decay.h"
#include "acoustics/signal/levels.h"
#include "base/maths.h"
#include "dsp/fft.h"

#include <stdlib.h>
#include <string.h>

enum {
    SIDE = TR_PEAK_POINTS_PER_OCTAVE / 2,
    SEMITONE = TR_PEAK_POINTS_PER_OCTAVE / 12,
    FFT_SIZE = 16384, /* over the longest bass, and with many bins in the lowest semitone */
};

static const double FIRST_HZ = 20.0 * M_SQRT1_2;

/*
 * A third of an octave, but at least so wide that filtering backwards serves down to 0.33 s: it
 * needs bandwidth x T60 over 4 (ISO 3382-2).
 */
static const double BANDWIDTH_SHARE = 0.23;
static const double LEAST_BANDWIDTH_HZ = 12.0;
static const double LEAST_RANGE_DB = 25.0; /* where the line of T20 ends */

static double hz_at(double point)
{
    return FIRST_HZ * exp2(point / TR_PEAK_POINTS_PER_OCTAVE);
}

static size_t point_at(double hz)
{
    return (size_t)lround(
        tr_clamp(TR_PEAK_POINTS_PER_OCTAVE * log2(hz / FIRST_HZ), SIDE, TR_PEAK_POINTS - 1 - SIDE));
}

tr_status tr_bass_levels_of(const tr_audio *bass, tr_bass_levels *levels, tr_error *error)
{
    const double bins_per_hz = FFT_SIZE / bass->rate_hz;
    tr_fft *fft;

    TR_TRY(tr_fft_new(FFT_SIZE, &fft, error));
    tr_fft_load(fft, bass->samples[0], tr_min_size(bass->frames, FFT_SIZE));
    tr_fft_forward(fft);
    for (size_t point = 0; point < TR_PEAK_POINTS; ++point) {
        const size_t first = (size_t)ceil(bins_per_hz * hz_at((double)point - 0.5 * SEMITONE));
        const size_t end = (size_t)ceil(bins_per_hz * hz_at((double)point + 0.5 * SEMITONE));
        double sum = 0.0;

        for (size_t k = first; k < end; ++k) {
            sum += tr_bin_power(fft->spectrum[k]);
        }
        levels->level_db[point] = tr_power_to_db(sum / (double)(end - first));
    }
    tr_fft_free(fft);
    return TR_OK;
}

double tr_bass_level_db(const tr_bass_levels *levels, double hz)
{
    return levels->level_db[point_at(hz)];
}

static double quantile_of(const double *levels_db, size_t count, double share)
{
    double sorted[2 * SIDE + 1];

    return tr_quantile(memcpy(sorted, levels_db, count * sizeof(double)), count, share);
}

double tr_bass_prominence_db(const tr_bass_levels *levels, double hz)
{
    const double *const own = &levels->level_db[point_at(hz)];

    return *own - quantile_of(own - SIDE, 2 * SIDE + 1, 0.5);
}

double tr_next_peak_hz(const tr_bass_levels *levels, double hz)
{
    for (size_t point = point_at(hz) + 1; point < TR_PEAK_POINTS - SIDE; ++point) {
        const double *const own = &levels->level_db[point];

        if (*own > quantile_of(own - SEMITONE, SEMITONE, 1.0) &&
            *own >= quantile_of(own + 1, SEMITONE, 1.0) &&
            tr_bass_prominence_db(levels, hz_at((double)point)) >= TR_LEAST_PEAK_DB) {
            return hz_at((double)point);
        }
    }
    return (double)NAN;
}

tr_status tr_peak_decay_time(const tr_audio *bass, double hz, double *time_s, tr_error *error)
{
    const double width_hz = fmax(BANDWIDTH_SHARE * hz, LEAST_BANDWIDTH_HZ);
    const tr_band band = {.low_hz = hz - 0.5 * width_hz, .high_hz = hz + 0.5 * width_hz};
    const tr_band_filter filter = tr_band_filter_for(band, bass->rate_hz);
    const size_t frames = bass->frames;
    float *const reversed = malloc(frames * sizeof(float));
    tr_energy energy = {.rate_hz = bass->rate_hz,
                        .frames = frames,
                        .remaining = calloc(frames + 1, sizeof(double))};
    const tr_status status = reversed && energy.remaining ? TR_OK : tr_fail_memory(error);

    if (status == TR_OK) {
        for (size_t i = 0; i < frames; ++i) {
            reversed[i] = bass->samples[0][frames - 1 - i];
        }
        tr_band_filter_run(&filter, reversed, frames);
        for (size_t i = 0; i < frames; ++i) {
            energy.remaining[i] = tr_square((double)reversed[frames - 1 - i]);
        }
        tr_energy_integrate(&energy);

        const tr_decay decay = tr_decay_of(&energy, 0.0);
        const tr_decay_fit *const fit = &decay.fit[TR_FIGURE_T20];

        *time_s = fit->found && decay.range_db >= LEAST_RANGE_DB ? fit->time_s : (double)NAN;
    }
    free(reversed);
    free(energy.remaining);
    return status;
}
