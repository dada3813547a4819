#include "acoustics/sweep/fixture.h"

#include <string.h>

static void expect_warning(tr_audio *heard, const char *cause, const char *remedy)
{
    const outcome result = deconvolved(played, heard, plainly);

    require_ok(result.status);
    assert_contains(result.warnings.text, cause);
    assert_contains(result.warnings.text, remedy);
    tr_audio_free(result.response);
}

static void expect_refusal(const tr_audio *sweep, tr_audio *heard, bool loopback, const char *cause)
{
    const outcome result = deconvolved(sweep, heard, (tr_deconvolve_options){.loopback = loopback});

    assert_int_equal(result.status, TR_ERR_SIGNAL);
    assert_null(result.response);
    assert_contains(result.error.message, cause);
}

static void clipping_is_seen_at_full_scale_and_below_it(void **state)
{
    (void)state;
    for (int gain = 1; gain <= 10; gain += 9) {
        tr_audio *const heard = new_recording(played, room, 0);

        for (size_t i = 0; i < heard->frames; ++i) {
            heard->samples[0][i] =
                (float)(gain * tr_clamp((double)heard->samples[0][i], -0.1, 0.1));
        }
        expect_warning(heard, "clipped", "lower the input gain");
    }
}

static void lost_samples_are_a_dropout_and_not_drift(void **state)
{
    const size_t lost = 64;
    const size_t in_the_wait = stage_frames(4.3);
    tr_audio *const heard = new_recording(played, room, 0);

    (void)state;
    heard->frames -= lost;
    memmove(heard->samples[0] + in_the_wait, heard->samples[0] + in_the_wait + lost,
            (heard->frames - in_the_wait) * sizeof(float));

    const outcome result = deconvolved(played, heard, plainly);

    assert_contains(result.warnings.text, "a dropout lost 64 samples");
    assert_near(result.findings.drift_ppm, 0.0, 0.0);
    expect_room(&result, -60.0);
}

static void a_gap_in_what_was_played_is_heard_through_the_room(void **state)
{
    tr_audio *broken = NULL;

    (void)state;
    require_ok(tr_audio_slice(played, 0, played->frames, &broken, NULL));
    memset(broken->samples[0] + stage_frames(2.403), 0, 64 * sizeof(float));
    expect_warning(new_recording(broken, room, 0), "a click 2.4", "close other programs");
    tr_audio_free(broken);
}

static void too_little_range_is_told(void **state)
{
    tr_audio *const heard = new_recording(played, room, 0);

    (void)state;
    add_noise(heard, -40.0, 5);
    expect_warning(heard, "dB of range", "longer sweep");
}

static void a_tail_that_outlasts_the_wait_is_told(void **state)
{
    tr_audio *const cathedral = new_room(5.0, 0, 2);

    (void)state;
    expect_warning(new_recording(played, cathedral, 0), "the tail is cut short", "--wait");
    tr_audio_free(cathedral);
}

static void a_recording_that_misses_either_end_of_the_sweep_is_told(void **state)
{
    tr_audio *const ends_early = new_recording(played, room, 0);

    (void)state;
    ends_early->frames = stage_frames(3.05);
    expect_warning(ends_early, "ends 0.3 s before the sweep does", "record until");
    expect_warning(new_recording(played, room, -(ptrdiff_t)stage_frames(1.85)),
                   "starts 0.5 s into the sweep", "start recording before playing");
}

static void a_brief_tail_gives_no_caveat_above_the_sweep(void **state)
{
    tr_audio *const heard = new_recording(played, room, 0);

    (void)state;
    heard->frames = stage_frames(4.0);

    const outcome result = deconvolved(played, heard, plainly);
    const tr_caveats *const caveats = &result.findings.caveats;

    assert_at_least(caveats->count, 1);
    for (size_t i = 0; i < caveats->count; ++i) {
        assert_true(caveats->list[i].from_hz < caveats->list[i].to_hz);
    }
    tr_audio_free(result.response);
}

static void a_dead_microphone_costs_only_its_own_channel(void **state)
{
    tr_audio *const heard = new_silence(3, played->frames);

    (void)state;
    add_through_room(played->samples[0], played->frames, room, 0, heard, 0);
    heard->channels = 2;
    add_noise(heard, -100.0, 6);
    heard->channels = 3;

    const outcome result = deconvolved(played, heard, plainly);

    assert_contains(result.warnings.text, "channel 2 holds only noise");
    assert_contains(result.warnings.text, "channel 3 is silent");
    expect_room(&result, -60.0);
}

static void a_recording_without_the_sweep_is_refused(void **state)
{
    tr_audio *slower = NULL;

    (void)state;
    expect_refusal(played, new_silence(1, played->frames), false, "is silent");
    for (uint64_t seed = 1; seed <= 24; ++seed) {
        tr_audio *const noise = new_silence(1, played->frames);
        tr_audio *const clap = new_silence(1, played->frames);
        tr_audio *const other = new_room(0.1 * (double)seed, 100, seed);

        add_noise(noise, -20.0, seed);
        for (size_t i = 1; seed % 2 == 0 && i < noise->frames; ++i) {
            noise->samples[0][i] = 0.02F * noise->samples[0][i] + 0.99F * noise->samples[0][i - 1];
        }
        expect_refusal(played, noise, false, "does not hold the sweep");
        add_through_room((const float[]){1.0F}, 1, other, 30000, clap, 0);
        add_noise(clap, -90.0, seed);
        expect_refusal(played, clap, false, "does not hold the sweep");
        tr_audio_free(other);
    }

    for (int i = 0; i < 4; ++i) {
        const tr_sweep_spec spec = {3.0 + i, 20.0, 7600.0, -12.0, 1.0};

        require_ok(tr_sweep_round(&spec, 1, STAGE_RATE_HZ, &slower, NULL));
        expect_refusal(slower, new_recording(played, room, 0), false, "does not hold the sweep");
        tr_audio_free(slower);
    }
}

static void a_missing_loudspeaker_or_loopback_is_refused(void **state)
{
    tr_audio *const pair = new_round(2);
    tr_audio *const unplugged = new_silence(2, played->frames);

    (void)state;
    expect_refusal(pair, new_recording(played, room, 0), false, "2 loudspeakers");
    add_through_room(played->samples[0], played->frames, room, 0, unplugged, 0);
    add_noise(unplugged, -90.0, 1);
    expect_refusal(played, unplugged, true, "the loopback, channel 2");
    tr_audio_free(pair);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clipping_is_seen_at_full_scale_and_below_it),
        cmocka_unit_test(lost_samples_are_a_dropout_and_not_drift),
        cmocka_unit_test(a_gap_in_what_was_played_is_heard_through_the_room),
        cmocka_unit_test(too_little_range_is_told),
        cmocka_unit_test(a_tail_that_outlasts_the_wait_is_told),
        cmocka_unit_test(a_recording_that_misses_either_end_of_the_sweep_is_told),
        cmocka_unit_test(a_brief_tail_gives_no_caveat_above_the_sweep),
        cmocka_unit_test(a_dead_microphone_costs_only_its_own_channel),
        cmocka_unit_test(a_recording_without_the_sweep_is_refused),
        cmocka_unit_test(a_missing_loudspeaker_or_loopback_is_refused),
    };

    return cmocka_run_group_tests(tests, set_stage, clear_stage);
}
