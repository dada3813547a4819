/*
 * A recording is cut into sounds, which have time to die away between them. The sound with the most
 * energy decides the kind. Of several impulses, the one with the most range is chosen. What happens
 * within one sound is left to the model of its decay.
 */
#include "acoustics/quality/source.h"

#include "acoustics/signal/band_filter.h"
#include "acoustics/signal/clipping.h"
#include "acoustics/signal/thresholds.h"
#include "base/maths.h"

#include <stdlib.h>

enum {
    MAX_SOUNDS = 256,
    STEADY_PARTS = 4,

    /* In blocks of 10 ms. */
    SPAN = 11,        /* of a median, which an echo of half that length does not move */
    LEAD = 25,        /* before a sound: longer than a beat between two modes */
    SHORTEST_GAP = 50 /* a sound that comes sooner may be an echo, and a shorter one a burst */
};

static const double SUDDEN_DB = 8.0;     /* over the lead: more than a decay's level wavers */
static const double FAINTEST_DB = -36.0; /* under the loudest, and so under the span of T30 */
static const double RESIDUE_DB = -15.0;  /* an earlier tail under this moves no figure noticeably */
static const double HOLD_DB = -6.0;  /* a decay gets here three times as fast as 20 dB further */
static const double STEADY_DB = 4.0; /* noise wavers less than this over a sixth of a second */

typedef struct {
    size_t start; /* in blocks */
    size_t end;
    double level; /* its highest median */
    double energy;
} sound;

typedef struct {
    const float *samples;
    double rate_hz;
    size_t block; /* in frames */
    size_t blocks;
    double *power;  /* of each block, and of SPAN silent ones after them */
    double top;     /* the highest of them */
    double *median; /* of the SPAN blocks from each one on */
    size_t count;
    sound sounds[MAX_SOUNDS];
} scene;

static double highest(const double *values, size_t from, size_t to)
{
    double most = 0.0;

    for (size_t b = from; b < to; ++b) {
        most = fmax(most, values[b]);
    }
    return most;
}

static double mean_power(const scene *heard, size_t from, size_t to)
{
    double sum = 0.0;

    for (size_t b = from; b < to; ++b) {
        sum += heard->power[b];
    }
    return sum / (double)tr_max_size(to - from, 1);
}

static void measure(scene *heard)
{
    const tr_band octaves = {.low_hz = tr_band_at(TR_BANDS_OCTAVE, 1).low_hz,
                             .high_hz = tr_band_at(TR_BANDS_OCTAVE, TR_OCTAVE_BANDS - 1).high_hz};
    const tr_band_filter filter = tr_band_filter_for(octaves, heard->rate_hz);

    tr_band_filter_add_blocks(&filter, heard->samples, 0, heard->power, heard->blocks,
                              heard->block);
    heard->top = highest(heard->power, 0, heard->blocks);
    for (size_t b = 0; b < heard->blocks; ++b) {
        heard->median[b] = tr_curve_quantile(heard->power + b, SPAN, 0.5);
    }
}

/* The highest median that lies wholly in the lead before `block`. */
static double level_before(const scene *heard, size_t block)
{
    return block < SPAN
               ? 0.0
               : highest(heard->median, block - tr_min_size(block, LEAD), block - SPAN + 1);
}

static void find_sounds(scene *heard)
{
    const double faintest =
        fmax(highest(heard->median, 0, heard->blocks), heard->top * tr_db_to_power(TR_ONSET_DB)) *
        tr_db_to_power(FAINTEST_DB);
    sound *last = NULL;
    bool was_over = false;

    for (size_t b = 0; b < heard->blocks; ++b) {
        const double least = fmax(faintest, level_before(heard, b) * tr_db_to_power(SUDDEN_DB));
        const double level =
            fmin(heard->power[b], heard->median[b]); /* a median rises ahead of its sound */
        const bool rises = level > least && !was_over;

        was_over = level > least;

        /* A first sound that has not fallen when a louder one comes was only the noise. */
        if (rises && last == heard->sounds && last->level < least) {
            *last = (sound){.start = b, .end = heard->blocks};
        } else if (last ? rises && b >= last->start + SHORTEST_GAP && heard->count < MAX_SOUNDS
                        : level > faintest) {
            if (last) {
                last->end = b - 1;
            }
            last = &heard->sounds[heard->count++];
            *last = (sound){.start = b, .end = heard->blocks};
        }
        if (last) {
            last->level = fmax(last->level, level);
            last->energy += heard->power[b];
        }
    }
}

/* In blocks. */
typedef struct {
    size_t end;  /* of the last stretch within HOLD_DB of the loudest */
    size_t fall; /* from there through 20 dB more, or to the end of the sound */
} plateau;

static plateau plateau_of(const scene *heard, const sound *one)
{
    const double hold = one->level * tr_db_to_power(HOLD_DB);
    plateau held = {.end = one->start};
    double quietest = INFINITY;

    for (size_t b = one->start; b + SPAN <= one->end; ++b) {
        held.end = heard->median[b] > hold ? b : held.end;
        quietest = fmin(quietest, heard->median[b]);
    }
    while (held.end + held.fall < one->end &&
           heard->median[held.end + held.fall] > hold * tr_db_to_power(TR_ONSET_DB) + quietest) {
        ++held.fall;
    }
    return held;
}

