#include "acoustics/sweep/trim.h"

#include "acoustics/decay/curve.h"
#include "acoustics/sweep/channels.h"
#include "acoustics/sweep/fade.h"
#include "acoustics/sweep/levels.h"

static const double PRE_ROLL_S = 0.01;
static const double FADE_IN_S = 0.008;
static const double AFTERMATH_S = 0.05; /* past the end, where the fade-out lies */
static const double AFTERMATH_SHARE = 0.1;

static const double BLOCK_S = 0.1;
static const double HEARD_CREST =
    100.0;                        /* of the peak's power over the noise; noise alone has 25 */
static const double STEADY = 4.0; /* in power, over the quietest block */
static const double ECHO_OVER_NOISE = 100.0;
static const double ECHO_UNDER_PEAK = 0.001;

static const double MIDDLE_FROM_HZ = 150.0;
static const double MIDDLE_TO_HZ = 1000.0;

typedef struct {
    double noise;    /* the power of the quietest block after the loudest */
    size_t echo_end; /* of the last block that is clearly part of the response */
    size_t calm_end; /* of the steady noise after that; then someone may move or speak */
} outline;

static outline outline_of(const float *samples, size_t frames, size_t block)
{
    const size_t blocks = frames / block;
    outline shape = {.noise = INFINITY};
    double loudest = 0.0;
    size_t calm = 0;

    for (size_t b = 0; b < blocks; ++b) {
        const double power = tr_samples_power(samples + b * block, block);

        if (power > loudest || power < shape.noise) {
            loudest = fmax(loudest, power);
            shape.noise = power;
            calm = b;
        }
    }
    for (size_t b = 0; b < blocks; ++b) {
        const double power = tr_samples_power(samples + b * block, block);

        if (power > ECHO_OVER_NOISE * shape.noise && power > ECHO_UNDER_PEAK * loudest) {
            shape.echo_end = (b + 1) * block;
        }
        if (b == calm + 1 && (power <= STEADY * shape.noise)) {
            calm = b;
        }
    }
    shape.calm_end =
        calm + 1 < blocks && (calm + 1) * block > shape.echo_end ? (calm + 1) * block : frames;
    return shape;
}

/*
 * The noise of a swept response lies mostly in the treble, where it buries the whole decay early.
 * The middle frequencies ring on well after that.
 */
static tr_status end_of_middle(const tr_audio *channel, size_t *end, tr_error *error)
{
    const double low_step = -expm1(-2.0 * M_PI * MIDDLE_FROM_HZ / channel->rate_hz);
    const double high_step = -expm1(-2.0 * M_PI * MIDDLE_TO_HZ / channel->rate_hz);
    double low[2] = {0.0};
    double high[2] = {0.0};
    tr_audio *middle = NULL;
    tr_decay_curve *curve = NULL;

    TR_TRY(tr_audio_slice(channel, 0, channel->frames, &middle, error));
    for (size_t i = 0; i < middle->frames; ++i) {
        double value = (double)middle->samples[0][i];

        for (size_t pole = 0; pole < TR_COUNT(low); ++pole) {
            high[pole] += high_step * (value - high[pole]);
            low[pole] += low_step * (high[pole] - low[pole]);
            value = high[pole] - low[pole];
        }
        middle->samples[0][i] = (float)value;
    }

    const tr_status status = tr_decay_curve_new(middle, 0, &curve, error);

    *end = status == TR_OK && curve->meets_noise ? curve->end : 0;
    tr_decay_curve_free(curve);
    tr_audio_free(middle);
    return status;
}

static tr_status add_channel(const tr_audio *audio, size_t channel, tr_extent *extent,
                             tr_error *error)
{
    const float *const samples = audio->samples[channel];
    const size_t block = tr_min_size(tr_frames(BLOCK_S, audio->rate_hz), audio->frames);
    const outline shape = outline_of(samples, audio->frames, block);
    tr_decay_curve *curve = NULL;
    size_t middle_end = 0;
    tr_audio calm;

    extent->heard[channel] =
        tr_square(tr_samples_peak(samples, shape.calm_end)) > HEARD_CREST * shape.noise;
    if (!extent->heard[channel]) {
        return TR_OK;
    }
    tr_view_channels(audio, channel, 1, &calm);
    calm.frames = shape.calm_end;
    TR_TRY(end_of_middle(&calm, &middle_end, error));
    TR_TRY(tr_decay_curve_new(&calm, 0, &curve, error));

    extent->onset = tr_min_size(extent->onset, curve->onset);
    extent->end = tr_max_size(extent->end, tr_max_size(curve->end, middle_end));
    extent->end = tr_max_size(extent->end, shape.echo_end);
    extent->meets_noise = extent->meets_noise && curve->meets_noise;
    extent->range_db = fmin(extent->range_db, curve->range_db);
    tr_decay_curve_free(curve);
    return TR_OK;
}

tr_status tr_find_extent(const tr_audio *audio, tr_extent *extent, tr_error *error)
{
    *extent = (tr_extent){.onset = audio->frames, .meets_noise = true, .range_db = INFINITY};
    for (size_t c = 0; c < audio->channels && audio->frames > 0; ++c) {
        TR_TRY(add_channel(audio, c, extent, error));
    }
    if (extent->onset == audio->frames) {
        return tr_fail(error, TR_ERR_SIGNAL,
                       "nothing stands out from the noise; make the sound louder, or the room "
                       "quieter");
    }
    return TR_OK;
}

tr_status tr_cut_response(const tr_audio *audio, const tr_extent *extent, tr_audio **response,
                          tr_error *error)
{
    const size_t pre_roll = tr_frames(PRE_ROLL_S, audio->rate_hz);
    const size_t decay = extent->end - tr_min_size(extent->onset, extent->end);
    const size_t aftermath =
        tr_frames(AFTERMATH_S, audio->rate_hz) + (size_t)(AFTERMATH_SHARE * (double)decay);
    const size_t kept = tr_min_size(decay + aftermath, audio->frames - extent->onset);
    const size_t frames =
        tr_min_size(pre_roll + kept, tr_frames(TR_MAX_RESPONSE_S, audio->rate_hz));
    const size_t fade_out = tr_min_size(tr_frames(AFTERMATH_S, audio->rate_hz), kept) / 2;

    TR_TRY(tr_audio_slice(audio, (ptrdiff_t)extent->onset - (ptrdiff_t)pre_roll, frames, response,
                          error));
    for (size_t c = 0; c < audio->channels; ++c) {
        tr_fade_ends((*response)->samples[c], frames, tr_frames(FADE_IN_S, audio->rate_hz),
                     fade_out);
    }
    return TR_OK;
}
