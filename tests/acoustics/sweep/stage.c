#include "acoustics/sweep/stage.h"

#include "base/random.h"
#include "dsp/fft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const tr_sweep_spec short_sweep = {
    .seconds = 2.0, .from_hz = 20.0, .to_hz = 22000.0, .level_db = -12.0, .wait_s = 1.5};

size_t stage_frames(double seconds)
{
    return tr_frames(seconds, STAGE_RATE_HZ);
}

tr_audio *new_silence(size_t channels, size_t frames)
{
    tr_audio *audio = NULL;

    require_ok(tr_audio_new(STAGE_RATE_HZ, channels, frames, &audio, NULL));
    return audio;
}

tr_audio *new_round(size_t loudspeakers)
{
    tr_audio *round = NULL;

    require_ok(tr_sweep_round(&short_sweep, loudspeakers, STAGE_RATE_HZ, &round, NULL));
    return round;
}

tr_audio *new_room(double rt_s, size_t delay, uint64_t seed)
{
    const size_t frames = stage_frames(1.6 * rt_s);
    tr_audio *const room = new_silence(1, delay + frames);
    tr_random random = tr_random_seeded(seed);
    double energy = 0.0;

    for (size_t i = 0; i < frames; ++i) {
        const double fall = tr_db_to_gain(-60.0 * (double)i / STAGE_RATE_HZ / rt_s);
        const double value = i == 0 ? 15.0 : fall * tr_random_normal(&random);

        room->samples[0][delay + i] = (float)value;
        energy += value * value;
    }
    tr_audio_scale(room, 0.25 / sqrt(energy));
    return room;
}

static tr_fft *new_spectrum(const float *samples, size_t frames, size_t size)
{
    tr_fft *fft = NULL;

    require_ok(tr_fft_new(size, &fft, NULL));
    tr_fft_load(fft, samples, frames);
    tr_fft_forward(fft);
    return fft;
}

void add_through_room(const float *played, size_t frames, const tr_audio *room, ptrdiff_t start,
                      tr_audio *heard, size_t channel)
{
    const size_t size = tr_power_of_two(frames + room->frames);
    tr_fft *const sound = new_spectrum(played, frames, size);
    tr_fft *const filter = new_spectrum(room->samples[0], room->frames, size);

    for (size_t k = 0; k < sound->bins; ++k) {
        sound->spectrum[k] *= filter->spectrum[k];
    }
    tr_fft_inverse(sound);
    for (size_t i = 0; i < frames + room->frames; ++i) {
        const ptrdiff_t at = start + (ptrdiff_t)i;

        if (at >= 0 && at < (ptrdiff_t)heard->frames) {
            heard->samples[channel][at] += (float)sound->samples[i];
        }
    }
    tr_fft_free(sound);
    tr_fft_free(filter);
}

void add_noise(tr_audio *audio, double level_db, uint64_t seed)
{
    const double peak = sqrt(3.0) * tr_db_to_gain(level_db);
    tr_random random = tr_random_seeded(seed);

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t i = 0; i < audio->frames; ++i) {
            audio->samples[c][i] += (float)tr_random_between(&random, -peak, peak);
        }
    }
}

tr_audio *new_recording(const tr_audio *played, const tr_audio *room, ptrdiff_t start)
{
    tr_audio *const heard =
        new_silence(1, (size_t)(start + (ptrdiff_t)(played->frames + stage_frames(1.0))));

    for (size_t c = 0; c < played->channels; ++c) {
        add_through_room(played->samples[c], played->frames, room, start, heard, 0);
    }
    add_noise(heard, -100.0, 7);
    return heard;
}

size_t peak_frame(const tr_audio *audio, size_t channel)
{
    size_t peak = 0;

    for (size_t i = 1; i < audio->frames; ++i) {
        if (fabsf(audio->samples[channel][i]) > fabsf(audio->samples[channel][peak])) {
            peak = i;
        }
    }
    return peak;
}

static double error_at_lag(const tr_fft *got, const tr_fft *want, double lag)
{
    const size_t from = (size_t)(100.0 / STAGE_RATE_HZ * (double)got->size);
    const size_t to = (size_t)(6000.0 / STAGE_RATE_HZ * (double)got->size);
    const double complex step = cexp((double complex)I * 2.0 * M_PI * lag / (double)got->size);
    double complex turn = cpow(step, (double)from);
    double error = 0.0;
    double energy = 0.0;

    for (size_t k = from; k < to; ++k) {
        const double complex miss = got->spectrum[k] * turn - want->spectrum[k];

        error += creal(miss * conj(miss));
        energy += creal(want->spectrum[k] * conj(want->spectrum[k]));
        turn *= step;
    }
    return error / energy;
}

double response_error_db(const tr_audio *got, size_t channel, const tr_audio *want)
{
    const size_t size = tr_power_of_two(tr_max_size(got->frames, want->frames) + 1024);
    tr_fft *const measured = new_spectrum(got->samples[channel], got->frames, size);
    tr_fft *const known = new_spectrum(want->samples[0], want->frames, size);
    double early = (double)peak_frame(got, channel) - (double)peak_frame(want, 0) - 1.0;
    double late = early + 2.0;

    while (late - early > 1e-6) {
        const double third = (late - early) / 3.0;

        if (error_at_lag(measured, known, early + third) <
            error_at_lag(measured, known, late - third)) {
            late -= third;
        } else {
            early += third;
        }
    }

    const double error = error_at_lag(measured, known, early);

    tr_fft_free(measured);
    tr_fft_free(known);
    return tr_power_to_db(error);
}

static void write_down(void *context, const char *message)
{
    transcript *const said = context;
    const size_t length = strlen(said->text);

    snprintf(said->text + length, sizeof said->text - length, "%s\n", message);
}

tr_notices notices_into(transcript *said)
{
    return (tr_notices){write_down, said};
}

outcome deconvolved(const tr_audio *played, tr_audio *recording, tr_deconvolve_options options)
{
    outcome result = {0};
    const tr_notices warnings = notices_into(&result.warnings);

    options.warnings = &warnings;
    result.status = tr_deconvolve(played, recording, &options, &result.response, &result.findings,
                                  &result.error);
    tr_audio_free(recording);
    return result;
}
