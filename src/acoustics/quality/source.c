/*
 * Attacks are grouped into sounds, which have time to die away between them. The sound with the
 * most energy decides the kind. Of several impulses, the one with the most range is chosen.
 */
#include "acoustics/quality/source.h"

#include "acoustics/iso3382/envelope.h"
#include "acoustics/quality/noise_dip.h"
#include "acoustics/signal/clipping.h"
#include "base/maths.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_ATTACKS = 512,
    BUSY_ATTACKS = 3, /* after the first, in a sound that is no impulse */
    STEADY_ATTACKS = 2,
    STEADY_PARTS = 4,

    /* In blocks of the envelope. */
    SMOOTHING = 10,
    SHORTEST_GAP = 50, /* a sound that comes sooner may be an echo */
    LONG_LEAD = 25,
    SHORT_LEAD = 1,
    SHORTEST_HOLD = 15,
    SUSTAINED_HOLD = 50,
    BUSY_SPAN = 100
};

static const double SUDDEN_DB = 8.0;  /* the rise of a sound of its own */
static const double DIED_DB = -12.0;  /* and the fall of the one before it */
static const double RIVAL_DB = -20.0; /* under the loudest impulse */
static const double BURST_RIVAL_DB = -5.0;
static const double CLEAR_DB =
    -30.0; /* what lies under an impulse by this does not move its onset */
static const double RESIDUE_DB = -15.0; /* and by this, none of its figures */
static const double RESIDUE_ALLOWANCE_DB =
    30.0; /* an earlier tail decays too, so costs less range */
static const double CLIPPING_PENALTY_DB = 30.0;
static const double BUSY_DB = -15.0;

/* A decay takes 0.3 times as long from its start to HOLD_DB as from there to FALLEN_DB. */
static const double START_DB = -20.0;
static const double HOLD_DB = -6.0;
static const double FALLEN_DB = -26.0;
static const double SWELLING_HOLD = 0.45;
static const double DOUBTFUL_HOLD = 0.7;
static const double CERTAIN_HOLD = 1.0;
static const double STEADY_DB = 4.0;
static const double SWITCH_OFF_DB = -2.0;

typedef struct {
    const tr_attack *attack; /* its first */
    size_t attacks;
    size_t end;   /* the block at which the next sound starts */
    double power; /* of its loudest attack */
} sound;

typedef struct {
    const float *samples;
    double rate_hz;
    tr_envelope envelope;
    tr_attack attacks[MAX_ATTACKS];
    sound sounds[MAX_ATTACKS];
    size_t count;
} scene;

static double mean_power(const scene *heard, size_t from, size_t to)
{
    return tr_envelope_mean(&heard->envelope, heard->envelope.power, from, to);
}

static bool starts_a_sound(const tr_attack *attack, const sound *last)
{
    return attack->block - last->attack[last->attacks - 1].block >= SHORTEST_GAP &&
           attack->before < last->power * tr_db_to_power(DIED_DB) &&
           attack->power > attack->before * tr_db_to_power(SUDDEN_DB);
}

static void group_attacks(scene *heard)
{
    const size_t count = tr_envelope_attacks(&heard->envelope, heard->attacks, MAX_ATTACKS);
    sound *last = NULL;

    for (const tr_attack *attack = heard->attacks; attack < heard->attacks + count; ++attack) {
        if (!last || starts_a_sound(attack, last)) {
            if (last) {
                last->end = attack->block - SHORT_LEAD;
            }
            last = &heard->sounds[heard->count++];
            *last = (sound){.attack = attack, .end = heard->envelope.count};
        }
        last->attacks += 1;
        last->power = fmax(last->power, attack->power);
    }
}

/* In blocks. */
typedef struct {
    size_t start;
    size_t top;  /* of the loudest stretch */
    size_t end;  /* of the last stretch within HOLD_DB of the loudest */
    size_t fall; /* from there to FALLEN_DB; SIZE_MAX if it never gets there */
} plateau;

static plateau plateau_of(const scene *heard, const sound *one)
{
    plateau held = {.start = one->end, .fall = SIZE_MAX};
    double loudest = 0.0;

    for (size_t b = one->attack->block; b + SMOOTHING <= one->end; ++b) {
        const double power = mean_power(heard, b, b + SMOOTHING);

        held.top = power > loudest ? b : held.top;
        loudest = fmax(loudest, power);
    }

    const double start = loudest * tr_db_to_power(START_DB);
    const double hold = loudest * tr_db_to_power(HOLD_DB);
    const double fallen = loudest * tr_db_to_power(FALLEN_DB) + heard->envelope.noise;

    for (size_t b = one->attack->block; b < one->end; ++b) {
        const double power = mean_power(heard, b, tr_min_size(b + SMOOTHING, one->end));

        if (b < held.start && heard->envelope.median[b] > start) {
            held.start = b;
        }
        if (power > hold) {
            held.end = b;
            held.fall = SIZE_MAX;
        } else if (power < fallen && held.fall == SIZE_MAX) {
            held.fall = b - held.end;
        }
    }
    held.start = tr_min_size(held.start, held.end);
    return held;
}

