/*
 * A decay only rises again with an echo, which comes in all octaves at once. Any other sound lands
 * at a different time in each, as the sweep passed them at different times. Such a sound also lands
 * ahead of the response, where only the decay of the second harmonic belongs.
 */
#include "acoustics/sweep/job.h"

enum {
    ECHO_OCTAVES = 4 /* rise together in an echo */
};

static const double FAINTEST_DB = -50.0;       /* under the octave's loudest block */
static const double FAINTEST_AHEAD_DB = -40.0; /* a codec or a restless room leaves this much */
static const double LONGEST_MASKED_S = 1.0;    /* about a spoken phrase */

/* An echo may straddle two blocks. */
static bool is_echo(const tr_octave_levels *levels, size_t block)
{
    size_t rising = 0;

    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const double *const energy = levels->energy[octave];

        rising += fmax(energy[block], energy[block - 1]) >
                  TR_OVER_CHANCE * fmin(energy[block - 1], energy[block - 2]);
    }
    return rising >= ECHO_OCTAVES;
}

/* The first block that a rise in the decay spoils, or the number of blocks. */
static size_t spoiled_by_rise(const tr_octave_levels *levels, size_t octave, double rise)
{
    const double *const energy = levels->energy[octave];
    const double faintest = energy[tr_loudest_block(levels, octave)] * tr_db_to_power(FAINTEST_DB);
    double lowest = INFINITY; /* of two blocks together, as one alone wavers */

    for (size_t b = 2; b < levels->blocks; ++b) {
        const bool rises = energy[b] > fmax(faintest, lowest * rise);

        if (rises && !is_echo(levels, b)) {
            size_t first = b;

            while (first > 0 && (double)(b - first) * levels->block_s < LONGEST_MASKED_S &&
                   energy[first - 1] < energy[b] * TR_DOMINANT) {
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

    /* The later half may lie past the end of the recording. */
    const double noise = tr_octave_floor(levels, octave, 0, levels->blocks / 2, 2);
    double foreign = 0.0;

    for (size_t b = 1; b < tr_min_size(prelude->blocks, levels->blocks); ++b) {
        const double ahead = prelude->energy[octave][b];
        const double harmonic =
            suspect ? 0.0 : prelude->energy[octave][0] * energy[b] / energy[loudest];

        foreign = ahead > fmax(faintest, TR_DOMINANT * fmax(noise, harmonic)) ? fmax(foreign, ahead)
                                                                              : foreign;
    }

    size_t first = loudest;

    while (first < levels->blocks && energy[first] >= foreign * TR_DOMINANT) {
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

static void note_octaves(const tr_octave_levels *levels, const tr_octave_levels *prelude,
                         bool suspect, const tr_caveats *known, tr_caveats *found)
{
    for (size_t octave = TR_FIRST_STEADY_OCTAVE; octave < TR_OCTAVE_BANDS; ++octave) {
        const size_t first =
            tr_min_size(spoiled_by_rise(levels, octave, suspect ? TR_OVER_CHANCE : TR_DOMINANT),
                        spoiled_from_ahead(levels, prelude, octave, suspect));

        if (first < levels->blocks && !is_explained(known, octave)) {
            tr_caveats_add_octave(found, TR_CAVEAT_NOISE, octave, (double)first * levels->block_s);
        }
    }
}

tr_status tr_find_interference(tr_sweep_job *job, size_t onset, tr_error *error)
{
    const tr_audio *const prelude = job->used[0]->prelude;
    const size_t start = onset - tr_min_size(onset, tr_job_frames(job, TR_ONSET_LEAD_S));
    const tr_caveats known = job->caveats;
    tr_caveats sure = {0};
    tr_octave_levels levels;
    tr_octave_levels ahead = {0};
    tr_status status = tr_octave_levels_of(job->average->samples[job->clearest] + start,
                                           job->window_frames - start, job->average->rate_hz,
                                           TR_LONG_BLOCK_S, &levels, error);

    if (status == TR_OK && prelude) {
        status = tr_octave_levels_of(prelude->samples[0], prelude->frames, prelude->rate_hz,
                                     TR_LONG_BLOCK_S, &ahead, error);
    }
    if (status == TR_OK && levels.blocks > 0) {
        note_octaves(&levels, &ahead, false, &known, &sure);
    }

    /* Once an octave has shown that there was a noise, the others are judged on less evidence. */
    if (sure.count > 0) {
        note_octaves(&levels, &ahead, true, &known, &job->caveats);
    }
    tr_octave_levels_clear(&ahead);
    tr_octave_levels_clear(&levels);
    return status;
}
