#include "acoustics/playback/trim.h"

#include "acoustics/playback/lead_in.h"
#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

#include <stdlib.h>

enum {
    LEAD = 20000
};

static tr_audio *new_late_decay(void)
{
    tr_audio *const decay = new_decay(0.3, 0.3, 1);
    tr_audio *late = NULL;

    require_ok(tr_audio_slice(decay, -LEAD, LEAD + decay->frames + 500, &late, NULL));
    tr_audio_free(decay);
    return late;
}

static size_t lead_in_of(const tr_audio *response)
{
    size_t frames = 0;

    require_ok(tr_lead_in_frames(response, &frames, NULL));
    return frames;
}

static void silence_is_found_at_both_ends(void **state)
{
    tr_audio *const late = new_late_decay();

    (void)state;
    assert_int_equal(lead_in_of(late), LEAD);
    assert_int_equal(tr_sounding_frames(late), late->frames - 500);
    tr_audio_free(late);
}

static void background_noise_counts_as_silence(void **state)
{
    tr_audio *const late = new_late_decay();
    float *const noise = new_noise(LEAD, 0.0005, 2);

    (void)state;
    for (size_t i = 0; i < LEAD; ++i) {
        late->samples[0][i] = noise[i];
    }
    assert_between(lead_in_of(late), LEAD - 48, LEAD);
    free(noise);
    tr_audio_free(late);
}

static void a_weak_early_sound_is_kept(void **state)
{
    tr_audio *const late = new_late_decay();

    (void)state;
    late->samples[1][LEAD - 1000] = 0.003F;
    assert_int_equal(lead_in_of(late), LEAD - 1000);
    tr_audio_free(late);
}

static void only_the_direct_sound_and_the_cut_end_change(void **state)
{
    tr_audio *const whole = new_decay(1.0, 0.5, 1);
    tr_audio *const cut = new_decay(1.0, 0.5, 1);

    (void)state;
    tr_remove_direct_sound(cut, 0);
    tr_cut_with_fade(cut, 4000);
    assert_int_equal(cut->frames, 4000);
    assert_near(cut->samples[0][0], 0, 0);
    assert_near(cut->samples[0][3999], 0, 1e-6);
    assert_memory_equal(cut->samples[1] + 200, whole->samples[1] + 200, 2800 * sizeof(float));
    tr_audio_free(cut);
    tr_audio_free(whole);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(silence_is_found_at_both_ends),
        cmocka_unit_test(background_noise_counts_as_silence),
        cmocka_unit_test(a_weak_early_sound_is_kept),
        cmocka_unit_test(only_the_direct_sound_and_the_cut_end_change),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
