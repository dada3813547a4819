#include "acoustics/signal/least_squares.h"

#include "base/maths.h"

#include <string.h>

enum {
    MOST_STEPS = 24,
    MOST_TRIALS = 8, /* of one step, each damped more than the last */
    DAMPING_RATIO = 4
};

static const double FIRST_DAMPING = 0.1; /* Levenberg's method soon finds its own */
static const double LONGEST_STEP = 0.5; /* half of a long one, where the linear model still holds */

typedef struct {
    double x[TR_MOST_UNKNOWNS];
    double residuals[TR_MOST_RESIDUALS];
    double norm;
} point;

/* Gaussian elimination, which needs no pivoting here. */
void tr_normal_equations_solve(tr_normal_equations equations, double damping, double limit,
                               double *x)
{
    const size_t count = equations.unknowns;

    for (size_t p = 0; p < count; ++p) {
        double *const pivot = equations.row[p];

        pivot[p] += damping;
        for (size_t r = p + 1; r < count; ++r) {
            for (size_t q = r; q <= count; ++q) {
                equations.row[r][q] -= pivot[r] / pivot[p] * pivot[q];
            }
        }
    }
    for (size_t p = count; p-- > 0;) {
        x[p] = equations.row[p][count];
        for (size_t q = p + 1; q < count; ++q) {
            x[p] -= equations.row[p][q] * x[q];
        }
        x[p] = tr_clamp(x[p] / equations.row[p][p], -limit, limit);
    }
}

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

static tr_normal_equations linearise(const tr_least_squares *problem, const point *at)
{
    const size_t count = problem->unknowns;
    double slopes[TR_MOST_UNKNOWNS][TR_MOST_RESIDUALS];
    tr_normal_equations equations = {.unknowns = count};

    for (size_t k = 0; k < count; ++k) {
        point moved = *at;

        moved.x[k] += problem->difference;
        evaluate(problem, &moved);
        for (size_t i = 0; i < TR_MOST_RESIDUALS; ++i) {
            slopes[k][i] = (moved.residuals[i] - at->residuals[i]) / problem->difference;
        }
        for (size_t i = 0; i <= k; ++i) {
            equations.row[i][k] = dot(slopes[i], slopes[k]);
        }
        equations.row[k][count] = -dot(slopes[k], at->residuals);
    }
    return equations;
}

static point damped_step(const tr_least_squares *problem, point at,
                         const tr_normal_equations *equations, double damping)
{
    double step[TR_MOST_UNKNOWNS];
    double longest = LONGEST_STEP;

    tr_normal_equations_solve(*equations, damping, INFINITY, step);
    for (size_t i = 0; i < equations->unknowns; ++i) {
        longest = fmax(longest, fabs(step[i]));
    }
    for (size_t i = 0; i < equations->unknowns; ++i) {
        at.x[i] += step[i] / longest * LONGEST_STEP;
    }
    evaluate(problem, &at);
    return at;
}

double tr_least_squares_solve(const tr_least_squares *problem, double *x)
{
    point best = {0};
    double gain = INFINITY;
    double damping = FIRST_DAMPING;

    memcpy(best.x, x, problem->unknowns * sizeof(double));
    evaluate(problem, &best);

    for (size_t step = 0; step < MOST_STEPS && fmin(gain, best.norm) > problem->tolerance; ++step) {
        const tr_normal_equations equations = linearise(problem, &best);

        gain = 0.0;
        for (size_t trial = 0; trial < MOST_TRIALS && gain == 0.0; ++trial) {
            const point next = damped_step(problem, best, &equations, damping);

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