/* The middle of a plateau keeps its level and its colour, which a sweep or a tune does not. */
static bool is_steady(const scene *heard, size_t start, size_t end)
{
    const size_t part = (end - start) / (STEADY_PARTS + 2);
    double powers[2][STEADY_PARTS] = {{0.0}}; /* the second is that of the first difference */

    for (size_t p = 0; p < STEADY_PARTS; ++p) {
        const size_t from = start + (p + 1) * part;

        powers[0][p] = mean_power(heard, from, from + part);
        for (size_t i = from * heard->block + 1; i < (from + part) * heard->block; ++i) {
            powers[1][p] += tr_square((double)(heard->samples[i] - heard->samples[i - 1]));
        }
    }
    for (size_t m = 0; m < 2; ++m) {
        if (highest(powers[m], 0, STEADY_PARTS) >
            tr_quantile(powers[m], STEADY_PARTS, 0.0) * tr_db_to_power(STEADY_DB)) {
            return false;
        }
    }
    return true;
}

/* The last moment at which steady noise still has about its mean power. */
static size_t switch_off(const scene *heard, size_t start, size_t end)
{
    const double least = mean_power(heard, start, end) * tr_db_to_power(-STEADY_DB / 2.0);
    size_t block = end + SPAN / 2;

    while (block > start && mean_power(heard, block, block + 2) < least) {
        --block;
    }
    return block;
}

static bool is_clipped(const scene *heard, const sound *one)
{
    return tr_clipping_end(heard->samples + one->start * heard->block,
                           (one->end - one->start) * heard->block, heard->rate_hz) > 0;
}

static bool is_overlapped(const scene *heard, const sound *one)
{
    return one > heard->sounds &&
           heard->median[one->start - SPAN] > one->level * tr_db_to_power(RESIDUE_DB);
}

/* The one that falls furthest, among those that are neither clipped nor overlapped if any is. */
static const sound *best_impulse(const scene *heard, const sound *loudest, size_t *impulses)
{
    const sound *best = loudest;
    double best_db = -HUGE_VAL;

    *impulses = 0;
    for (const sound *one = heard->sounds; one < heard->sounds + heard->count; ++one) {
        if (one->energy >= loudest->energy * tr_db_to_power(TR_ONSET_DB)) {
            const double left = heard->median[one->end - tr_min_size(SPAN, one->end - one->start)];
            const double range_db = tr_power_to_db(one->level / (left + one->level * 1e-10));
            const bool is_spoiled = is_clipped(heard, one) || is_overlapped(heard, one);
            const double own_db = range_db - (is_spoiled ? 100.0 : 0.0);

            *impulses += 1;
            best = own_db > best_db ? one : best;
            best_db = fmax(best_db, own_db);
        }
    }
    return best;
}

/* A sound after others keeps its lead only if that is too quiet to move the onset. */
static size_t lead_start(const scene *heard, const sound *one)
{
    if (one == heard->sounds) {
        return 0;
    }

    const bool is_quiet =
        level_before(heard, one->start) < one->level * tr_db_to_power(FAINTEST_DB);

    return one->start - (is_quiet ? LEAD : 1);
}

static void judge(const scene *heard, tr_source *source, tr_caveats *caveats)
{
    const sound *chosen = heard->sounds;

    for (const sound *one = heard->sounds; one < heard->sounds + heard->count; ++one) {
        chosen = one->energy > chosen->energy ? one : chosen;
    }

    const plateau held = plateau_of(heard, chosen);
    const bool goes_on = held.end - chosen->start >= tr_max_size(SHORTEST_GAP, held.fall) &&
                         chosen->level > heard->top * tr_db_to_power(TR_ONSET_DB);
    const bool is_noise = goes_on && held.end + SHORTEST_GAP < heard->blocks &&
                          is_steady(heard, chosen->start, held.end);

    /* Two claps hold the level for less than two gaps. */
    if (goes_on && !is_noise && held.end >= chosen->start + 2 * (size_t)SHORTEST_GAP) {
        source->kind = TR_SOURCE_SUSTAINED;
        return;
    }
    if (is_noise && !is_clipped(heard, chosen)) {
        source->kind = TR_SOURCE_INTERRUPTED_NOISE;
        source->start = switch_off(heard, chosen->start, held.end) * heard->block;
    } else if (heard->count > 1) {
        chosen = best_impulse(heard, chosen, &source->impulses);
        source->start = lead_start(heard, chosen) * heard->block;
        if (is_overlapped(heard, chosen)) {
            tr_caveats_add_whole(caveats, TR_CAVEAT_SECOND_SOUND);
        }
    }
    if (chosen->end < heard->blocks) {
        source->end = chosen->end * heard->block;
    }
}

tr_status tr_source_of(const tr_audio *audio, size_t channel, tr_source *source,
                       tr_caveats *caveats, tr_error *error)
{
    const size_t block = tr_frames(TR_SUMMING_S, audio->rate_hz);
    const size_t blocks = audio->frames / block;

    *source = (tr_source){.kind = TR_SOURCE_IMPULSE, .impulses = 1, .end = audio->frames};
    if (caveats->is_swept || blocks == 0) {
        return TR_OK;
    }

    double *const values = calloc(2 * blocks + SPAN, sizeof(double));

    if (!values) {
        return tr_fail_memory(error);
    }

    scene heard = {audio->samples[channel],  audio->rate_hz,  block, blocks,
                   .power = values + blocks, .median = values};

    measure(&heard);
    find_sounds(&heard);
    if (heard.count > 0) {
        judge(&heard, source, caveats);
    }
    free(values);
    return TR_OK;
}
