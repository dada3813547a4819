#include "dsp/effects/loops.h"

#include "base/maths.h"
#include "base/random.h"
#include "dsp/effects/loop_kernels.h"
#include "support/check.h"

#include <stdlib.h>

enum {
    FRAMES = 6000,
    MOST_LOOPS = 11,
    TRIALS = 33,
};

typedef struct {
    size_t count;
    size_t lengths[MOST_LOOPS];
    tr_loss losses[MOST_LOOPS];
} design;

/* Lengths run from `shortest`, through a vector's width, to more than a call's length. */
static design draw(size_t count, size_t shortest, bool damped, tr_random *random)
{
    design drawn = {.count = count};

    for (size_t k = 0; k < count; ++k) {
        drawn.lengths[k] = shortest - 1 + (size_t)pow(900.0, tr_random_between(random, 0.0, 1.0));
        drawn.losses[k].gain = tr_random_between(random, -0.85, 0.85);
        drawn.losses[k].pole = damped ? tr_random_between(random, 0.0, 0.7) : 0.0;
    }
    return drawn;
}

/* y[n] = (1 - p) g y[n - D] + p y[n - 1] + x[n - D] - p x[n - D - 1] */
static void add_plain_comb(const double *in, size_t length, tr_loss loss, double *sum)
{
    double out[FRAMES] = {0};

    for (size_t n = length; n < FRAMES; ++n) {
        const double before = n > length ? in[n - length - 1] : 0.0;

        out[n] = (1.0 - loss.pole) * loss.gain * out[n - length] + loss.pole * out[n - 1] +
                 in[n - length] - loss.pole * before;
        sum[n] += out[n];
    }
}

/* y[n] = g y[n - D] + x[n - D] - g x[n] */
static void plain_allpass(double *samples, size_t length, double gain)
{
    double out[FRAMES] = {0};

    for (size_t n = 0; n < FRAMES; ++n) {
        out[n] =
            (n >= length ? gain * out[n - length] + samples[n - length] : 0.0) - gain * samples[n];
    }
    for (size_t n = 0; n < FRAMES; ++n) {
        samples[n] = out[n];
    }
}

static void check_design(const design *drawn, bool combs, tr_random *random)
{
    tr_arena arena = {0};
    tr_loops *const loops = tr_loops_new(drawn->lengths, drawn->count, 48000.0, &arena);
    float *const in = new_noise(FRAMES, 0.1, 1);
    float *const got = new_noise(FRAMES, 0.1, 1);
    double series[FRAMES];
    double sum[FRAMES] = {0};

    require(loops);
    for (size_t n = 0; n < FRAMES; ++n) {
        series[n] = (double)in[n];
    }
    for (size_t k = 0; k < drawn->count; ++k) {
        tr_loops_set(loops, k, drawn->losses[k], true);
        if (combs) {
            add_plain_comb(series, drawn->lengths[k], drawn->losses[k], sum);
        } else {
            plain_allpass(series, drawn->lengths[k], drawn->losses[k].gain);
        }
    }
    for (size_t at = 0, piece = 0; at < FRAMES; at += piece) {
        piece = tr_min_size((size_t)pow(2000.0, tr_random_between(random, 0.0, 1.0)), FRAMES - at);
        if (combs) {
            tr_loops_run_combs(loops, in + at, got + at, piece);
        } else {
            tr_loops_run_allpasses(loops, got + at, piece);
        }
    }
    assert_at_most(error_db(got, combs ? sum : series, FRAMES), -125.0);
    tr_arena_release(&arena);
    free(in);
    free(got);
}

static void loops_match_their_difference_equations(void **state)
{
    tr_random random = tr_random_seeded(7);

    assert_int_equal(setenv("TAILROOM_SIMD", *state, 1), 0);
    for (size_t trial = 0; trial < TRIALS; ++trial) {
        const size_t shortest = trial % 3 == 0 ? 1 : TR_LOOP_GRAIN;
        const design plain = draw(1 + trial % MOST_LOOPS, shortest, false, &random);
        const design damped = draw(1 + trial % MOST_LOOPS, shortest, true, &random);

        check_design(&plain, true, &random);
        check_design(&plain, false, &random);
        check_design(&damped, true, &random);
    }
}

int main(void)
{
    char portable[] = "portable";
    char widest[] = "auto";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(loops_match_their_difference_equations, portable),
        cmocka_unit_test_prestate(loops_match_their_difference_equations, widest),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
