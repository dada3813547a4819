#include "dsp/resample.h"

#include "base/maths.h"

#include <soxr.h>

static const double RINGING_S = 0.002;
static const double ONSET_LEVEL = 0.001; /* of the peak */

tr_status tr_resample(const tr_audio *source, double rate_hz, tr_audio **result, tr_error *error)
{
    if (rate_hz == source->rate_hz) {
        return tr_audio_slice(source, 0, source->frames, result, error);
    }

    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    const size_t frames = tr_max_size(tr_frames(tr_audio_seconds(source), rate_hz), 1);

    TR_TRY(tr_audio_new(rate_hz, source->channels, frames, result, error));
    for (size_t c = 0; c < source->channels; ++c) {
        const soxr_error_t fault =
            soxr_oneshot(source->rate_hz, rate_hz, 1, source->samples[c], source->frames, NULL,
                         (*result)->samples[c], frames, NULL, NULL, &quality, NULL);

        if (fault) {
            tr_audio_free(*result);
            *result = NULL;
            return tr_fail(error, TR_ERR_SIGNAL, "cannot resample from %g to %g Hz: %s",
                           source->rate_hz, rate_hz, fault);
        }
    }
    return TR_OK;
}

/* How many of the first `limit` frames are all but silent. */
static size_t quiet_start(const tr_audio *audio, size_t limit)
{
    const double threshold = ONSET_LEVEL * (double)tr_audio_peak(audio);

    for (size_t i = 0; i < tr_min_size(limit, audio->frames); ++i) {
        for (size_t c = 0; c < audio->channels; ++c) {
            if (fabs((double)audio->samples[c][i]) > threshold) {
                return i;
            }
        }
    }
    return limit;
}

tr_status tr_resample_response(const tr_audio *source, double rate_hz, tr_audio **result,
                               tr_error *error)
{
    if (rate_hz == source->rate_hz) {
        return tr_resample(source, rate_hz, result, error);
    }

    const size_t ringing = tr_frames(RINGING_S, source->rate_hz);
    const size_t front = ringing - quiet_start(source, ringing);
    tr_audio *padded = NULL;

    TR_TRY(tr_audio_slice(source, -(ptrdiff_t)front, front + source->frames + ringing, &padded,
                          error));

    const tr_status status = tr_resample(padded, rate_hz, result, error);

    if (status == TR_OK) {
        tr_audio_scale(*result, source->rate_hz / rate_hz);
    }
    tr_audio_free(padded);
    return status;
}
