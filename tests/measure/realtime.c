#include "measure/echo_device.h"
#include "support/scratch.h"
#include "support/watched_calls.h"

/* A sweep is stopped half way, so that its fade-out counts too. */
static size_t calls_on_the_audio_thread(const tr_measure_settings *settings)
{
    size_t calls = 0;
    echo_device rig;

    echo_open(&rig, settings);
    while (!tr_phase_is_final(rig.now.phase)) {
        watch_calls();
        echo_cycle(&rig);
        calls += calls_seen();
        if (rig.now.phase == TR_PHASE_SWEEPING && rig.now.progress > 0.5) {
            tr_measurement_stop(rig.measurement);
        }
        tr_measurement_poll(rig.measurement, &rig.now);
    }
    assert_int_not_equal(rig.now.phase, TR_PHASE_FAILED);
    tr_measurement_free(rig.measurement);
    return calls;
}

static void measuring_never_allocates_locks_or_writes_on_the_audio_thread(void **state)
{
    tr_measure_settings settings = echo_settings();

    (void)state;
    assert_int_equal(calls_on_the_audio_thread(&settings), 0);
    settings.demo = true;
    assert_int_equal(calls_on_the_audio_thread(&settings), 0);
    settings.method = TR_METHOD_IMPULSE;
    assert_int_equal(calls_on_the_audio_thread(&settings), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(measuring_never_allocates_locks_or_writes_on_the_audio_thread),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
