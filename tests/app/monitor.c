#include "app/session/monitor.h"

#include "base/maths.h"
#include "support/check.h"
#include "support/patches.h"

#include <stdlib.h>
#include <unistd.h>

static void catch_up(tr_monitor *monitor, tr_player *player)
{
    while (tr_monitor_is_behind(monitor, player)) {
        tr_monitor_update(monitor, player);
        require_ok(tr_player_update(player, NULL));
        usleep(1000);
    }
}

static void a_turned_network_is_measured_again(void **state)
{
    tr_patch *const patch = shipped_patch("schroeder");
    tr_player *const player = new_player(patch, true);
    tr_monitor monitor = {0};

    (void)state;
    tr_monitor_restart(&monitor);
    for (int rt_s = 1; rt_s <= 6; rt_s += 5) {
        tr_player_set(player, (tr_param_id){TR_PRESET, TR_PRESET_RT}, rt_s);
        catch_up(&monitor, player);
        assert_near(monitor.measured.rt_s, rt_s, 0.05 * rt_s);
    }
    assert_at_least(monitor.response->frames, 4 * monitor.original->frames);
    tr_monitor_release(&monitor);
    tr_player_free(player);
    tr_patch_free(patch);
}

/* Two wires add in phase, where the closed form takes them for unrelated, and so is 3 dB off. */
static void a_probe_corrects_the_level_that_the_closed_form_missed(void **state)
{
    tr_patch *const patch = patch_from(
        "mix = 1\n[wire]\ntype = taps\ngain_db = -60\n[sum]\ntype = filter\nfrom = input wire\n");
    tr_player *const player = new_player(patch, true);
    float *const noise = new_noise(TEST_RATE_HZ, 0.05, 1);
    const double in_db = power_db(noise, TEST_RATE_HZ);
    tr_monitor monitor = {0};

    (void)state;
    tr_monitor_restart(&monitor);
    edit_and_update(player, patch, "wire.gain_db", "0");
    skip_frames(player, noise, TEST_RATE_HZ);
    assert_near(played_power_db(player, noise, TEST_RATE_HZ) - in_db, 3.0, 0.05);

    catch_up(&monitor, player);
    skip_frames(player, noise, TEST_RATE_HZ);
    assert_near(played_power_db(player, noise, TEST_RATE_HZ) - in_db, 0.0, 0.02);
    tr_monitor_release(&monitor);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void a_swapped_room_is_the_new_original_and_an_edt_with_no_slope_is_unknown(void **state)
{
    tr_audio *const rooms[] = {new_decay(1.0, 1.5, 1), new_decay(0.3, 0.3, 2)};

    (void)state;
    rooms[0]->samples[0][0] = rooms[0]->samples[1][0] = 30.0F * tr_audio_peak(rooms[0]);

    tr_patch *const first = patch_for_response(rooms[0], false);
    tr_patch *const second = patch_for_response(rooms[1], false);
    tr_player *const player = new_player(first, true);
    tr_monitor monitor = {0};

    tr_monitor_restart(&monitor);
    catch_up(&monitor, player);
    assert_near(monitor.measured.rt_s, 1.0, 0.1);
    assert_true(isnan(monitor.measured.edt_s));

    edit_and_update(player, second, "rt", "0.4");
    catch_up(&monitor, player);
    assert_ptr_equal(monitor.original, rooms[1]);
    assert_near(monitor.measured.rt_s, 0.4, 0.01);
    tr_monitor_release(&monitor);
    tr_player_free(player);
    tr_patch_free(second);
    tr_patch_free(first);
    tr_audio_free(rooms[0]);
    tr_audio_free(rooms[1]);
}

static void a_reversed_room_has_no_times_and_a_cut_one_has_those_of_what_is_left(void **state)
{
    tr_patch *const patch = shipped_patch("reverse");
    tr_player *const player = new_player(patch, true);
    tr_monitor monitor = {0};

    (void)state;
    tr_monitor_restart(&monitor);
    catch_up(&monitor, player);
    assert_true(isnan(monitor.measured.rt_s));
    assert_true(isnan(monitor.measured.edt_s));

    /* Whatever is over within 0.2 s has fallen by 10 dB by then. */
    set_param(patch, "ir.reverse", "off");
    edit_and_update(player, patch, "ir.length_ms", "200");
    catch_up(&monitor, player);
    assert_between(monitor.measured.edt_s, 0.1, 6 * 0.2);
    tr_monitor_release(&monitor);
    tr_player_free(player);
    tr_patch_free(patch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_turned_network_is_measured_again),
        cmocka_unit_test(a_probe_corrects_the_level_that_the_closed_form_missed),
        cmocka_unit_test(a_swapped_room_is_the_new_original_and_an_edt_with_no_slope_is_unknown),
        cmocka_unit_test(a_reversed_room_has_no_times_and_a_cut_one_has_those_of_what_is_left),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
