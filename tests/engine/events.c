#include "engine/events.h"

#include "support/check.h"
#include "support/patches.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <tailroom/reverb.h>

enum {
    MANY = 5000, /* far more than a ring holds at first */
    BATCHES = 3000,
    FRAMES = 4 * TEST_BLOCK,
};

static const char WIRE[] = "raw = on\nmix = 1\n[wire]\ntype = taps\ndelays_ms = 0\n";
static const tr_param_id LEVEL = {TR_PRESET, TR_PRESET_LEVEL};

static void stage_all(tr_events *events, tr_controls *controls, double value)
{
    for (size_t i = 0; i < controls->count; ++i) {
        tr_events_stage(events, controls, &controls->all[i], value);
    }
}

static size_t count_of(const tr_controls *controls, double value)
{
    size_t count = 0;

    for (size_t i = 0; i < controls->count; ++i) {
        count += atomic_load(&controls->all[i].number) == value;
    }
    return count;
}

static void a_batch_of_any_size_arrives_whole_and_not_before_it_is_sent(void **state)
{
    (void)state;
    for (size_t size = 1; size < MANY; size = 2 * size + 1) {
        tr_events *const events = tr_events_new();
        tr_controls *const controls = tr_controls_of_zeros(size);

        require(events && controls);
        stage_all(events, controls, 1.0);
        tr_events_receive(events);
        assert_int_equal(count_of(controls, 0.0), size);
        assert_near(tr_control_latest(&controls->all[0]), 1.0, 0);

        require_ok(tr_events_send(events, NULL));
        tr_events_receive(events);
        assert_int_equal(count_of(controls, 1.0), size);
        tr_controls_free(controls);
        tr_events_free(events);
    }
}

static void overflow_keeps_the_first_and_last_values_and_a_later_turn(void **state)
{
    tr_events *const events = tr_events_new();
    tr_controls *const controls = tr_controls_of_zeros(3);

    (void)state;
    require(events && controls);
    tr_events_stage(events, controls, &controls->all[0], 5.0);
    require_ok(tr_events_send(events, NULL));
    tr_events_receive(events);
    tr_controls_set(controls, &controls->all[0], 6.0);

    tr_events_stage(events, controls, &controls->all[1], 7.0);
    for (int i = 1; i <= MANY; ++i) {
        tr_events_stage(events, controls, &controls->all[2], i);
        require_ok(tr_events_send(events, NULL));
    }
    tr_events_receive(events);
    for (size_t i = 0; i < 3; ++i) {
        const double want[] = {6.0, 7.0, MANY};

        assert_near(atomic_load(&controls->all[i].number), want[i], 0);
        assert_near(tr_control_latest(&controls->all[i]), want[i], 0);
    }
    tr_controls_free(controls);
    tr_events_free(events);
}

typedef struct {
    tr_events *events;
    tr_controls *sets[2];
    size_t faults;
} receiver;

static void *keep_receiving(void *context)
{
    receiver *const audio = context;

    for (double last = 0.0; last < BATCHES; sched_yield()) {
        tr_events_receive(audio->events);

        const double now = atomic_load(&audio->sets[0]->all[0].number);

        audio->faults += now < last || count_of(audio->sets[0], now) != audio->sets[0]->count ||
                         count_of(audio->sets[1], now) != audio->sets[1]->count;
        last = now;
    }
    return NULL;
}

/* Two batches fill a ring, and each also goes to controls that are freed while it is in flight. */
static void batches_stay_whole_and_in_order_between_threads(void **state)
{
    receiver audio = {tr_events_new(), {tr_controls_of_zeros(9), tr_controls_of_zeros(90)}, 0};
    pthread_t thread;

    (void)state;
    require(audio.events && audio.sets[0] && audio.sets[1]);
    require(pthread_create(&thread, NULL, keep_receiving, &audio) == 0);
    for (int batch = 1; batch <= BATCHES; ++batch) {
        tr_controls *const passing = tr_controls_of_zeros(2);

        require(passing);
        stage_all(audio.events, audio.sets[0], batch);
        stage_all(audio.events, passing, batch);
        stage_all(audio.events, audio.sets[1], batch);
        require_ok(tr_events_send(audio.events, NULL));
        tr_controls_free(passing);
        assert_near(tr_control_latest(&audio.sets[1]->all[0]), batch, 0);
        if (batch % 16 == 0) {
            sched_yield();
        }
    }
    pthread_join(thread, NULL);

    assert_int_equal(audio.faults, 0);
    tr_controls_free(audio.sets[0]);
    tr_controls_free(audio.sets[1]);
    tr_events_free(audio.events);
}

