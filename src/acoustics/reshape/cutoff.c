#include "acoustics/reshape/cutoff.h"

#include "base/maths.h"

enum {
    DROP_FRAMES = 2 /* the STFT's window spreads a sudden end over this many */
};

static const double DROP_DB = 12.0; /* beyond what the decay so far explains */

static double level_db(const tr_energy *energy, size_t from, size_t span)
{
    return tr_power_to_db(tr_energy_mean(energy, from, from + span));
}

size_t tr_band_cutoff(const tr_energy *energy, size_t span, double fall_db)
{
    const size_t stride = span + DROP_FRAMES;
    size_t cutoff = energy->frames;
    size_t peak = 0;

    for (size_t i = 1; i + span <= energy->frames; ++i) {
        if (tr_energy_mean(energy, i, i + span) > tr_energy_mean(energy, peak, peak + span)) {
            peak = i;
        }
    }
    if (energy->frames < peak + stride + 2 * span) {
        return cutoff;
    }

    const double peak_db = level_db(energy, peak, span);
    double after_db = -(double)INFINITY; /* the highest level from `i + stride` on */

    for (size_t i = energy->frames - stride - span; i >= peak + span; --i) {
        /* The lower of two spans, so that the end of an echo is not taken for a cut. */
        const double before_db = fmin(level_db(energy, i, span), level_db(energy, i - span, span));
        const double slope_db = fmax((peak_db - before_db) / (double)(i - peak), fall_db);

        after_db = fmax(after_db, level_db(energy, i + stride, span));
        if (before_db - after_db > slope_db * (double)stride + DROP_DB) {
            cutoff = i + span;
        }
    }
    return cutoff;
}
