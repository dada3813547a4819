#include "acoustics/sweep/calibration.h"

#include "acoustics/sweep/margins.h"
#include "acoustics/sweep/passage.h"
#include "base/maths.h"

static const double REFERENCE_HZ = 1000.0;     /* at which microphones are rated */
static const double RELATIVE_WITHIN_DB = 12.0; /* no microphone is further off there */
static const double MOST_DB = 30.0;            /* more would only raise noise */

double tr_calibration_gain_db(const tr_calibration *calibration, double hz)
{
    const tr_calibration_point *below = calibration->points;
    const tr_calibration_point *above = below + calibration->count - 1;

    if (hz <= below->hz || hz >= above->hz) {
        return hz <= below->hz ? below->gain_db : above->gain_db;
    }
    while (above - below > 1) {
        const tr_calibration_point *const middle = below + (above - below) / 2;

        if (middle->hz <= hz) {
            below = middle;
        } else {
            above = middle;
        }
    }
    return below->gain_db +
           (above->gain_db - below->gain_db) * log(hz / below->hz) / log(above->hz / below->hz);
}

/* The minimum phase for a magnitude comes from folding its cepstrum onto positive times. */
static void design_inverse(const void *context, double rate_hz, tr_fft *fft)
{
    const tr_calibration *const calibration = context;
    const double reference_db = tr_calibration_gain_db(calibration, REFERENCE_HZ);
    const double offset_db = fabs(reference_db) > RELATIVE_WITHIN_DB ? reference_db : 0.0;

    for (size_t k = 0; k < fft->bins; ++k) {
        const double hz = (double)k * rate_hz / (double)fft->size;
        const double gain_db = offset_db - tr_calibration_gain_db(calibration, hz);

        fft->spectrum[k] = tr_clamp(gain_db, -MOST_DB, MOST_DB) * M_LN10 / 20.0;
    }
    tr_fft_inverse(fft);
    for (size_t i = 1; i < fft->size / 2; ++i) {
        fft->samples[i] *= 2.0;
        fft->samples[fft->size - i] = 0.0;
    }
    tr_fft_forward(fft);
    for (size_t k = 0; k < fft->bins; ++k) {
        fft->spectrum[k] = cexp(fft->spectrum[k]);
    }
}

tr_status tr_calibration_apply(const tr_calibration *calibration, tr_audio *audio, tr_error *error)
{
    return tr_filter_audio(audio, tr_frames(TR_RINGING_S, audio->rate_hz), design_inverse,
                           calibration, error);
}
