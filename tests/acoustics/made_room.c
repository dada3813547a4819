#include "acoustics/made_room.h"

#include "base/maths.h"
#include "base/random.h"
#include "support/check.h"

#include <stdlib.h>

tr_audio *make_room(room_spec spec)
{
    const double rate_hz = spec.rate_hz > 0.0 ? spec.rate_hz : 48000.0;
    const size_t lead = tr_frames(spec.lead_s, rate_hz);
    const size_t frames = tr_frames(spec.seconds, rate_hz);
    const double step = spec.rt_s > 0.0 ? tr_db_to_gain(-60.0 / (spec.rt_s * rate_hz)) : 0.0;
    tr_random random = tr_random_seeded(spec.seed);
    tr_audio *audio = NULL;

    require_ok(tr_audio_new(rate_hz, tr_max_size(spec.channels, 1), lead + frames, &audio, NULL));
    for (size_t c = 0; c < audio->channels; ++c) {
        double gain = step;

        for (size_t i = 0; i < frames; ++i) {
            audio->samples[c][lead + i] = (float)(gain * tr_random_normal(&random));
            gain *= step;
        }
        if (spec.direct > 0.0) {
            audio->samples[c][lead] = (float)spec.direct;
        }
    }
    return audio;
}

void add_noise(tr_audio *audio, double level_db, uint64_t seed)
{
    for (size_t c = 0; c < audio->channels; ++c) {
        float *const noise = new_noise(audio->frames, tr_db_to_gain(level_db), ~seed - c);

        for (size_t i = 0; i < audio->frames; ++i) {
            audio->samples[c][i] += noise[i];
        }
        free(noise);
    }
}

void add_tone(tr_audio *audio, double hz, double level_db, double rt_s)
{
    for (size_t i = 0; i < audio->frames; ++i) {
        const double time_s = (double)i / audio->rate_hz;
        const double gain = M_SQRT2 * tr_db_to_gain(level_db - 60.0 * time_s / rt_s);

        for (size_t c = 0; c < audio->channels; ++c) {
            audio->samples[c][i] += (float)(gain * sin(2.0 * M_PI * hz * time_s));
        }
    }
}

void fade_end(tr_audio *audio, double seconds)
{
    const size_t frames = tr_frames(seconds, audio->rate_hz);

    for (size_t c = 0; c < audio->channels; ++c) {
        for (size_t left = 1; left <= frames; ++left) {
            audio->samples[c][audio->frames - left] *= (float)left / (float)frames;
        }
    }
}

tr_audio *pad_end(tr_audio *audio, double seconds)
{
    tr_audio *padded = NULL;

    require_ok(tr_audio_slice(audio, 0, audio->frames + tr_frames(seconds, audio->rate_hz), &padded,
                              NULL));
    tr_audio_free(audio);
    return padded;
}

double mean_product(const tr_audio *audio, size_t a, size_t b, double from_s, double to_s)
{
    const size_t from = tr_frames(from_s, audio->rate_hz);
    const size_t to = tr_frames(to_s, audio->rate_hz);
    double sum = 0.0;

    require(from < to && to <= audio->frames);
    for (size_t i = from; i < to; ++i) {
        sum += (double)audio->samples[a][i] * (double)audio->samples[b][i];
    }
    return sum / (double)(to - from);
}

double level_db(const tr_audio *audio, double from_s, double to_s)
{
    return tr_power_to_db(mean_product(audio, 0, 0, from_s, to_s));
}

double plain_decay_time_s(const tr_audio *audio, size_t onset, double top_db, double bottom_db)
{
    const size_t frames = audio->frames - onset;
    double *const left = must_allocate(frames + 1, sizeof(double));
    double n = 0.0;
    double x = 0.0;
    double y = 0.0;
    double xx = 0.0;
    double xy = 0.0;

    for (size_t i = frames; i-- > 0;) {
        left[i] = left[i + 1];
        for (size_t c = 0; c < audio->channels; ++c) {
            left[i] += tr_square((double)audio->samples[c][onset + i]);
        }
    }
    for (size_t i = 0; i < frames && left[i] >= left[0] * tr_db_to_power(bottom_db); ++i) {
        const double time_s = (double)i / audio->rate_hz;
        const double curve_db = tr_power_to_db(left[i] / left[0]);

        if (curve_db <= top_db) {
            n += 1.0;
            x += time_s;
            y += curve_db;
            xx += time_s * time_s;
            xy += time_s * curve_db;
        }
    }
    free(left);
    return -60.0 * (n * xx - x * x) / (n * xy - x * y);
}

double value_of(const tr_band_figures *figures, tr_figure_id id)
{
    assert_int_not_equal(figures->figure[id].grade, TR_GRADE_MISSING);
    return figures->figure[id].value;
}