static bool holds(plateau held, size_t shortest, double share_of_fall)
{
    const size_t length = held.end - held.start;

    return length >= shortest && (double)length > share_of_fall * (double)held.fall;
}

/* A room builds up within a tenth of a second, and a burst for as long as it lasts. */
static bool is_held(const scene *heard, const sound *one)
{
    const plateau held = plateau_of(heard, one);

    return holds(held, SHORTEST_HOLD,
                 held.top >= held.start + SMOOTHING ? SWELLING_HOLD : DOUBTFUL_HOLD);
}

static double energy_of(const scene *heard, const sound *one)
{
    return mean_power(heard, one->attack->block, one->end) *
           (double)(one->end - one->attack->block);
}

static bool is_clipped(const scene *heard, const sound *one)
{
    const size_t start = one->attack->block * heard->envelope.block;

    return tr_clipping_end(heard->samples + start, one->end * heard->envelope.block - start,
                           heard->rate_hz) > 0;
}

/* Whether it starts again and again, other than as echoes do, each weaker than the last. */
static bool is_busy(const sound *one)
{
    const tr_attack *first = NULL;
    const tr_attack *last = NULL;
    size_t later = 0;
    bool grows = false;

    for (const tr_attack *attack = one->attack; attack < one->attack + one->attacks; ++attack) {
        if (attack->power > one->power * tr_db_to_power(BUSY_DB)) {
            later += last != NULL;
            grows = grows || (last && attack->power > last->power);
            first = first ? first : attack;
            last = attack;
        }
    }
    return later >= BUSY_ATTACKS && grows && last->block - first->block >= BUSY_SPAN;
}

/* Phrases with pauses between them, unlike claps, mostly have several attacks each. */
static bool has_phrases(const scene *heard)
{
    size_t phrases = 0;

    for (size_t i = 0; i < heard->count; ++i) {
        phrases += heard->sounds[i].attacks >= BUSY_ATTACKS;
    }
    return phrases > 1 && 2 * phrases >= heard->count;
}

/* The later part of a plateau keeps its level and its colour, which a sweep or a tune does not. */
static bool is_steady(const scene *heard, plateau held)
{
    const tr_envelope *const envelope = &heard->envelope;
    const double *const measures[] = {envelope->power, envelope->treble};
    const size_t part = (held.end - held.start) / (STEADY_PARTS + 2);

    for (size_t m = 0; m < TR_COUNT(measures); ++m) {
        double lowest = INFINITY;
        double highest = 0.0;

        for (size_t p = 1; p <= STEADY_PARTS; ++p) {
            const size_t from = held.start + p * part;
            const double mean = tr_envelope_mean(envelope, measures[m], from, from + part);

            lowest = fmin(lowest, mean);
            highest = fmax(highest, mean);
        }
        if (highest > lowest * tr_db_to_power(STEADY_DB)) {
            return false;
        }
    }
    return true;
}

static size_t switch_off(const scene *heard, plateau held)
{
    const double steady = mean_power(heard, held.start, held.end);
    size_t block = held.end + SMOOTHING / 2;

    while (block > held.start &&
           mean_power(heard, block, block + 2) < steady * tr_db_to_power(SWITCH_OFF_DB)) {
        --block;
    }
    return block;
}

static const sound *most_energetic(const scene *heard)
{
    const sound *best = heard->sounds;
    double most = 0.0;

    for (const sound *one = heard->sounds; one < heard->sounds + heard->count; ++one) {
        const double energy = energy_of(heard, one);

        if (energy > most) {
            most = energy;
            best = one;
        }
    }
    return best;
}

/* Roughly the range that its decay has, in dB. */
static double merit_db(const scene *heard, const sound *one)
{
    const size_t start = one->attack->block;
    const size_t second = one->attacks > 1 ? one->attack[1].block : one->end;
    const double left =
        mean_power(heard, tr_max_size(second - tr_min_size(second, SMOOTHING), start), second);
    const double bottom = fmax(fmax(left, heard->envelope.noise),
                               one->attack->before * tr_db_to_power(-RESIDUE_ALLOWANCE_DB));

    return tr_power_to_db(one->power) - tr_power_to_db(bottom) -
           (is_clipped(heard, one) ? CLIPPING_PENALTY_DB : 0.0);
}

