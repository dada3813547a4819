#include "acoustics/signal/least_squares.h"

#include "base/maths.h"

#include <string.h>

enum {
    MOST_STEPS = 24,
    MOST_TRIALS = 8, /* of one step, each damped more than the last */
    DAMPING_RATIO = 4
};

static const double FIRST_DAMPING = 0.1; /* Levenberg's method soon finds its own */
static const double LONGEST_STEP = 0.5;

typedef struct {
    double x[TR_MOST_UNKNOWNS];
    double residuals[TR_MOST_RESIDUALS];
    double norm;
} point;

typedef struct {
    double column[TR_MOST_UNKNOWNS][TR_MOST_RESIDUALS];
} jacobian;

static double dot(const double a[TR_MOST_RESIDUALS], const double b[TR_MOST_RESIDUALS])
{
    double sum = 0.0;

    for (size_t i = 0; i < TR_MOST_RESIDUALS; ++i) {
        sum += a[i] * b[i];
    }
    return sum;
}

static void evaluate(const tr_least_squares *problem, point *at)
{
    memset(at->residuals, 0, sizeof(at->residuals));
    problem->evaluate(problem->context, at->x, at->residuals);
    at->norm = sqrt(dot(at->residuals, at->residuals));
}

static void differentiate(const tr_least_squares *problem, const point *at, jacobian *slopes)
{
    for (size_t k = 0; k < problem->unknowns; ++k) {
        point moved = *at;

        moved.x[k] += problem->difference;
        evaluate(problem, &moved);
        for (size_t i = 0; i < TR_MOST_RESIDUALS; ++i) {
            slopes->column[k][i] = (moved.residuals[i] - at->residuals[i]) / problem->difference;
        }
    }
}

/* Solves (J'J + damping I) step = -J'r by Gauss-Jordan elimination, which needs no pivoting here.
 */
static point damped_step(const tr_least_squares *problem, const point *from, const jacobian *slopes,
                         double damping)
{
    const size_t count = problem->unknowns;
    double rows[TR_MOST_UNKNOWNS][TR_MOST_UNKNOWNS + 1];
    point to = *from;

    for (size_t i = 0; i < count; ++i) {
        for (size_t k = 0; k < count; ++k) {
            rows[i][k] = dot(slopes->column[i], slopes->column[k]) + (i == k ? damping : 0.0);
        }
        rows[i][count] = -dot(slopes->column[i], from->residuals);
    }
    for (size_t pivot = 0; pivot < count; ++pivot) {
        for (size_t i = 0; i < count; ++i) {
            const double factor = i == pivot ? 0.0 : rows[i][pivot] / rows[pivot][pivot];

            for (size_t k = pivot; k <= count; ++k) {
                rows[i][k] -= factor * rows[pivot][k];
            }
        }
    }

    double longest = LONGEST_STEP;

    for (size_t i = 0; i < count; ++i) {
        longest = fmax(longest, fabs(rows[i][count] / rows[i][i]));
    }
    for (size_t i = 0; i < count; ++i) {
        to.x[i] += rows[i][count] / rows[i][i] / longest * LONGEST_STEP;
    }
    evaluate(problem, &to);
    return to;
}

double tr_least_squares_solve(const tr_least_squares *problem, double *x)
{
    point best = {0};
    double gain = INFINITY;
    double damping = FIRST_DAMPING;

    memcpy(best.x, x, problem->unknowns * sizeof(double));
    evaluate(problem, &best);

    for (size_t step = 0; step < MOST_STEPS && fmin(gain, best.norm) > problem->tolerance; ++step) {
        jacobian slopes;

        differentiate(problem, &best, &slopes);
        gain = 0.0;
        for (size_t trial = 0; trial < MOST_TRIALS && gain == 0.0; ++trial) {
            const point next = damped_step(problem, &best, &slopes, damping);

            if (next.norm < best.norm) {
                gain = best.norm - next.norm;
                best = next;
            }
            damping = gain > 0.0 ? damping / DAMPING_RATIO : damping * DAMPING_RATIO;
        }
    }
    memcpy(x, best.x, problem->unknowns * sizeof(double));
    return best.norm;
}
