#include "acoustics/sweep/air.h"

#include "acoustics/signal/regression.h"
#include "acoustics/sweep/delay.h"
#include "base/maths.h"
#include "dsp/resample.h"

#include <string.h>

enum {
    PASSAGES = 8,
    FEWEST_PASSAGES = 3,
    PASSES = 2
};

static const double PASSAGE_S = 0.06;                  /* the delay hardly moves within it */
static const double TOP_HZ[PASSES] = {2500.0, 8000.0}; /* the first copes with several kelvin */
static const double SAME_SOUND = 0.6;                  /* a likeness that noise does not reach */
static const double CERTAINTY = 4.0;                   /* in standard errors */
static const double LEAST_STRETCH = 2e-6; /* less costs 8 kHz under 0.1 dB in a second */

static const double OVER_NOISE = 10.0; /* in power: noise then adds under 0.5 dB */
static const double LOSS_DB = -1.5;    /* would move T30 noticeably */

/* The slope of the delay against time, or 0 where it is not certain. */
static tr_status find_stretch(tr_passage first, tr_passage second, double top_hz, double *stretch,
                              tr_error *error)
{
    const size_t frames = tr_frames(PASSAGE_S, first.audio->rate_hz);
    tr_regression fit = {0};

    for (size_t p = 0; p < PASSAGES; ++p) {
        tr_delay delay;

        first.start += (ptrdiff_t)frames;
        second.start += (ptrdiff_t)frames;
        TR_TRY(tr_delay_between(first, second, frames, top_hz, &delay, error));
        if (delay.likeness > SAME_SOUND) {
            tr_regression_add(&fit, (double)first.start, delay.frames);
        }
    }
    *stretch = 0.0;
    if (fit.count >= FEWEST_PASSAGES) {
        const double slope = tr_regression_slope(&fit);
        const double doubt = sqrt(tr_regression_residue(&fit) / (fit.count - 2.0) / fit.xx);

        *stretch = fabs(slope) > fmax(CERTAINTY * doubt, LEAST_STRETCH) ? slope : 0.0;
    }
    return TR_OK;
}

static tr_status undo_stretch(tr_audio *window, double stretch, tr_error *error)
{
    tr_audio *matched = NULL;

    TR_TRY(tr_resample(window, window->rate_hz / (1.0 + stretch), &matched, error));
    for (size_t c = 0; c < window->channels; ++c) {
        memcpy(window->samples[c], matched->samples[c],
               tr_min_size(window->frames, matched->frames) * sizeof(float));
    }
    tr_audio_free(matched);
    return TR_OK;
}

tr_status tr_match_pace(const tr_audio *reference, tr_audio *window, size_t channel, size_t origin,
                        tr_error *error)
{
    const tr_passage first = {reference, channel, (ptrdiff_t)origin};
    const tr_passage second = {window, channel, (ptrdiff_t)origin};

    for (size_t pass = 0; pass < PASSES; ++pass) {
        double stretch = 0.0;

        TR_TRY(find_stretch(first, second, TOP_HZ[pass], &stretch, error));
        if (stretch != 0.0) {
            TR_TRY(undo_stretch(window, stretch, error));
        }
    }
    return TR_OK;
}

static double mean_energy(const tr_octave_levels *takes, size_t count, size_t octave, size_t block)
{
    double sum = 0.0;

    for (size_t t = 0; t < count; ++t) {
        sum += takes[t].energy[octave][block];
    }
    return sum / (double)count;
}

void tr_note_cancellation(const tr_octave_levels *takes, size_t count,
                          const tr_octave_levels *average, double origin_s, tr_caveats *caveats)
{
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS && average->blocks > 0; ++octave) {
        const size_t loudest = tr_loudest_block(average, octave);

        /* Averaging takes the noise off too, so the decay is followed only while it is well above.
         */
        const double noise = mean_energy(takes, count, octave, 0);

        for (size_t b = loudest; b < average->blocks; ++b) {
            const double each = mean_energy(takes, count, octave, b);

            if (each <= OVER_NOISE * noise) {
                break;
            }
            if (average->energy[octave][b] < tr_db_to_power(LOSS_DB) * (each - noise)) {
                tr_caveats_add_octave(caveats, TR_CAVEAT_AIR, octave,
                                      (double)b * average->block_s - origin_s);
                break;
            }
        }
    }
}
