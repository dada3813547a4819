/*
 * A room's decay is a sum of exponentials, so it can flatten but not steepen, and its rate differs
 * from band to band. A gain that moves, in a recorder or as a fade, acts on all bands alike.
 */
#include "acoustics/iso3382/slopes.h"

#include "acoustics/quality/doubts.h"
#include "base/maths.h"

/* The two stretches that give the late line, as shares of the sound's length. */
static const double MIDDLE_FROM = 0.45;
static const double END_FROM = 0.75;
static const double STRETCH = 0.15;
static const double SHORTEST_SOUND_S = 0.5;
static const double LEAST_DROP_DB = 3.0;

static const double SAME_SLOPE = 1.25;
static const double OTHER_SLOPE = 1.45;
static const double ALIKE_SHARE = 0.6; /* of the bands */
static const double WITNESS_TO_HZ = 1400.0;
static const double WITNESS_OCTAVES = 0.9;
static const double LEAK_DB_PER_OCTAVE = 14.0; /* a band's filter lets in less than this */
static const double RULED_DB = 22.0;

/* Lower bands waver by chance, and higher ones are bent by the air's absorption. */
static const double MIDDLE_FROM_HZ = 350.0;
static const double MIDDLE_TO_HZ = 2800.0;
static const double STEEPENING = 0.2; /* as a logarithm */
static const double LEAST_RANGE_DB = 25.0;
static const double MOST_RANGE_DB =
    55.0; /* further down, an editor's fade steepens it harmlessly */
static const double SHORTEST_DECAY_S = 0.2;
static const size_t FEWEST_OCTAVES = 2;

/* Ratios in the middle bands that real rooms stay well under. */
static const double MOST_T20_OVER_T30 = 1.07;
static const double MOST_EDT_OVER_T20 = 1.18;
static const double MOST_TS_OVER_DECAY = 1.2; /* an exponential's Ts is its time constant */
static const double TS_ALLOWANCE_S = 0.005; /* for the direct sound's lead, and the clap's length */
static const double T30_RANGE_DB = 42.0;
static const double TIME_CONSTANTS = 60.0 / TR_DB_PER_NEPER; /* in a decay time */

static double stretch_db(const tr_energy *energy, double from)
{
    return tr_power_to_db(tr_energy_mean(energy, (size_t)(from * (double)energy->frames),
                                         (size_t)((from + STRETCH) * (double)energy->frames)));
}

tr_slopes tr_slopes_of(const tr_decay *decay, const tr_energy *energy,
                       const tr_band_figures *figures)
{
    const double length_s = (double)energy->frames / energy->rate_hz;
    tr_slopes slopes = {.centre_hz = figures->nominal_hz,
                        .edt_s = decay->fit[TR_FIGURE_EDT].time_s,
                        .t20_s = decay->fit[TR_FIGURE_T20].time_s,
                        .t30_s = decay->range_db >= T30_RANGE_DB ? decay->fit[TR_FIGURE_T30].time_s
                                                                 : 0.0,
                        .ts_s = figures->figure[TR_FIGURE_TS].value,
                        .range_db = decay->range_db};

    if (decay->floor.noise > 0.0 && decay->floor.fall > 0.0) {
        slopes.floor_s = 60.0 / (TR_DB_PER_NEPER * decay->floor.fall * energy->rate_hz);
    }
    if (length_s < SHORTEST_SOUND_S || energy->is_whole) {
        return slopes;
    }

    const double middle_db = stretch_db(energy, MIDDLE_FROM);
    const double drop_db = middle_db - stretch_db(energy, END_FROM);
    const double per_share_db = drop_db / (END_FROM - MIDDLE_FROM);

    slopes.late_db = middle_db;
    if (drop_db > LEAST_DROP_DB) {
        slopes.late_s = 60.0 * length_s / per_share_db;
        slopes.late_gap_db = stretch_db(energy, 0.0) - middle_db - per_share_db * MIDDLE_FROM;
    }
    return slopes;
}

static bool is_middle(const tr_slopes *band)
{
    return band->centre_hz > MIDDLE_FROM_HZ && band->centre_hz < MIDDLE_TO_HZ;
}

static bool end_alike(const tr_slopes *a, const tr_slopes *b)
{
    return a->late_s < SAME_SLOPE * b->late_s && b->late_s < SAME_SLOPE * a->late_s;
}

