/*
 * A rational fraction polynomial fit, as in experimental modal analysis. The DFT of N frames of
 * a p^n is exactly a (1 - p^N) / (1 - p w), with w = exp(-2 pi i k / N), so a few resonances on a
 * smooth background are a ratio P / Q of polynomials in w. The iteration of Sanathanan and Koerner
 * (1963) finds P and Q by weighted linear least squares, and the roots of Q are the poles.
 *
 * Any decaying noise has poles too, but they differ from one starting time to the next. A mode
 * keeps its frequency and damping, and its amplitude and phase follow from the start before.
 */
#include "acoustics/room/poles.h"

#include "acoustics/signal/levels.h"
#include "acoustics/signal/regression.h"
#include "acoustics/signal/thresholds.h"
#include "base/maths.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    POLES = 5,                         /* in one fit */
    REACH = TR_FEWEST_POLE_FRAMES / 4, /* bins on either side of its centre */
    BINS = 2 * REACH + 1,
    NUMERATOR = POLES + 2, /* coefficients; the extra two make a linear background */
    UNKNOWNS = NUMERATOR + POLES,
    REWEIGHTINGS = 5,
    MOST_ROOT_STEPS = 100,
    HOP_BINS = 6, /* between fits */
    STARTS = 11,
    STEPS_IN_DECAY = 16, /* the starts are one of these apart */
    MAX_POLES = 1024,    /* for one start */
    LONGEST_STEP = 2,    /* a track may miss one start */
    LEAST_FITS = 5,
    TRUSTED_FITS = 7,
    LEAST_Q = 4 /* a loudspeaker's or a filter's roll-off has less */
};

static const double LEAST_SPAN_DB = 15.0; /* noise keeps a pole for less */

/* Lone modes stay within these, and modes that overlap do not. */
static const double TRUSTED_SPAN_DB = 20.0;
static const double TRUSTED_SCATTER = 0.15;
static const double TRUSTED_MISMATCH = 0.07;

/* How far a track's poles may lie apart, as a share of their damping, and its amplitudes. */
static const double POLE_TOLERANCE = 0.3;
static const double AMPLITUDE_TOLERANCE = 0.5;

/* The signal amplitude * exp(exponent * n) at frame n, with its complex conjugate. */
typedef struct {
    double complex exponent;
    double complex amplitude;
} sinusoid;

/* What the fits from one starting time have found. */
typedef struct {
    size_t count;
    sinusoid pole[MAX_POLES];
} start_poles;

/* Coefficients from the constant up. The last of the denominator is 1. */
typedef struct {
    double complex numerator[NUMERATOR];
    double complex denominator[POLES + 1];
} fraction;

static double complex polynomial_at(const double complex *coefficients, size_t count,
                                    double complex u)
{
    double complex sum = 0.0;

    while (count-- > 0) {
        sum = sum * u + coefficients[count];
    }
    return sum;
}

/* By modified Gram-Schmidt. The last column is the right-hand side, and all are overwritten. */
static void solve_least_squares(double complex columns[UNKNOWNS + 1][BINS],
                                double complex solution[UNKNOWNS])
{
    double complex upper[UNKNOWNS][UNKNOWNS + 1];

    for (size_t i = 0; i < UNKNOWNS; ++i) {
        double norm = 0.0;

        for (size_t k = 0; k < BINS; ++k) {
            norm += tr_bin_power(columns[i][k]);
        }
        for (size_t j = i + 1; j <= UNKNOWNS; ++j) {
            double complex product = 0.0;

            for (size_t k = 0; k < BINS; ++k) {
                product += conj(columns[i][k]) * columns[j][k];
            }
            upper[i][j] = norm > 0.0 ? product / norm : 0.0;
            for (size_t k = 0; k < BINS; ++k) {
                columns[j][k] -= upper[i][j] * columns[i][k];
            }
        }
    }
    for (size_t i = UNKNOWNS; i-- > 0;) {
        solution[i] = upper[i][UNKNOWNS];
        for (size_t j = i + 1; j < UNKNOWNS; ++j) {
            solution[i] -= upper[i][j] * solution[j];
        }
    }
}

/* Each round minimises |P - y Q| over the Q of the round before. */
static fraction fit_fraction(const double complex u[BINS], const double complex y[BINS])
{
    fraction fit = {.denominator = {1.0}};

    for (size_t round = 0; round < REWEIGHTINGS; ++round) {
        double complex columns[UNKNOWNS + 1][BINS];
        double complex solution[UNKNOWNS];

        for (size_t k = 0; k < BINS; ++k) {
            double complex term =
                1.0 / sqrt(tr_bin_power(polynomial_at(fit.denominator, POLES + 1, u[k])));

            for (size_t power = 0; power < NUMERATOR; ++power) {
                columns[power][k] = term;
                if (power <= POLES) {
                    columns[NUMERATOR + power][k] = power < POLES ? -y[k] * term : y[k] * term;
                }
                term *= u[k];
            }
        }
        solve_least_squares(columns, solution);
        memcpy(fit.numerator, solution, sizeof fit.numerator);
        memcpy(fit.denominator, solution + NUMERATOR, POLES * sizeof *solution);
        fit.denominator[POLES] = 1.0;
    }
    return fit;
}

