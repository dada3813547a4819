#include "acoustics/sweep/clap.h"

#include "acoustics/sweep/fixture.h"

static const double NOISE_DB = -100.0;

/* Half a second of that noise has 49 dB less energy than the room. */
static const double NOISE_LIMIT_DB = -47.0;

static tr_audio *new_quiet_room(double seconds)
{
    tr_audio *const heard = new_silence(1, stage_frames(seconds));

    add_noise(heard, NOISE_DB, 4);
    return heard;
}

static void clap_at(tr_audio *heard, const tr_audio *place, double time_s, float strength)
{
    add_through_room(&strength, 1, place, (ptrdiff_t)stage_frames(time_s), heard, 0);
}

/* Follows the recording in uneven steps, and frees it. */
static tr_clap_watch watched(tr_audio *heard)
{
    tr_audio *const noise = new_quiet_room(0.5);
    tr_clap_watch watch = tr_clap_watch_new(noise);

    for (size_t frames = 0; frames < heard->frames; frames += 331) {
        tr_clap_watch_on(&watch, heard, frames);
    }
    tr_audio_free(noise);
    tr_audio_free(heard);
    return watch;
}

static outcome extracted(tr_audio *heard)
{
    outcome result = {0};
    const tr_notices warnings = notices_into(&result.warnings);

    result.status =
        tr_clap_response(heard, NULL, &warnings, &result.response, &(tr_caveats){0}, &result.error);
    tr_audio_free(heard);
    return result;
}

static void noise_alone_is_no_clap(void **state)
{
    tr_audio *const heard = new_quiet_room(3.0);

    (void)state;
    add_noise(heard, -60.0, 1);
    assert_false(watched(heard).heard);
}

static void recording_goes_on_until_the_decay_has_met_the_noise(void **state)
{
    tr_audio *const hall = new_room(4.0, 0, 3);
    tr_audio *const heard = new_quiet_room(12.0);

    (void)state;
    clap_at(heard, hall, 1.0, 8.0F);

    /* It starts at -31 dBFS, so it takes 4.6 s to sink into the noise. */
    const tr_clap_watch watch = watched(heard);

    assert_true(watch.over);
    assert_near(watch.start, stage_frames(1.0), stage_frames(0.05));
    assert_between(watch.watched, stage_frames(6.0), stage_frames(8.0));
    tr_audio_free(hall);
}

static void a_louder_sound_takes_the_place_of_a_footstep(void **state)
{
    tr_audio *const heard = new_quiet_room(6.0);

    (void)state;
    clap_at(heard, room, 0.5, 0.15F);
    clap_at(heard, room, 1.7, 1.0F);

    const outcome result = extracted(tr_audio_share(heard));

    expect_room(&result, NOISE_LIMIT_DB);
    assert_near(watched(heard).start, stage_frames(1.7), stage_frames(0.05));
}

static void the_response_keeps_a_pre_roll_and_loses_the_offset(void **state)
{
    tr_audio *const heard = new_quiet_room(4.0);

    (void)state;
    clap_at(heard, room, 1.0, 1.0F);
    for (size_t i = 0; i < heard->frames; ++i) {
        heard->samples[0][i] += 0.02F;
    }

    const outcome result = extracted(heard);

    require_ok(result.status);
    assert_string_equal(result.warnings.text, "");
    assert_int_equal(peak_frame(result.response, 0), stage_frames(0.01));
    assert_between(tr_audio_seconds(result.response), 0.4, 0.8);
    expect_room(&result, NOISE_LIMIT_DB);
}

static void a_second_clap_is_cut_off_and_told_if_it_cuts_the_tail(void **state)
{
    tr_audio *const later = new_quiet_room(4.0);
    tr_audio *const sooner = new_quiet_room(4.0);

    (void)state;
    clap_at(later, room, 0.5, 1.0F);
    clap_at(later, room, 1.8, 0.7F);
    clap_at(sooner, room, 0.5, 1.0F);
    clap_at(sooner, room, 0.8, 0.7F);

    const outcome whole = extracted(later);
    const outcome cut = extracted(sooner);

    assert_string_equal(whole.warnings.text, "");
    expect_room(&whole, NOISE_LIMIT_DB);
    assert_contains(cut.warnings.text, "the tail is cut short");
    expect_room(&cut, -25.0);
}

static void a_clap_that_clips_is_told(void **state)
{
    tr_audio *const heard = new_quiet_room(3.0);

    (void)state;
    clap_at(heard, room, 0.5, 60.0F);
    for (size_t i = 0; i < heard->frames; ++i) {
        heard->samples[0][i] = fminf(fmaxf(heard->samples[0][i], -1.0F), 1.0F);
    }

    const outcome result = extracted(heard);

    assert_contains(result.warnings.text, "clipped");
    tr_audio_free(result.response);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_alone_is_no_clap),
        cmocka_unit_test(recording_goes_on_until_the_decay_has_met_the_noise),
        cmocka_unit_test(a_louder_sound_takes_the_place_of_a_footstep),
        cmocka_unit_test(the_response_keeps_a_pre_roll_and_loses_the_offset),
        cmocka_unit_test(a_second_clap_is_cut_off_and_told_if_it_cuts_the_tail),
        cmocka_unit_test(a_clap_that_clips_is_told),
    };

    return cmocka_run_group_tests(tests, set_stage, clear_stage);
}
