#include "support/check.h"

#include "base/maths.h"
#include "base/random.h"

#include <stdlib.h>
#include <string.h>

void check_failed(const char *what, const char *file, int line)
{
    _assert_true(0, what, file, line);
    abort();
}

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line)
{
    if (!(value >= low && value <= high)) {
        tr_error why;

        tr_fail(&why, TR_ERR_VALUE, "%s is %.9g, outside %.9g to %.9g", what, value, low, high);
        check_failed(why.message, file, line);
    }
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part)) {
        tr_error why;

        tr_fail(&why, TR_ERR_VALUE, "no \"%s\" in \"%s\"", part, text);
        check_failed(why.message, file, line);
    }
}

void *must_allocate(size_t count, size_t size)
{
    void *const memory = calloc(count ? count : 1, size);

    require(memory);
    return memory;
}

float *new_noise(size_t frames, double level, uint64_t seed)
{
    float *const noise = must_allocate(frames, sizeof(float));
    tr_random random = tr_random_seeded(seed);

    for (size_t i = 0; i < frames; ++i) {
        noise[i] = (float)(level * tr_random_normal(&random));
    }
    return noise;
}

double error_db(const float *got, const double *want, size_t frames)
{
    double error = 0.0;
    double energy = 0.0;

    for (size_t i = 0; i < frames; ++i) {
        error += tr_square((double)got[i] - want[i]);
        energy += tr_square(want[i]);
    }
    return tr_power_to_db(error / energy);
}

double difference_db(const float *got, const float *want, size_t frames)
{
    double *const wide = must_allocate(frames, sizeof(double));

    for (size_t i = 0; i < frames; ++i) {
        wide[i] = (double)want[i];
    }

    const double result = error_db(got, wide, frames);

    free(wide);
    return result;
}