/* At one of its roots, this is the derivative of the polynomial that has them all. */
static double complex distances_product(const double complex roots[POLES], size_t from)
{
    double complex product = 1.0;

    for (size_t i = 0; i < POLES; ++i) {
        product *= i == from ? 1.0 : roots[from] - roots[i];
    }
    return product;
}

/* The Durand-Kerner method. Returns whether it converged. */
static bool find_roots(const double complex *monic, double complex roots[POLES])
{
    for (size_t i = 0; i < POLES; ++i) {
        roots[i] = tr_phasor(1.0 + (double)i);
    }
    for (size_t round = 0; round < MOST_ROOT_STEPS; ++round) {
        double moved = 0.0;

        for (size_t i = 0; i < POLES; ++i) {
            const double complex step =
                polynomial_at(monic, POLES + 1, roots[i]) / distances_product(roots, i);

            roots[i] -= step;
            moved += tr_bin_power(step);
        }
        if (moved < DBL_EPSILON) {
            return true;
        }
    }
    return false;
}

/* Adds the decaying sinusoids near bin `centre`. The others stand in for what lies outside the fit.
 */
static void fit_around(const tr_fft *fft, size_t centre, start_poles *found)
{
    /* The fit is in u = (w - middle) / scale, which runs from about -1 to 1. */
    const double radians = 2.0 * M_PI / (double)fft->size; /* a bin */
    const double complex middle = tr_phasor(-radians * (double)centre);
    const double complex scale = middle * tr_phasor(-M_PI_2) * radians * REACH;
    double complex u[BINS];
    double complex y[BINS];
    double complex roots[POLES];

    for (size_t k = 0; k < BINS; ++k) {
        const size_t bin = (centre + k + fft->size - REACH) % fft->size;

        u[k] = middle * (tr_phasor(radians * (REACH - (double)k)) - 1.0) / scale;
        y[k] = bin < fft->bins ? fft->spectrum[bin] : conj(fft->spectrum[fft->size - bin]);
    }

    const fraction fit = fit_fraction(u, y);
    const bool has_roots = find_roots(fit.denominator, roots);

    for (size_t i = 0; i < POLES && has_roots && found->count < MAX_POLES; ++i) {
        const double complex w = middle + scale * roots[i];
        const double complex exponent = -clog(w);
        const double complex residue =
            polynomial_at(fit.numerator, NUMERATOR, roots[i]) / distances_product(roots, i);

        if (creal(exponent) < 0.0 &&
            fabs(cimag(exponent) / radians - (double)centre) <= 0.5 * (HOP_BINS + 1)) {
            found->pole[found->count++] = (sinusoid){
                exponent, -residue * scale / w / (1.0 - cexp(exponent * (double)fft->size))};
        }
    }
}

static tr_status fit_from(const float *samples, size_t frames, double low, double high,
                          start_poles *found, tr_error *error)
{
    const size_t size = frames / 2 * 2;
    const size_t last = (size_t)(high * (double)size) + HOP_BINS / 2;
    tr_fft *fft;

    if (size < TR_FEWEST_POLE_FRAMES) {
        return TR_OK;
    }
    TR_TRY(tr_fft_new(size, &fft, error));
    tr_fft_load(fft, samples, size);
    tr_fft_forward(fft);
    for (size_t centre = (size_t)(low * (double)size); centre <= last; centre += HOP_BINS) {
        fit_around(fft, centre, found);
    }
    tr_fft_free(fft);
    return TR_OK;
}

/* The pole that continues one with this exponent and amplitude, or NULL. */
static const sinusoid *match(const start_poles *start, double complex exponent,
                             double complex amplitude)
{
    const sinusoid *nearest = NULL;
    double least = tr_square(POLE_TOLERANCE * creal(exponent));

    for (const sinusoid *pole = start->pole; pole < start->pole + start->count; ++pole) {
        if (tr_bin_power(pole->exponent - exponent) < least) {
            least = tr_bin_power(pole->exponent - exponent);
            nearest = pole;
        }
    }
    return nearest && cabs(nearest->amplitude / amplitude - 1.0) < AMPLITUDE_TOLERANCE ? nearest
                                                                                       : NULL;
}

