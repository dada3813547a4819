/*
 * A room is causal. A gain that follows the level, an overloaded input or a codec gives the sweep
 * sidebands, and those above it are deconvolved to just before the direct sound. They swell towards
 * it, unlike noise or the decay of a harmonic, and they last, unlike crosstalk.
 */
#include "acoustics/sweep/smear.h"

#include "acoustics/signal/octave_levels.h"
#include "base/maths.h"

enum {
    LOWEST_OCTAVE = 2,  /* 250 Hz; lower, a filter's own ringing comes this early */
    HIGHEST_OCTAVE = 6, /* 4 kHz; higher, moving air smears too */
    FEWEST_OCTAVES = 2,

    /* In blocks. */
    AHEAD = 11,
    FAR = 4,
    EARLY = 5
};

static const double BLOCK_S = 0.02;         /* resolves the 250 Hz octave */
static const double GUARD_S = 0.008;        /* before the onset */
static const double FOLLOWED_S = 3.0;       /* a 9 s decay falls by FOLLOWED_DB in this */
static const double WEAK_OCTAVE_DB = -30.0; /* under the loudest */

typedef struct {
    double level_db; /* against the early sound */
    double swell_db; /* over what comes further ahead */
} smear;

/* One octave must show either of the first two, and another one the last. */
static const smear CLEAR = {-45.0, 10.0};
static const smear LOUD = {-28.0, 6.0};
static const smear FAINT = {-50.0, 5.0};

/* A codec spoils a decay from about 28 dB down: this long after it has fallen by FOLLOWED_DB. */
static const double FOLLOWED_DB = -20.0;
static const double CODEC_TIMES = 1.4;

static double mean_of(const tr_octave_levels *levels, size_t octave, size_t first, size_t count)
{
    double sum = 0.0;

    for (size_t b = first; b < first + count; ++b) {
        sum += levels->energy[octave][b];
    }
    return sum / (double)count;
}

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
        loudest = fmax(loudest, mean_of(levels, octave, AHEAD, EARLY));
    }
    for (size_t octave = LOWEST_OCTAVE; octave <= HIGHEST_OCTAVE; ++octave) {
        const double early = mean_of(levels, octave, AHEAD, EARLY);
        const double near_db = tr_power_to_db(
            fmin(levels->energy[octave][AHEAD - 1], mean_of(levels, octave, AHEAD - 3, 2)));
        const smear found = {near_db - tr_power_to_db(early),
                             near_db - tr_power_to_db(mean_of(levels, octave, 0, FAR))};

        if (is_well_inside(law, octave) && early > loudest * tr_db_to_power(WEAK_OCTAVE_DB)) {
            faint += exceeds(found, FAINT);
            clear = clear || exceeds(found, CLEAR) || exceeds(found, LOUD);
        }
    }
    return clear && faint >= FEWEST_OCTAVES;
}

static void note_deep_decays(const tr_octave_levels *levels, tr_caveats *caveats)
{
    for (size_t octave = 0; octave < TR_OCTAVE_BANDS; ++octave) {
        const double fallen = mean_of(levels, octave, AHEAD, EARLY) * tr_db_to_power(FOLLOWED_DB);
        size_t b = AHEAD;

        while (b + EARLY < levels->blocks && mean_of(levels, octave, b, EARLY) > fallen) {
            ++b;
        }
        tr_caveats_add_octave(caveats, TR_CAVEAT_LOSSY, octave,
                              CODEC_TIMES * (double)(b - AHEAD) * levels->block_s);
    }
}

tr_status tr_find_smear(const tr_audio *window, size_t channel, size_t onset,
                        const tr_sweep_law *law, bool blame_codec, tr_caveats *caveats,
                        tr_error *error)
{
    const size_t block = tr_octave_levels_block(window->rate_hz, BLOCK_S);
    const size_t lead = AHEAD * block + tr_frames(GUARD_S, window->rate_hz);
    const size_t wanted =
        AHEAD * block + (blame_codec ? tr_frames(FOLLOWED_S, window->rate_hz) : EARLY * block);
    tr_audio *piece = NULL;
    tr_octave_levels levels;

    if (onset < lead) {
        return TR_OK;
    }
    TR_TRY(tr_audio_slice(window, (ptrdiff_t)(onset - lead), wanted, &piece, error));

    const tr_status status = tr_octave_levels_of(piece->samples[channel], piece->frames,
                                                 piece->rate_hz, BLOCK_S, &levels, error);

    if (status == TR_OK && is_smeared(&levels, law)) {
        if (blame_codec) {
            note_deep_decays(&levels, caveats);
        } else {
            tr_caveats_add_whole(caveats, TR_CAVEAT_SMEAR);
        }
    }
    tr_octave_levels_clear(&levels);
    tr_audio_free(piece);
    return status;
}
