#include "engine/responses.h"

#include "acoustics/loudness.h"
#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

static tr_responses prepare(const tr_patch *patch, double rate_hz)
{
    tr_shaper *const shaper = tr_shaper_new(rate_hz, true);
    tr_responses responses = {0};

    require_ok(tr_shaper_prepare(shaper, patch, &responses, NULL));
    tr_shaper_free(shaper);
    return responses;
}

static void raw_is_the_file_and_help_trims_and_levels_it(void **state)
{
    tr_audio *const decay = new_decay(0.4, 0.5, 1);
    tr_audio *padded = NULL;

    (void)state;
    require_ok(tr_audio_slice(decay, -700, decay->frames + 9000, &padded, NULL));
    for (int raw = 0; raw <= 1; ++raw) {
        tr_patch *const patch = patch_for_response(padded, raw);
        tr_responses got = prepare(patch, TEST_RATE_HZ);

        if (raw) {
            assert_int_equal(got.audio[0]->frames, padded->frames);
            assert_memory_equal(got.audio[0]->samples[1], padded->samples[1],
                                padded->frames * sizeof(float));
        } else {
            assert_int_equal(got.audio[0]->frames, decay->frames);
            assert_near(tr_pink_gain(got.audio[0]), 1.0, 1e-4);
        }
        tr_responses_replace(&got, NULL);
        tr_patch_free(patch);
    }
    tr_audio_free(padded);
    tr_audio_free(decay);
}

static void predelay_moves_the_response_and_direct_takes_its_front_off(void **state)
{
    tr_audio *const decay = new_decay(0.4, 0.5, 1);
    tr_patch *const patch = patch_for_response(decay, true);

    (void)state;
    set_key(patch, "ir.predelay_ms", "10");
    set_key(patch, "ir.direct", "off");

    tr_responses got = prepare(patch, TEST_RATE_HZ);

    for (size_t i = 0; i < 480 + 100; ++i) {
        assert_near(got.audio[0]->samples[0][i], 0, 0);
    }
    assert_memory_equal(got.audio[0]->samples[0] + 480 + 200, decay->samples[0] + 200,
                        (decay->frames - 200) * sizeof(float));
    tr_responses_replace(&got, NULL);
    tr_patch_free(patch);
    tr_audio_free(decay);
}

static void the_longest_result_fits_what_was_foreseen(void **state)
{
    tr_audio *const decay = new_decay(0.4, 0.5, 1);
    tr_patch *const patch = patch_for_response(decay, false);
    tr_responses first = prepare(patch, 44100);

    (void)state;
    set_key(patch, "rt", "60");
    set_key(patch, "edt", "60");
    set_key(patch, "ir.predelay_ms", "500");

    tr_responses longest = prepare(patch, 44100);

    assert_true(longest.missed);
    assert_between(longest.audio[0]->frames, 3 * first.audio[0]->frames, first.longest[0]);
    tr_responses_replace(&first, NULL);
    tr_responses_replace(&longest, NULL);
    tr_patch_free(patch);
    tr_audio_free(decay);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(raw_is_the_file_and_help_trims_and_levels_it),
        cmocka_unit_test(predelay_moves_the_response_and_direct_takes_its_front_off),
        cmocka_unit_test(the_longest_result_fits_what_was_foreseen),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