/* A middle band that starts far faster than `band`, and ends on its slope with sound of its own. */
static bool is_witness(const tr_slopes *other, const tr_slopes *band)
{
    const double octaves = fabs(log2(other->centre_hz / band->centre_hz));

    return is_middle(other) && other->centre_hz < WITNESS_TO_HZ && other->t20_s > 0.0 &&
           end_alike(other, band) &&
           fmin(other->late_s, fmax(band->edt_s, band->t20_s)) >
               OTHER_SLOPE * fmax(other->edt_s, other->t20_s) &&
           octaves > WITNESS_OCTAVES &&
           other->late_db > band->late_db - LEAK_DB_PER_OCTAVE * octaves;
}

/* Noise goes on into the octave above, where a room's long bass ends at some frequency. */
static bool reaches_higher(const tr_slopes *slopes, size_t count, size_t band)
{
    const size_t above = band + count / TR_OCTAVE_BANDS;

    return above < count && slopes[above].centre_hz > 0.0 &&
           slopes[above].late_db > slopes[band].late_db - LEAK_DB_PER_OCTAVE;
}

void tr_doubt_faded_noise(const tr_slopes *slopes, size_t count, tr_band_figures *bands)
{
    static const char reason[] = "this band dies away like the faded noise under the others";

    double ruled_s = INFINITY; /* the late decay time of a higher band that is ruled by noise */

    for (size_t b = count; b-- > 0;) {
        size_t witnesses = 0;
        size_t alike = 0;

        for (size_t other = 0; other < count && slopes[b].late_s > 0.0; ++other) {
            witnesses +=
                is_witness(&slopes[other], &slopes[b]) && reaches_higher(slopes, count, other);
            alike += end_alike(&slopes[other], &slopes[b]);
        }

        /* Such noise grows towards the bass. */
        if (SAME_SLOPE * slopes[b].t20_s > ruled_s && slopes[b].late_gap_db < RULED_DB) {
            tr_doubt_all(&bands[b], TR_GRADE_UNCERTAIN, reason);
        }
        if (witnesses * TR_OCTAVE_BANDS >= count && (double)alike >= ALIKE_SHARE * (double)count &&
            slopes[b].late_gap_db < RULED_DB) {
            ruled_s = slopes[b].late_s;
            tr_doubt_all(&bands[b], TR_GRADE_UNCERTAIN, reason);
        }
    }
}

/* Of the logarithm of a ratio in each middle band, which is NAN where it cannot be had. */
typedef double (*band_measure)(const tr_slopes *band);

/* NAN if too few bands have it. */
static double middle_mean(const tr_slopes *slopes, size_t count, band_measure measure)
{
    size_t judged = 0;
    double sum = 0.0;

    for (const tr_slopes *band = slopes; band < slopes + count; ++band) {
        if (is_middle(band) && band->range_db > LEAST_RANGE_DB && band->t20_s > SHORTEST_DECAY_S) {
            const double value = measure(band);

            sum += isfinite(value) ? value : 0.0;
            judged += isfinite(value) != 0;
        }
    }
    return judged * TR_OCTAVE_BANDS >= FEWEST_OCTAVES * count ? sum / (double)judged : (double)NAN;
}

/* Under 1 s of decay, chance gives more. */
static double weighted_log(double ratio, double time_s)
{
    return log(ratio) * sqrt(fmin(time_s, 1.0));
}

static double early_over_floor(const tr_slopes *band)
{
    const double early_s = fmax(band->t20_s, sqrt(band->edt_s * band->t20_s));

    return band->range_db < MOST_RANGE_DB && band->edt_s > SHORTEST_DECAY_S
               ? weighted_log(early_s / band->floor_s, early_s)
               : (double)NAN;
}

static double t20_over_t30(const tr_slopes *band)
{
    return weighted_log(band->t20_s / band->t30_s, band->t20_s);
}

static double edt_over_t20(const tr_slopes *band)
{
    return weighted_log(band->edt_s / band->t20_s, band->t20_s);
}

static double ts_over_decay(const tr_slopes *band)
{
    return log(band->ts_s / (band->t20_s / TIME_CONSTANTS + TS_ALLOWANCE_S));
}

bool tr_slopes_steepen(const tr_slopes *slopes, size_t count, bool is_raw)
{
    return middle_mean(slopes, count, early_over_floor) > STEEPENING ||
           middle_mean(slopes, count, t20_over_t30) > log(MOST_T20_OVER_T30) ||
           (is_raw && middle_mean(slopes, count, edt_over_t20) > log(MOST_EDT_OVER_T20));
}

bool tr_slopes_start_late(const tr_slopes *slopes, size_t count)
{
    return middle_mean(slopes, count, ts_over_decay) > log(MOST_TS_OVER_DECAY);
}
