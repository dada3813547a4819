#include "acoustics/playback/playable.h"

#include "acoustics/playback/lead_in.h"
#include "acoustics/playback/loudness.h"
#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

static const tr_playable_shape AS_IT_IS = {{(double)NAN, (double)NAN}, {1, 1}, .direct = true};

static tr_audio *make(tr_audio *response, bool raw, const tr_playable_shape *shape)
{
    tr_playable *playable = NULL;
    tr_reshaped result;
    tr_playable_setup setup = {!raw, .gain = raw ? TR_PLAYED_GAIN_RAW : TR_PLAYED_GAIN_UNITY};

    require_ok(tr_lead_in_frames(response, &setup.lead_in_frames, NULL));
    require_ok(tr_playable_new(response, TEST_RATE_HZ, &setup, &playable, NULL));
    require_ok(tr_playable_make(playable, shape, &result, NULL));
    tr_playable_free(playable);
    return result.audio;
}

static void raw_is_the_file_and_help_trims_and_levels_it(void **state)
{
    tr_audio *const decay = new_decay(0.4, 0.5, 1);
    tr_audio *padded = NULL;

    (void)state;
    require_ok(tr_audio_slice(decay, -700, decay->frames + 9000, &padded, NULL));

    tr_audio *const raw = make(padded, true, &AS_IT_IS);
    tr_audio *const helped = make(padded, false, &AS_IT_IS);

    assert_int_equal(raw->frames, padded->frames);
    assert_memory_equal(raw->samples[1], padded->samples[1], padded->frames * sizeof(float));
    assert_int_equal(helped->frames, decay->frames);
    assert_near(tr_pink_gain(helped), 1.0, 1e-4);
    tr_audio_free(helped);
    tr_audio_free(raw);
    tr_audio_free(padded);
    tr_audio_free(decay);
}

static void predelay_moves_the_response_and_direct_takes_its_front_off(void **state)
{
    tr_audio *const decay = new_decay(0.4, 0.5, 1);
    tr_audio *const got =
        make(decay, true, &(tr_playable_shape){AS_IT_IS.decay, TR_NO_TILT, .predelay_s = 0.01});

    (void)state;
    for (size_t i = 0; i < 480 + 100; ++i) {
        assert_near(got->samples[0][i], 0, 0);
    }
    assert_memory_equal(got->samples[0] + 480 + 200, decay->samples[0] + 200,
                        (decay->frames - 200) * sizeof(float));
    tr_audio_free(got);
    tr_audio_free(decay);
}

static void the_longest_result_fits_what_was_foreseen(void **state)
{
    tr_audio *const decay = new_decay(0.4, 0.5, 1);
    tr_playable *playable = NULL;
    tr_reshaped longest;
    size_t foreseen = 0;

    (void)state;
    require_ok(tr_playable_new(decay, 44100, &(tr_playable_setup){0}, &playable, NULL));
    require_ok(tr_playable_longest(playable, true, &foreseen, NULL));
    require_ok(tr_playable_make(
        playable, &(tr_playable_shape){{60, 60}, TR_NO_TILT, .direct = true}, &longest, NULL));

    assert_true(longest.missed);
    assert_between(longest.audio->frames, 3 * 0.5 * 44100, foreseen);
    tr_audio_free(longest.audio);
    tr_playable_free(playable);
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
