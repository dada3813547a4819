/*
 * A decay only rises again with an echo, which comes in all octaves at once. Any other sound lands
 * at a different time in each, as the sweep passed them at different times. Such a sound also lands
 * ahead of the response, where only the decay of the second harmonic belongs.
 */
#include "acoustics/sweep/interference.h"

#include "acoustics/signal/octave_levels.h"
#include "base/maths.h"

#include <stdbool.h>

enum {
    LOWEST_OCTAVE = 1, /* 125 Hz; rumble comes and goes */
    ECHO_OCTAVES = 4
};

static const double BLOCK_S = 0.1;  /* evens out the lowest octave */
static const double RISE_DB = 10.0; /* more than a decay wavers */
static const double SUSPECT_RISE_DB =
    5.0;                                 /* once another octave has shown that there was a noise */
static const double ECHO_RISE_DB = 6.0;  /* in several octaves at once */
static const double FAINTEST_DB = -50.0; /* under the octave's loudest block */
static const double FAINTEST_AHEAD_DB = -40.0; /* a codec or a restless room leaves this much */
static const double MASKED_DB = 10.0;          /* under a decay this much louder it does no harm */
static const double LONGEST_MASKED_S = 1.0;    /* about a spoken phrase */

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

/* The first block that a rise in the decay spoils, or the number of blocks. */
static size_t spoiled_by_rise(const tr_octave_levels *levels, size_t octave, double rise_db)
{
    const double *const energy = levels->energy[octave];
    const double faintest = energy[tr_loudest_block(levels, octave)] * tr_db_to_power(FAINTEST_DB);
    double lowest = INFINITY; /* of two blocks together, as one alone wavers */

    for (size_t b = 2; b < levels->blocks; ++b) {
        const bool rises = energy[b] > fmax(faintest, lowest * tr_db_to_power(rise_db));

        if (rises && !is_echo(levels, b)) {
            size_t first = b;

            while (first > 0 && (double)(b - first) * levels->block_s < LONGEST_MASKED_S &&
                   energy[first - 1] < energy[b] * tr_db_to_power(MASKED_DB)) {
                --first;
            }
            return first;
        }
        lowest = rises ? HUGE_VAL : fmin(lowest, 0.5 * (energy[b - 1] + energy[b]));
    }
    return levels->blocks;
}

/* The same for a sound ahead of the response, which may go on under it. */
static size_t spoiled_from_ahead(const tr_octave_levels *levels, const tr_octave_levels *prelude,
                                 size_t octave, bool suspect)
{
    const double *const energy = levels->energy[octave];
    const size_t loudest = tr_loudest_block(levels, octave);
    const double faintest =
        energy[loudest] * tr_db_to_power(suspect ? FAINTEST_DB : FAINTEST_AHEAD_DB);
    const double rise = tr_db_to_power(RISE_DB);
    double noise = INFINITY;
    double foreign = 0.0;

    /* The later half may lie past the end of the recording. */
    for (size_t b = 1; b < levels->blocks / 2; ++b) {
        noise = fmin(noise, 0.5 * (energy[b - 1] + energy[b]));
    }
    for (size_t b = 1; b < tr_min_size(prelude->blocks, levels->blocks); ++b) {
        const double ahead = prelude->energy[octave][b];
        const double harmonic =
            suspect ? 0.0 : prelude->energy[octave][0] * energy[b] / energy[loudest];

        foreign =
            ahead > fmax(faintest, rise * fmax(noise, harmonic)) ? fmax(foreign, ahead) : foreign;
    }

    size_t first = loudest;

    while (first < levels->blocks && energy[first] >= foreign * tr_db_to_power(MASKED_DB)) {
        ++first;
    }
    return first;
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

/* Returns whether any octave is spoiled. With `found`, notes them, on less evidence. */
static bool judge_octaves(const tr_octave_levels *levels, const tr_octave_levels *prelude,
                          const tr_caveats *known, tr_caveats *found)
{
    const bool suspect = found != NULL;
    bool any = false;

    for (size_t octave = LOWEST_OCTAVE; octave < TR_OCTAVE_BANDS; ++octave) {
        const size_t first =
            tr_min_size(spoiled_by_rise(levels, octave, suspect ? SUSPECT_RISE_DB : RISE_DB),
                        spoiled_from_ahead(levels, prelude, octave, suspect));

        if (first < levels->blocks && !is_explained(known, octave)) {
            any = true;
            if (found) {
                tr_caveats_add_octave(found, TR_CAVEAT_NOISE, octave,
                                      (double)first * levels->block_s);
            }
        }
    }
    return any;
}

tr_status tr_find_interference(const tr_audio *window, size_t channel, size_t origin,
                               const tr_audio *prelude, tr_caveats *caveats, tr_error *error)
{
    const size_t start =
        origin - tr_min_size(origin, tr_frames(TR_INTERFERENCE_LEAD_S, window->rate_hz));
    const tr_caveats known = *caveats;
    tr_octave_levels levels;
    tr_octave_levels ahead = {0};
    tr_status status = tr_octave_levels_of(window->samples[channel] + start, window->frames - start,
                                           window->rate_hz, BLOCK_S, &levels, error);

    if (status == TR_OK && prelude) {
        status = tr_octave_levels_of(prelude->samples[0], prelude->frames, prelude->rate_hz,
                                     BLOCK_S, &ahead, error);
    }
    if (status == TR_OK && levels.blocks > 0 && judge_octaves(&levels, &ahead, &known, NULL)) {
        judge_octaves(&levels, &ahead, &known, caveats);
    }
    tr_octave_levels_clear(&ahead);
    tr_octave_levels_clear(&levels);
    return status;
}
