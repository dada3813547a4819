#include "base/random.h"

#include <math.h>

/* The Box-Muller transform. */
double tr_random_normal(tr_random *random)
{
    const double radius = sqrt(-2.0 * log(1.0 - tr_random_between(random, 0.0, 1.0)));

    return radius * cos(tr_random_between(random, 0.0, 2.0 * M_PI));
}
