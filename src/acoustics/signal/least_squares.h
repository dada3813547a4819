/* Small non-linear least-squares problems, by Levenberg's damped Gauss-Newton method. */
#ifndef TR_ACOUSTICS_SIGNAL_LEAST_SQUARES_H
#define TR_ACOUSTICS_SIGNAL_LEAST_SQUARES_H

#include <stddef.h>

enum {
    TR_MOST_UNKNOWNS = 12,
    TR_MOST_RESIDUALS = 24
};

/* J'J x = J'r. Only the upper triangle is read, and the right side follows the last unknown. */
typedef struct {
    size_t unknowns;
    double row[TR_MOST_UNKNOWNS][TR_MOST_UNKNOWNS + 1];
} tr_normal_equations;

/* With `damping` added to the diagonal. No unknown goes beyond `limit`. */
void tr_normal_equations_solve(tr_normal_equations equations, double damping, double limit,
                               double *x);

/* The unknowns share one scale, on which 1 is a long step. */
typedef struct {
    size_t unknowns;

    /* Sets the residuals that it has, which are finite. The others are 0. */
    void (*evaluate)(const void *context, const double *x, double residuals[TR_MOST_RESIDUALS]);
    const void *context;
    double difference; /* the step over which derivatives are taken */
    double tolerance;  /* a gain in the norm of the residuals that is not worth another step */
} tr_least_squares;

/* Moves `x` to a minimum near it, and returns the norm of the residuals there. */
double tr_least_squares_solve(const tr_least_squares *problem, double *x);

#endif
