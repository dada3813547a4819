#include "base/audio.h"

#include "support/check.h"

static void a_slice_is_silent_outside_its_source(void **state)
{
    tr_audio *source = NULL;
    tr_audio *slice = NULL;

    (void)state;
    require_ok(tr_audio_new(48000, 2, 2, &source, NULL));
    source->samples[1][0] = 1.0F;
    source->samples[1][1] = -2.0F;
    require_ok(tr_audio_slice(source, -1, 4, &slice, NULL));
    assert_memory_equal(slice->samples[1], ((float[]){0, 1, -2, 0}), 4 * sizeof(float));
    assert_near(tr_audio_peak(slice), 2, 0);
    tr_audio_free(slice);
    tr_audio_free(source);
}

static void too_much_audio_is_refused_before_it_is_allocated(void **state)
{
    tr_audio *audio = NULL;

    (void)state;
    assert_int_equal(tr_audio_new(48000, 2, SIZE_MAX / 2, &audio, NULL), TR_ERR_LIMIT);
    assert_int_equal(tr_audio_new(48000, TR_MAX_CHANNELS + 1, 1, &audio, NULL), TR_ERR_LIMIT);
    assert_null(audio);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slice_is_silent_outside_its_source),
        cmocka_unit_test(too_much_audio_is_refused_before_it_is_allocated),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