static void the_rig_and_the_preset_change_in_the_block_after_an_update(void **state)
{
    tr_patch *const patch = patch_from(WIRE);
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(FRAMES, 0.1, 1);
    const double in_db = power_db(noise, FRAMES);

    (void)state;
    tr_player_set(player, (tr_param_id){TR_RIG, TR_RIG_VOLUME}, -6.0);
    tr_player_set(player, LEVEL, -20.0);
    assert_near(played_power_db(player, noise, FRAMES), in_db, 1e-4);

    require_ok(tr_player_update(player, NULL));
    assert_at_most(played_power_db(player, noise, TEST_BLOCK), power_db(noise, TEST_BLOCK) - 0.01);
    skip_frames(player, NULL, TEST_RATE_HZ / 10);
    assert_near(played_power_db(player, noise, FRAMES), in_db - 26.0, 1e-4);
    free(noise);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void a_new_graph_starts_on_its_own_calibration(void **state)
{
    tr_patch *const patch = shipped_patch("hall");
    tr_player *const player = new_player(patch, false);
    float *const noise = new_noise(TEST_RATE_HZ / 4, 0.1, 1);

    (void)state;
    for (int i = 0; i < MANY; ++i) {
        tr_player_calibrate(player, 100.0);
        require_ok(tr_player_update(player, NULL));
    }
    edit_and_update(player, patch, "hall.size", "0.7");

    tr_player *const fresh = new_player(patch, false);
    float *const got = play_through(player, noise, TEST_RATE_HZ / 4);
    float *const want = play_through(fresh, noise, TEST_RATE_HZ / 4);

    assert_memory_equal(got, want, TEST_RATE_HZ / 4 * sizeof(float));
    free(got);
    free(want);
    free(noise);
    tr_player_free(fresh);
    tr_player_free(player);
    tr_patch_free(patch);
}

static void the_library_holds_the_last_of_many_sets_and_a_turn_after_it(void **state)
{
    float *const noise = new_noise(FRAMES, 0.1, 1);
    float out[TR_SIDES][FRAMES];
    tr_reverb *reverb = NULL;
    tr_reverb_id mix = 0;

    (void)state;
    require_ok(tr_reverb_from_preset("slapback", TEST_RATE_HZ, TEST_BLOCK, &reverb, NULL));
    require_ok(tr_reverb_find(reverb, "mix", &mix, NULL));
    for (int i = MANY; i >= 0; --i) {
        require_ok(tr_reverb_set(reverb, "mix", i == 0 ? "0" : i % 2 ? "1" : "0.9", NULL));
    }
    tr_reverb_run(reverb, noise, noise, out[0], out[1], FRAMES);
    assert_memory_equal(out[0], noise, sizeof out[0]);

    require_ok(tr_reverb_set(reverb, "mix", "0.5", NULL));
    require(tr_reverb_turn(reverb, mix, 0.25));
    assert_near(tr_reverb_get(reverb, mix), 0.25, 0);
    tr_reverb_run(reverb, noise, noise, out[0], out[1], FRAMES);
    assert_near(tr_reverb_get(reverb, mix), 0.25, 0);
    tr_reverb_free(reverb);
    free(noise);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_batch_of_any_size_arrives_whole_and_not_before_it_is_sent),
        cmocka_unit_test(overflow_keeps_the_first_and_last_values_and_a_later_turn),
        cmocka_unit_test(batches_stay_whole_and_in_order_between_threads),
        cmocka_unit_test(the_rig_and_the_preset_change_in_the_block_after_an_update),
        cmocka_unit_test(a_new_graph_starts_on_its_own_calibration),
        cmocka_unit_test(the_library_holds_the_last_of_many_sets_and_a_turn_after_it),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
