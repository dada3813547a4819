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

static tr_audio *new_interned(double rate_hz, size_t frames, float last)
{
    tr_audio *audio = NULL;

    require_ok(tr_audio_new(rate_hz, 2, frames, &audio, NULL));
    audio->samples[1][frames - 1] = last;
    return tr_audio_intern(audio);
}

static void equal_audio_is_kept_once_for_as_long_as_it_is_used(void **state)
{
    tr_audio *const first = new_interned(48000, 9, 0.0F);
    tr_audio *const others[] = {new_interned(44100, 9, 0.0F), new_interned(48000, 8, 0.0F),
                                new_interned(48000, 9, 1e-9F)};
    tr_audio *const second = new_interned(48000, 9, 0.0F);

    (void)state;
    assert_ptr_equal(second, first);
    for (size_t i = 0; i < sizeof others / sizeof(tr_audio *); ++i) {
        assert_ptr_not_equal(others[i], first);
        tr_audio_free(others[i]);
    }
    tr_audio_free(first);
    assert_int_equal(second->link.owners, 1);
    tr_audio_free(second);

    tr_audio *const later = new_interned(48000, 9, 0.0F);

    assert_int_equal(later->link.owners, 1);
    tr_audio_free(later);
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
        cmocka_unit_test(equal_audio_is_kept_once_for_as_long_as_it_is_used),
        cmocka_unit_test(too_much_audio_is_refused_before_it_is_allocated),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
