#include "acoustics/signal/least_squares.h"

#include "base/random.h"
#include "support/check.h"

#include <math.h>

/* Rosenbrock's curved valley, whose minimum is at (1, 1). */
static void valley(const void *context, const double *x, double residuals[TR_MOST_RESIDUALS])
{
    (void)context;
    residuals[0] = 10.0 * (x[1] - x[0] * x[0]);
    residuals[1] = 1.0 - x[0];
}

static void the_floor_of_a_curved_valley_is_found_from_anywhere(void **state)
{
    tr_random random = tr_random_seeded(1);

    (void)state;
    for (int i = 0; i < 50; ++i) {
        double x[] = {tr_random_between(&random, -1.0, 2.0), tr_random_between(&random, -1.0, 2.0)};

        assert_at_most(tr_least_squares_solve(&(tr_least_squares){2, valley, NULL, 1e-6, 1e-9}, x),
                       1e-6);
        assert_near(x[0], 1.0, 1e-5);
        assert_near(x[1], 1.0, 1e-5);
    }
}

/* Three readings of the first unknown, and none of the second. */
static void readings(const void *context, const double *x, double residuals[TR_MOST_RESIDUALS])
{
    for (size_t i = 0; i < 3; ++i) {
        residuals[i] = x[0] - ((const double *)context)[i];
    }
}

static void readings_give_their_mean_and_an_idle_unknown_stays(void **state)
{
    static const double values[] = {1.0, 2.0, 6.0};
    double x[] = {0.0, 7.0};

    (void)state;
    assert_near(tr_least_squares_solve(&(tr_least_squares){2, readings, values, 1e-3, 1e-9}, x),
                sqrt(14.0), 1e-6);
    assert_near(x[0], 3.0, 1e-4);
    assert_near(x[1], 7.0, 0.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_floor_of_a_curved_valley_is_found_from_anywhere),
        cmocka_unit_test(readings_give_their_mean_and_an_idle_unknown_stays),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
