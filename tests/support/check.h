/* cmocka, and the assertions and signals that many tests share. */
#ifndef TR_TESTS_CHECK_H
#define TR_TESTS_CHECK_H

#include "base/error.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* These print the values on failure, fail on NaN, and do not return when they fail. */
#define assert_between(value, low, high) \
    check_between((double)(value), (double)(low), (double)(high), #value, __FILE__, __LINE__)
#define assert_near(value, want, tolerance)                     \
    assert_between(value, (double)(want) - (double)(tolerance), \
                   (double)(want) + (double)(tolerance))
#define assert_at_most(value, limit) assert_between(value, -__builtin_inf(), limit)
#define assert_at_least(value, limit) assert_between(value, limit, __builtin_inf())
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

/* Like assert_true, but the static analyser knows that it ends the test. */
#define require(truth) ((truth) ? (void)0 : check_failed(#truth, __FILE__, __LINE__))
#define require_ok(status) require((status) == TR_OK)

_Noreturn void check_failed(const char *what, const char *file, int line);
void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);
void check_contains(const char *text, const char *part, const char *file, int line);

/* Zeroed memory, or the test fails. */
void *must_allocate(size_t count, size_t size);

/* Seeded Gaussian noise with a deviation of `level`. The caller frees it. */
float *new_noise(size_t frames, double level, uint64_t seed);

/* The energy of got - want over that of want. */
double error_db(const float *got, const double *want, size_t frames);
double difference_db(const float *got, const float *want, size_t frames);

#endif
