/*
 * A room is causal. A gain that follows the level, an overloaded input or a codec gives the sweep
 * sidebands, and those above it are deconvolved to just before the direct sound. They swell towards
 * it, unlike noise or the decay of a harmonic, and they last, unlike crosstalk.
 */
#include "acoustics/sweep/job.h"

enum {
    LOWEST_OCTAVE = 2,  /* 250 Hz; lower, a filter's own ringing comes this early */
    HIGHEST_OCTAVE = 6, /* 4 kHz; higher, moving air smears too */
    FEWEST_OCTAVES = 2,

    /* In blocks. */
    AHEAD = 11,
    FAR = 4,
    EARLY = 5
};

static const double CLEAN_BIT_RATE = 80000.0; /* lower, a codec explains smear */

typedef struct {
    double level_db; /* against the early sound */
    double swell_db; /* over what comes further ahead */
} smear;

/* A take is smeared if two octaves are at least FAINT, and one of them is CLEAR or LOUD. */
static const smear CLEAR = {-45.0, 10.0};
static const smear LOUD = {-28.0, 6.0};
static const smear FAINT = {-50.0, 5.0};

/* A codec spoils a decay from about 28 dB down: this long after it has fallen by FOLLOWED_DB. */
static const double FOLLOWED_DB = -20.0;
static const double CODEC_TIMES = 1.4;

/* The edges of the sweep ring ahead of the response. */
static bool is_well_inside(const tr_sweep_law *law, size_t octave)
{
    const tr_band band = tr_band_at(TR_BANDS_OCTAVE, octave);

    return band.low_hz > M_SQRT2 * law->low_hz && M_SQRT2 * band.high_hz < law->high_hz;
}

static bool exceeds(smear found, smear least)
{
    return found.level_db > least.level_db && found.swell_db > least.swell_db;
}

static bool is_smeared(const tr_octave_levels *levels, const tr_sweep_law *law)
{
    double loudest = 0.0;
    size_t faint = 0;
    bool clear = false;

    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        loudest = fmax(loudest, tr_octave_mean(levels, octave, AHEAD, EARLY));
    }
    for (size_t octave = LOWEST_OCTAVE; octave <= HIGHEST_OCTAVE; ++octave) {
        const double early = tr_octave_mean(levels, octave, AHEAD, EARLY);
        const double near_db = tr_power_to_db(
            fmin(levels->energy[octave][AHEAD - 1], tr_octave_mean(levels, octave, AHEAD - 3, 2)));
        const smear found = {near_db - tr_power_to_db(early),
                             near_db - tr_power_to_db(tr_octave_mean(levels, octave, 0, FAR))};

        if (is_well_inside(law, octave) && TR_OVERWHELMING * early > loudest) {
            faint += exceeds(found, FAINT);
            clear = clear || exceeds(found, CLEAR) || exceeds(found, LOUD);
        }
    }
    return clear && faint >= FEWEST_OCTAVES;
}

static void note_deep_decays(const tr_octave_levels *levels, tr_caveats *caveats)
{
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const double fallen =
            tr_octave_mean(levels, octave, AHEAD, EARLY) * tr_db_to_power(FOLLOWED_DB);
        size_t b = AHEAD;

        while (b + EARLY < levels->blocks && tr_octave_mean(levels, octave, b, EARLY) > fallen) {
            ++b;
        }
        tr_caveats_add_octave(caveats, TR_CAVEAT_LOSSY, octave,
                              CODEC_TIMES * (double)(b - AHEAD) * levels->block_s);
    }
}

/* Smear is the only sign of some faults, and a further one of those that were already named. */
static bool is_accounted_for(const tr_sweep_job *job)
{
    for (size_t i = 0; i < job->caveats.count; ++i) {
        const tr_caveat_cause cause = job->caveats.list[i].cause;

        if (cause == TR_CAVEAT_GAIN || cause == TR_CAVEAT_CLIPPING || cause == TR_CAVEAT_DROPOUT ||
            cause == TR_CAVEAT_LOSSY) {
            return true;
        }
    }

    /* Where the gain is known to have held, such sound is a linear-phase filter's pre-ringing. */
    return job->used[0]->is_steady && job->options->lossy_bit_rate == 0.0;
}

tr_status tr_find_smear(tr_sweep_job *job, size_t onset, tr_error *error)
{
    const double bit_rate = job->options->lossy_bit_rate;
    const size_t block = tr_octave_levels_block(job->average->rate_hz, TR_LEVEL_S);
    const size_t lead = AHEAD * block + tr_job_frames(job, TR_PRE_RINGING_S);
    tr_octave_levels levels;

    if (onset < lead || onset + EARLY * block > job->window_frames || is_accounted_for(job)) {
        return TR_OK;
    }

    const tr_status status = tr_octave_levels_of(
        job->average->samples[job->clearest] + onset - lead, job->window_frames - onset + lead,
        job->average->rate_hz, TR_LEVEL_S, &levels, error);

    if (status == TR_OK && is_smeared(&levels, &job->law)) {
        if (bit_rate > 0.0 && bit_rate < CLEAN_BIT_RATE) {
            note_deep_decays(&levels, &job->caveats);
        } else {
            tr_caveats_add_whole(&job->caveats, TR_CAVEAT_SMEAR);
        }
    }
    tr_octave_levels_clear(&levels);
    return status;
}