static const sound *best_impulse(const scene *heard, const sound *loudest, size_t *impulses)
{
    const sound *best = loudest;
    double best_db = -HUGE_VAL;

    /* The marker chirps of a short sweep are not to stand in for it. */
    const bool is_burst =
        !is_clipped(heard, loudest) && (loudest->attacks > 1 || is_held(heard, loudest));
    const double least_energy =
        is_burst ? energy_of(heard, loudest) * tr_db_to_power(BURST_RIVAL_DB) : 0.0;

    *impulses = 0;
    for (const sound *one = heard->sounds; one < heard->sounds + heard->count; ++one) {
        if (one->power >= loudest->power * tr_db_to_power(RIVAL_DB) &&
            energy_of(heard, one) >= least_energy) {
            const double own_db = merit_db(heard, one);

            *impulses += 1;
            best = own_db > best_db ? one : best;
            best_db = fmax(best_db, own_db);
        }
    }
    return best;
}

static void note_faults(const scene *heard, const sound *one, tr_caveats *caveats)
{
    const tr_attack *first = one->attack;

    /* The onset passes over a faint sound in front. */
    while (first->power < one->power * tr_db_to_power(RIVAL_DB)) {
        ++first;
    }
    for (const tr_attack *later = first + 1; later < one->attack + one->attacks; ++later) {
        const bool is_loud = later->power > first->power * tr_db_to_power(RESIDUE_DB);
        const double after_s =
            is_loud ? 0.0 : TR_ENVELOPE_BLOCK_S * (double)(later->block - first->block);

        tr_caveats_add(caveats, (tr_caveat){TR_CAVEAT_SECOND_SOUND, 0.0, INFINITY, after_s});
    }
    if (one > heard->sounds && first->before > one->power * tr_db_to_power(RESIDUE_DB)) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_SECOND_SOUND);
    }
    if (is_held(heard, one)) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_HELD);
    }
}

static tr_status note_gain(const scene *heard, const sound *one, tr_caveats *caveats,
                           tr_error *error)
{
    const tr_attack *earliest = heard->attacks;

    while (earliest->power < one->power * tr_db_to_power(RIVAL_DB)) {
        ++earliest;
    }

    const size_t block = heard->envelope.block;
    const size_t first = earliest->block;
    const tr_impulse_span span = {.first_sound = (first - tr_min_size(first, SHORT_LEAD)) * block,
                                  .start = tr_max_size(one->attack->block, first) * block,
                                  .end = one->end * block};
    bool dips = false;

    TR_TRY(tr_noise_dips(heard->samples, heard->rate_hz, span, &dips, error));
    if (dips) {
        tr_caveats_add_whole(caveats, TR_CAVEAT_GAIN);
    }
    return TR_OK;
}

static size_t lead_start(const scene *heard, const sound *one)
{
    const size_t start = one->attack->block;

    if (one == heard->sounds) {
        return 0;
    }

    const double earlier = mean_power(heard, start - LONG_LEAD, start - LONG_LEAD + SMOOTHING);

    return start - (earlier < one->power * tr_db_to_power(CLEAR_DB) ? LONG_LEAD : SHORT_LEAD);
}

static tr_status judge(const scene *heard, tr_source *source, tr_caveats *caveats, tr_error *error)
{
    const size_t block = heard->envelope.block;
    const sound *chosen = most_energetic(heard);
    const plateau held = plateau_of(heard, chosen);
    const bool never_ends = held.end - held.start >= SUSTAINED_HOLD &&
                            held.end + SHORTEST_GAP >= heard->envelope.count &&
                            held.fall == SIZE_MAX;
    const bool sustained = holds(held, SUSTAINED_HOLD, CERTAIN_HOLD);
    const bool steady = sustained && chosen->attacks <= STEADY_ATTACKS && is_steady(heard, held);

    if (never_ends || is_busy(chosen) || has_phrases(heard) || (sustained && !steady)) {
        source->kind = TR_SOURCE_SUSTAINED;
    } else if (steady && !is_clipped(heard, chosen)) {
        source->kind = TR_SOURCE_INTERRUPTED_NOISE;
        source->start = switch_off(heard, held) * block;
    } else {
        if (heard->count > 1) {
            chosen = best_impulse(heard, chosen, &source->impulses);
        }
        source->start = lead_start(heard, chosen) * block;
        note_faults(heard, chosen, caveats);
        TR_TRY(note_gain(heard, chosen, caveats, error));
    }
    if (source->kind != TR_SOURCE_SUSTAINED && chosen->end < heard->envelope.count) {
        source->end = chosen->end * block;
    }
    return TR_OK;
}

tr_status tr_source_of(const tr_audio *audio, size_t channel, tr_source *source,
                       tr_caveats *caveats, tr_error *error)
{
    scene heard = {.samples = audio->samples[channel], .rate_hz = audio->rate_hz};

    *source = (tr_source){.kind = TR_SOURCE_IMPULSE, .impulses = 1, .end = audio->frames};
    TR_TRY(tr_envelope_open(&heard.envelope, audio, channel, error));
    group_attacks(&heard);

    const tr_status status = heard.count > 0 ? judge(&heard, source, caveats, error) : TR_OK;

    tr_envelope_close(&heard.envelope);
    return status;
}
