/*
 * A decay only rises again with an echo, which comes in all octaves at once. Any other sound lands
 * at a different time in each, as the sweep passed them at different times.
 */
#include "acoustics/sweep/interference.h"

#include "acoustics/sweep/octave_levels.h"
#include "base/maths.h"

#include <stdbool.h>

enum {
    LOWEST_OCTAVE = 1, /* 125 Hz; rumble comes and goes */
    ECHO_OCTAVES = 4
};

static const double BLOCK_S = 0.1;
static const double RISE_DB = 10.0;
static const double ECHO_RISE_DB = 6.0;
static const double FAINTEST_DB = -50.0; /* under the octave's loudest block */
static const double MASKED_DB = 10.0;    /* under a decay this much louder it does no harm */
static const double LONGEST_MASKED_S = 1.0;

/* An echo may straddle two blocks. */
static bool is_echo(const tr_octave_levels *levels, size_t block)
{
    size_t rising = 0;

    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const double *const energy = levels->energy[octave];

        rising += fmax(energy[block], energy[block - 1]) >
                  tr_db_to_power(ECHO_RISE_DB) * fmin(energy[block - 1], energy[block - 2]);
    }
    return rising >= ECHO_OCTAVES;
}

/* The time in the window from which the octave is spoiled, or infinity. */
static double spoiled_from_s(const tr_octave_levels *levels, size_t octave, size_t direct)
{
    const double *const energy = levels->energy[octave];
    const double faintest = energy[tr_loudest_block(levels, octave)] * tr_db_to_power(FAINTEST_DB);
    double lowest = INFINITY; /* of two blocks together, as one alone wavers */

    for (size_t b = direct + 2; b < levels->blocks; ++b) {
        const bool rises = energy[b] > fmax(faintest, lowest * tr_db_to_power(RISE_DB));

        if (rises && !is_echo(levels, b)) {
            size_t first = b;

            while (first > direct && (double)(b - first) * levels->block_s < LONGEST_MASKED_S &&
                   energy[first - 1] < energy[b] * tr_db_to_power(MASKED_DB)) {
                --first;
            }
            return (double)first * levels->block_s;
        }
        lowest = rises ? HUGE_VAL : fmin(lowest, 0.5 * (energy[b - 1] + energy[b]));
    }
    return INFINITY;
}

/* Clipping, a dropout or a moving gain also smears sound into the decay. */
static bool is_explained(const tr_caveats *caveats, size_t octave)
{
    const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octave);

    for (const tr_caveat *known = caveats->list; known < caveats->list + caveats->count; ++known) {
        if (known->from_s == 0.0 && known->from_hz < band.high_hz - 1.0 &&
            known->to_hz > band.low_hz + 1.0) {
            return true;
        }
    }
    return false;
}

tr_status tr_find_interference(const tr_audio *window, size_t channel, double origin_s,
                               tr_caveats *caveats, tr_error *error)
{
    tr_octave_levels levels;
    const tr_status status = tr_octave_levels_of(window->samples[channel], window->frames,
                                                 window->rate_hz, BLOCK_S, &levels, error);

    for (size_t octave = LOWEST_OCTAVE; status == TR_OK && octave < TR_OCTAVE_BANDS; ++octave) {
        const double from_s = spoiled_from_s(&levels, octave, (size_t)(origin_s / levels.block_s));

        if (isfinite(from_s) && !is_explained(caveats, octave)) {
            tr_caveats_add_octave(caveats, TR_CAVEAT_NOISE, octave, from_s - origin_s);
        }
    }
    tr_octave_levels_clear(&levels);
    return status;
}
