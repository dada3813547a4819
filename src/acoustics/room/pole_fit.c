/*
 * A rational fraction polynomial fit, as in experimental modal analysis. The DFT of N frames of
 * a p^n is exactly a (1 - p^N) / (1 - p w), with w = exp(-2 pi i k / N), so a few resonances on a
 * smooth background are a ratio P / Q of polynomials in w. The iteration of Sanathanan and Koerner
 * (1963) finds P and Q by weighted linear least squares, and the roots of Q are the poles.
 */
#include "acoustics/room/pole_fit.h"

#include "acoustics/signal/levels.h"
#include "base/maths.h"
#include "dsp/fft.h"

#include <stdbool.h>

enum {
    BINS = 2 * TR_FIT_REACH + 1,
    NUMERATOR = TR_FIT_POLES + 2, /* coefficients; the extra two make a linear background */
    UNKNOWNS = NUMERATOR + TR_FIT_POLES,
    REWEIGHTINGS = 5,
    MOST_ROOT_STEPS = 100,
};

static const double ROOT_TOLERANCE = 1e-20; /* of a squared step */

/* Coefficients from the constant up. The last of the denominator is 1. */
typedef struct {
    double complex numerator[NUMERATOR];
    double complex denominator[TR_FIT_POLES + 1];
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
                1.0 / sqrt(tr_bin_power(polynomial_at(fit.denominator, TR_FIT_POLES + 1, u[k])));

            for (size_t power = 0; power < NUMERATOR; ++power) {
                columns[power][k] = term;
                if (power <= TR_FIT_POLES) {
                    columns[NUMERATOR + power][k] =
                        power < TR_FIT_POLES ? -y[k] * term : y[k] * term;
                }
                term *= u[k];
            }
        }
        solve_least_squares(columns, solution);
        for (size_t i = 0; i < NUMERATOR; ++i) {
            fit.numerator[i] = solution[i];
        }
        for (size_t i = 0; i < TR_FIT_POLES; ++i) {
            fit.denominator[i] = solution[NUMERATOR + i];
        }
        fit.denominator[TR_FIT_POLES] = 1.0;
    }
    return fit;
}

/* At one of its roots, this is the derivative of the polynomial that has them all. */
static double complex distances_product(const double complex roots[TR_FIT_POLES], size_t from)
{
    double complex product = 1.0;

    for (size_t i = 0; i < TR_FIT_POLES; ++i) {
        product *= i == from ? 1.0 : roots[from] - roots[i];
    }
    return product;
}

/* The Durand-Kerner method. Returns whether it converged. */
static bool find_roots(const double complex *monic, double complex roots[TR_FIT_POLES])
{
    for (size_t i = 0; i < TR_FIT_POLES; ++i) {
        roots[i] = tr_phasor(1.0 + (double)i);
    }
    for (size_t round = 0; round < MOST_ROOT_STEPS; ++round) {
        double moved = 0.0;

        for (size_t i = 0; i < TR_FIT_POLES; ++i) {
            const double complex step =
                polynomial_at(monic, TR_FIT_POLES + 1, roots[i]) / distances_product(roots, i);

            roots[i] -= step;
            moved += tr_bin_power(step);
        }
        if (moved < ROOT_TOLERANCE) {
            return true;
        }
    }
    return false;
}

static double complex bin_at(const tr_fft *fft, size_t centre, size_t place)
{
    const size_t bin = (centre + place + fft->size - TR_FIT_REACH) % fft->size;

    return bin < fft->bins ? fft->spectrum[bin] : conj(fft->spectrum[fft->size - bin]);
}

size_t tr_fit_poles(const tr_fft *fft, size_t centre, tr_damped_sinusoid found[TR_FIT_POLES])
{
    /* The fit is in u = (w - middle) / scale, which runs from about -1 to 1. */
    const double radians = 2.0 * M_PI / (double)fft->size; /* a bin */
    const double complex middle = tr_phasor(-radians * (double)centre);
    const double complex scale = middle * tr_phasor(-M_PI_2) * radians * TR_FIT_REACH;
    double complex u[BINS];
    double complex y[BINS];
    double complex roots[TR_FIT_POLES];
    size_t count = 0;

    for (size_t k = 0; k < BINS; ++k) {
        u[k] = middle * (tr_phasor(radians * (TR_FIT_REACH - (double)k)) - 1.0) / scale;
        y[k] = bin_at(fft, centre, k);
    }

    const fraction fit = fit_fraction(u, y);

    if (!find_roots(fit.denominator, roots)) {
        return 0;
    }
    for (size_t i = 0; i < TR_FIT_POLES; ++i) {
        const double complex w = middle + scale * roots[i];
        const double complex exponent = -clog(w);
        const double complex residue =
            polynomial_at(fit.numerator, NUMERATOR, roots[i]) / distances_product(roots, i);

        if (creal(exponent) < 0.0) {
            found[count++] = (tr_damped_sinusoid){
                exponent, -residue * scale / w / (1.0 - cexp(exponent * (double)fft->size))};
        }
    }
    return count;
}
