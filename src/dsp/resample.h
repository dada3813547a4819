/* Changing the sample rate of whole pieces of audio, with libsoxr. */
#ifndef TR_DSP_RESAMPLE_H
#define TR_DSP_RESAMPLE_H

#include "base/audio.h"

/* The same sound at another rate, which need not be whole: linear phase, no delay, equal level. */
tr_status tr_resample(const tr_audio *source, double rate_hz, tr_audio **result, tr_error *error);

/*
 * The same filter at another rate, with its gain and its timing. The resampler's ringing before the
 * first frame is folded into the frames after it. An abrupt start may come up to 0.2 ms later.
 */
tr_status tr_resample_response(const tr_audio *source, double rate_hz, tr_audio **result,
                               tr_error *error);

#endif
