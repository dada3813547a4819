#include "acoustics/iso3382/onset.h"

#include "acoustics/made_room.h"
#include "support/check.h"

enum {
    LEAD = 24000
};

static tr_audio *late_room(size_t channels, double direct)
{
    return make_room((room_spec){
        .rt_s = 0.5, .seconds = 0.5, .channels = channels, .lead_s = 0.5, .direct = direct});
}

static void onset_is_the_first_frame_within_20_db_of_the_peak(void **state)
{
    tr_audio *const room = late_room(1, 100.0);

    (void)state;
    room->samples[0][LEAD - 20] = 9.0F;
    assert_int_equal(tr_onset(room, 0), LEAD);
    room->samples[0][LEAD - 10] = -11.0F;
    assert_int_equal(tr_onset(room, 0), LEAD - 10);
    tr_audio_free(room);
}

static void channels_have_their_own_onsets_and_a_common_one(void **state)
{
    tr_audio *const room = late_room(2, 10.0);

    (void)state;
    room->samples[1][LEAD - 100] = 10.0F;
    assert_int_equal(tr_onset(room, 0), LEAD);
    assert_int_equal(tr_onset(room, 1), LEAD - 100);
    assert_int_equal(tr_onset(room, TR_ALL_CHANNELS), LEAD - 100);
    tr_audio_free(room);
}

static void a_stray_click_is_not_the_onset(void **state)
{
    tr_audio *const room = late_room(1, 10.0);

    (void)state;
    room->samples[0][100] = 5.0F;
    assert_int_equal(tr_onset(room, 0), LEAD);
    tr_audio_free(room);
}

static void loud_noise_in_front_is_not_the_onset(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 10; ++seed) {
        tr_audio *const room = late_room(1, 0.0);

        add_noise(room, -17.0, seed);
        assert_between(tr_onset(room, 0), LEAD, LEAD + 48);
        tr_audio_free(room);
    }
}

static void a_slow_decay_starts_at_once_wherever_its_peak_is(void **state)
{
    tr_audio *const room = make_room((room_spec){.rt_s = 50.0, .seconds = 2.0});

    (void)state;
    room->samples[0][LEAD] = 6.0F;
    assert_at_most(tr_onset(room, 0), 20);
    tr_audio_free(room);
}

static void silence_starts_at_zero(void **state)
{
    tr_audio *const silence = make_room((room_spec){.seconds = 0.1});

    (void)state;
    assert_int_equal(tr_onset(silence, 0), 0);
    silence->frames = 0;
    assert_int_equal(tr_onset(silence, TR_ALL_CHANNELS), 0);
    tr_audio_free(silence);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(onset_is_the_first_frame_within_20_db_of_the_peak),
        cmocka_unit_test(channels_have_their_own_onsets_and_a_common_one),
        cmocka_unit_test(a_stray_click_is_not_the_onset),
        cmocka_unit_test(loud_noise_in_front_is_not_the_onset),
        cmocka_unit_test(a_slow_decay_starts_at_once_wherever_its_peak_is),
        cmocka_unit_test(silence_starts_at_zero),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
