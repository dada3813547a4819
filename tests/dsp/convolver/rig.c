#include "rig.h"

#include "base/maths.h"
#include "dsp/fft.h"
#include "support/check.h"

#include <stdlib.h>

tr_audio *new_noise_audio(size_t channels, size_t frames, uint64_t seed)
{
    tr_random random = tr_random_seeded(seed);
    tr_audio *audio = NULL;

    require_ok(tr_audio_new(RATE_HZ, channels, frames, &audio, NULL));
    for (size_t c = 0; c < channels; ++c) {
        for (size_t i = 0; i < frames; ++i) {
            audio->samples[c][i] = (float)tr_random_between(&random, -0.1, 0.1);
        }
    }
    return audio;
}

rig rig_new_short(const tr_convolver_spec *spec, const tr_audio *response, size_t frames)
{
    rig test = {.in = new_noise_audio(TR_SIDES, frames, ~frames), .random = {frames}};

    require_ok(tr_audio_new(RATE_HZ, TR_SIDES, frames, &test.out, NULL));
    require_ok(tr_convolver_new(spec, response, &test.convolver, NULL));
    return test;
}

rig rig_new(const tr_convolver_spec *spec, const tr_audio *response, size_t frames)
{
    const rig test = rig_new_short(spec, response, frames);
    tr_audio *longest = NULL;

    require_ok(tr_audio_slice(response, 0, tr_max_size(spec->capacity_frames, response->frames),
                              &longest, NULL));
    for (int i = 0; spec->capacity_frames > 0 && i < 2; ++i) {
        tr_kernel *kernel = NULL;

        require_ok(tr_kernel_new(test.convolver, i == 0 ? longest : response, &kernel, NULL));
        tr_kernel_free(tr_convolver_submit(test.convolver, kernel));
    }
    tr_audio_free(longest);
    return test;
}

void rig_free(rig *test)
{
    tr_convolver_free(test->convolver);
    tr_audio_free(test->in);
    tr_audio_free(test->out);
}

void rig_play(rig *test, size_t end, size_t call_frames)
{
    while (test->done < end) {
        const size_t at = test->done;
        const size_t drawn = (size_t)pow(TR_MAX_BLOCK, tr_random_between(&test->random, 0.0, 1.0));
        const size_t frames =
            tr_min_size(call_frames == RANDOM_CALLS ? drawn : call_frames, end - at);
        const float *const in[TR_SIDES] = {test->in->samples[0] + at, test->in->samples[1] + at};
        float *const out[TR_SIDES] = {test->out->samples[0] + at, test->out->samples[1] + at};

        tr_convolver_run(test->convolver, in, out, frames);
        test->done += frames;
    }
}

/* By one padded transform in double precision. */
static void add_convolution(const float *in, size_t frames, const float *taps, size_t tap_count,
                            double *sum)
{
    tr_fft *signal = NULL;
    tr_fft *filter = NULL;

    require_ok(tr_fft_new(tr_fft_fast_size(frames + tap_count), &signal, NULL));
    require_ok(tr_fft_new(signal->size, &filter, NULL));
    tr_fft_load(signal, in, frames);
    tr_fft_load(filter, taps, tap_count);
    tr_fft_forward(signal);
    tr_fft_forward(filter);
    for (size_t k = 0; k < signal->bins; ++k) {
        signal->spectrum[k] *= filter->spectrum[k];
    }
    tr_fft_inverse(signal);
    for (size_t i = 0; i < frames; ++i) {
        sum[i] += signal->samples[i];
    }
    tr_fft_free(signal);
    tr_fft_free(filter);
}

double *rig_answer(const rig *test, const tr_audio *response, size_t side)
{
    const size_t frames = test->in->frames;
    float *const *const in = test->in->samples;
    float *const *const taps = response->samples;
    double *const answer = must_allocate(frames, sizeof(double));

    if (response->channels == 4) {
        add_convolution(in[0], frames, taps[side], response->frames, answer);
        add_convolution(in[1], frames, taps[2 + side], response->frames, answer);
    } else {
        add_convolution(in[side], frames, taps[side % response->channels], response->frames,
                        answer);
    }
    return answer;
}

double rig_error_db(const rig *test, const tr_audio *response, size_t start, size_t end)
{
    double worst_db = -(double)INFINITY;

    require(start < end && end <= test->done);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        double *const answer = rig_answer(test, response, side);
        const double side_db =
            error_db(test->out->samples[side] + start, answer + start, end - start);

        require(!isnan(side_db));
        worst_db = fmax(worst_db, side_db);
        free(answer);
    }
    return worst_db;
}
