#include "app/midi/midi_input.h"

#include "engine/tempo.h"
#include "support/check.h"
#include "support/patches.h"

static void taps_are_averaged_and_a_new_pace_or_a_pause_starts_over(void **state)
{
    tr_tap_tempo taps = {0};

    (void)state;
    assert_near(tr_tap_tempo_add(&taps, 10.0), 0, 0);
    assert_near(tr_tap_tempo_add(&taps, 10.52), 0.52, 1e-9);
    assert_near(tr_tap_tempo_add(&taps, 10.53), 0.52, 1e-9);
    assert_near(tr_tap_tempo_add(&taps, 11.0), 0.5, 1e-9);
    assert_near(tr_tap_tempo_add(&taps, 11.25), 0.25, 1e-9);
    assert_near(tr_tap_tempo_add(&taps, 20.0), 0, 0);
}

static void only_delays_with_beats_follow(void **state)
{
    tr_patch *const patch =
        patch_from("[a]\ntype = delay\nbeats = 0.75\n[b]\ntype = delay\ndelay_ms = 20\n");
    tr_param_id delay;

    (void)state;
    require_ok(tr_patch_find(patch, "a.delay_ms", &delay, NULL));
    tr_patch_follow_tempo(patch, 100.0);
    assert_near(tr_patch_own_tempo(patch), 100, 1e-9);
    assert_near(tr_patch_value(patch, delay)->number, 450, 0);
    assert_near(tr_patch_value(patch, (tr_param_id){1, delay.index})->number, 20, 0);
    tr_patch_free(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(taps_are_averaged_and_a_new_pace_or_a_pause_starts_over),
        cmocka_unit_test(only_delays_with_beats_follow),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
