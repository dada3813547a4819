/* Small formulas that every layer uses. */
#ifndef TR_BASE_MATHS_H
#define TR_BASE_MATHS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define TR_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t tr_min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t tr_max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline double tr_clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

/* NAN equals NAN. */
static inline bool tr_numbers_equal(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static inline double tr_square(double value)
{
    return value * value;
}

/* The smallest power of two that is at least `value`. */
static inline size_t tr_power_of_two(size_t value)
{
    size_t power = 1;

    while (power < value) {
        power *= 2;
    }
    return power;
}

/* To the nearest frame. `seconds` is not negative. */
static inline size_t tr_frames(double seconds, double rate_hz)
{
    return (size_t)llround(seconds * rate_hz);
}

static inline double tr_db_to_gain(double level_db)
{
    return pow(10.0, level_db / 20.0);
}

static inline double tr_db_to_power(double level_db)
{
    return pow(10.0, level_db / 10.0);
}

/* Silence gives -3000 dB, not minus infinity. */
static inline double tr_power_to_db(double power)
{
    return 10.0 * log10(power + 1e-300);
}

static inline double tr_gain_to_db(double gain)
{
    return tr_power_to_db(gain * gain);
}

#endif