/* Fills in the pole at each start to which `chain[seed]` leads, forwards and backwards. */
static void follow(const start_poles starts[STARTS], size_t step, ptrdiff_t seed,
                   const sinusoid *chain[STARTS])
{
    const double complex exponent = chain[seed]->exponent;

    for (ptrdiff_t way = -1; way <= 1; way += 2) {
        ptrdiff_t last = seed;

        for (ptrdiff_t at = seed + way; at >= 0 && at < STARTS && way * (at - last) <= LONGEST_STEP;
             at += way) {
            const double frames = (double)(at - last) * (double)step;

            chain[at] =
                match(&starts[at], exponent, chain[last]->amplitude * cexp(exponent * frames));
            last = chain[at] ? at : last;
        }
    }
}

static double median(const double *values, size_t count)
{
    double sorted[STARTS];
    const double lower = tr_quantile(memcpy(sorted, values, count * sizeof(double)), count, 0.5);

    return 0.5 * (lower + sorted[count / 2]);
}

static tr_pole_track track_of(const sinusoid *const chain[STARTS], size_t step)
{
    double radians[STARTS];
    double dampings[STARTS];
    double frames[STARTS];
    tr_regression nepers = {0};
    tr_pole_track track = {0};

    for (size_t start = 0; start < STARTS; ++start) {
        if (chain[start]) {
            radians[track.fits] = cimag(chain[start]->exponent);
            dampings[track.fits] = -creal(chain[start]->exponent);
            frames[track.fits++] = (double)(start * step);
            tr_regression_add(&nepers, (double)(start * step), log(cabs(chain[start]->amplitude)));
        }
    }
    if (track.fits < LEAST_FITS) {
        return track;
    }
    track.radians = median(radians, track.fits);
    track.damping = median(dampings, track.fits);

    /* Far down, a pole strays with the noise, and says nothing about the mode. */
    const double last = frames[0] - log(tr_db_to_gain(TR_UNDER_SPANS_DB)) / track.damping;
    size_t counted = 0;

    for (; counted < track.fits && frames[counted] <= last; ++counted) {
        track.scatter += tr_square(radians[counted] - track.radians) +
                         tr_square(dampings[counted] - track.damping);
    }
    track.scatter = sqrt(track.scatter / (double)counted) / track.damping;
    track.is_even = track.scatter <= TRUSTED_SCATTER &&
                    fabs(tr_regression_slope(&nepers) / track.damping + 1.0) <= TRUSTED_MISMATCH;
    track.span_db = tr_gain_to_db(exp(track.damping * (frames[track.fits - 1] - frames[0])));
    track.is_long = track.fits >= TRUSTED_FITS && track.span_db >= TRUSTED_SPAN_DB;
    track.level_db = tr_gain_to_db(exp(tr_regression_at(&nepers, 0.0)) / track.damping);
    return track;
}

/* Of two tracks within each other's bandwidth, the longer stays, or else the steadier. */
static void keep(tr_pole_tracks *tracks, const tr_pole_track *track)
{
    for (size_t i = 0; i < tracks->count; ++i) {
        const tr_pole_track *const other = &tracks->track[i];

        if (fabs(other->radians - track->radians) >= fmax(other->damping, track->damping)) {
            continue;
        }
        if (other->fits == track->fits ? other->scatter <= track->scatter
                                       : other->fits > track->fits) {
            return;
        }
        tracks->track[i--] = tracks->track[--tracks->count];
    }
    if (tracks->count < TR_MAX_TRACKS) {
        tracks->track[tracks->count++] = *track;
    }
}

tr_status tr_track_poles(const float *samples, size_t frames, double low, double high,
                         tr_pole_tracks *tracks, tr_error *error)
{
    const size_t step = frames / STEPS_IN_DECAY;
    start_poles *const starts = calloc(STARTS, sizeof(start_poles));
    tr_status status = starts ? TR_OK : tr_fail_memory(error);

    for (size_t at = 0; at < STARTS && status == TR_OK; ++at) {
        status = fit_from(samples + at * step, frames - at * step, low, high, &starts[at], error);
    }
    for (size_t at = 0; at < STARTS && status == TR_OK; ++at) {
        for (size_t i = 0; i < starts[at].count; ++i) {
            const sinusoid *chain[STARTS] = {NULL};

            chain[at] = &starts[at].pole[i];
            follow(starts, step, (ptrdiff_t)at, chain);

            const tr_pole_track track = track_of(chain, step);

            if (track.span_db >= LEAST_SPAN_DB && track.radians >= 2.0 * LEAST_Q * track.damping &&
                track.radians >= 2.0 * M_PI * low && track.radians <= 2.0 * M_PI * high) {
                keep(tracks, &track);
            }
        }
    }
    free(starts);
    return status;
}
