#include "dsp/effects/fdn.h"

#include "dsp/arena.h"
#include "support/check.h"

#include <stdlib.h>

enum {
    FRAMES = 40000, /* more than once round the ring */
    RATE_HZ = 48000,
};

/* The left side, with both tanks running. The caller frees it. */
static float *play(const char *instructions)
{
    const tr_fdn_layout layout = tr_fdn_layout_for(0.15, 1, RATE_HZ);
    const tr_fdn_settings settings = {2.0, 1.2, 1.2, 200.0, 0.5, 6000.0, 0.6, 0.9, .width = 1.0};
    float *const in = new_noise((size_t)2 * FRAMES, 0.1, 1);
    float *const out = must_allocate((size_t)2 * FRAMES, sizeof(float));

    require(setenv("TAILROOM_SIMD", instructions, 1) == 0);

    tr_fdn *const fdn = tr_fdn_new(&layout, &settings);

    require(fdn);
    tr_fdn_run(fdn, (const float *const[]){in, in + FRAMES}, (float *const[]){out, out + FRAMES},
               FRAMES);
    tr_arena_release(fdn);
    free(in);
    return out;
}

static void every_instruction_set_gives_the_same_sound(void **state)
{
    float *const sounds[] = {play("portable"), play("avx2"), play("auto")};
    double *const want = must_allocate(FRAMES, sizeof(double));

    (void)state;
    for (size_t i = 0; i < FRAMES; ++i) {
        want[i] = (double)sounds[0][i];
    }
    for (size_t i = 0; i < 3; ++i) {
        assert_at_most(error_db(sounds[i], want, FRAMES), -120.0);
        free(sounds[i]);
    }
    free(want);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_gives_the_same_sound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
