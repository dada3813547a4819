#include "files/audio/whole_file.h"
#include "measure/echo_device.h"
#include "support/scratch.h"

#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

static tr_audio *read_file(const char *path)
{
    tr_audio *audio = NULL;

    require_ok(tr_audio_read(path, NULL, &audio, NULL));
    return audio;
}

/* Frees the response. */
static void expect_echo(tr_audio *response, float gain)
{
    tr_audio *const truth = new_silence(1, ROOM_ECHO + 1);

    truth->samples[0][0] = gain;
    truth->samples[0][ROOM_ECHO] = 0.5F * gain;
    assert_at_most(response_error_db(response, 0, truth), -65.0);
    tr_audio_free(truth);
    tr_audio_free(response);
}

static void it_measures_by_itself_and_keeps_what_it_needs_to_do_so_again(void **state)
{
    tr_measure_settings settings = echo_settings();
    echo_device rig;

    (void)state;
    settings.repeats = 2;
    echo_open(&rig, &settings);
    echo_run_until(&rig, TR_PHASE_DONE);
    assert_near(rig.loudest[0], tr_db_to_gain(-12.0), 1e-4);
    assert_near(rig.loudest[1], 0.0, 0.0);
    assert_near(rig.now.noise_db, tr_gain_to_db(1e-5 / sqrt(3.0)), 0.2);
    assert_contains(echo_remarks(&rig).text, "2 of 2 sweeps");
    assert_null(strstr(echo_remarks(&rig).text, "warning"));
    expect_echo(read_file(rig.now.path), rig.gain);

    tr_audio *const sweep = read_file(rig.now.sweep_path);
    const outcome again =
        deconvolved(sweep, read_file(rig.now.recording_path), (tr_deconvolve_options){0});

    require_ok(again.status);
    expect_echo(again.response, rig.gain);
    tr_audio_free(sweep);
    tr_measurement_free(rig.measurement);
}

static void a_level_that_clips_is_lowered_and_the_gain_stays_true(void **state)
{
    const tr_measure_settings settings = echo_settings();
    echo_device rig;

    (void)state;
    echo_open(&rig, &settings);
    rig.gain = 8.0F;
    echo_run_until(&rig, TR_PHASE_DONE);
    assert_contains(echo_remarks(&rig).text, "warning: the input clips");
    assert_near(rig.now.level_db, -28.0, 0.0);
    expect_echo(tr_audio_share(rig.now.response), rig.gain);
    tr_measurement_free(rig.measurement);
}

static void guided_it_is_silent_until_told_and_gives_each_verdict(void **state)
{
    static const struct {
        double noise;
        float gain;
        tr_level_verdict verdict;
    } rooms[] = {{0.0, 0.0F, TR_LEVEL_SILENT},
                 {1e-3, 0.0F, TR_LEVEL_UNHEARD},
                 {1e-3, 0.05F, TR_LEVEL_LOW},
                 {1e-5, 5.0F, TR_LEVEL_CLIPPING},
                 {1e-5, 0.5F, TR_LEVEL_GOOD}};
    tr_measure_settings settings = echo_settings();
    echo_device rig;

    (void)state;
    settings.guided = true;
    echo_open(&rig, &settings);
    rig.noise = 0.5;
    echo_run_for(&rig, 2.0);
    assert_int_equal(rig.now.phase, TR_PHASE_IDLE);
    assert_between(rig.now.peak[0], 0.01, 0.5);
    assert_int_equal(rig.last_sound, 0);

    for (size_t i = 0; i < TR_COUNT(rooms); ++i) {
        rig.gain = rooms[i].gain;
        rig.noise = rooms[i].noise;
        tr_measurement_check_again(rig.measurement);
        echo_run_until(&rig, TR_PHASE_READY);
        assert_int_equal(rig.now.verdict, rooms[i].verdict);
    }

    rig.loudest[0] = 0.0F;
    tr_measurement_set_level(rig.measurement, -20.0);
    echo_run_for(&rig, 2.0);
    assert_near(rig.loudest[0], 0.0, 0.0);
    tr_measurement_continue(rig.measurement);
    echo_run_until(&rig, TR_PHASE_DONE);
    assert_near(rig.loudest[0], 0.1, 1e-4);
    tr_measurement_free(rig.measurement);
}

static void a_stop_silences_at_once_keeps_the_take_and_spares_the_old_file(void **state)
{
    tr_measure_settings settings = echo_settings();
    echo_device rig;

    (void)state;
    write_text("hall.wav", "precious");
    settings.force = true;
    echo_open(&rig, &settings);
    echo_run_until(&rig, TR_PHASE_SWEEPING);
    echo_run_for(&rig, 2.5);

    const size_t stop = rig.frames;

    tr_measurement_stop(rig.measurement);
    echo_run_for(&rig, 1.0);
    assert_between(rig.last_sound, stop + 1, stop + stage_frames(0.005));
    echo_run_until(&rig, TR_PHASE_STOPPED);

    tr_audio *const kept = read_file(rig.now.recording_path);
    tr_audio *old = NULL;

    assert_near(tr_audio_seconds(kept), 2.5, 0.05);
    assert_int_not_equal(tr_audio_read("hall.wav", NULL, &old, NULL), TR_OK);
    tr_audio_free(kept);
    tr_measurement_free(rig.measurement);
}

static void a_take_that_fails_is_kept_and_its_dropouts_are_told(void **state)
{
    const tr_measure_settings settings = echo_settings();
    echo_device rig;

    (void)state;
    echo_open(&rig, &settings);
    echo_run_until(&rig, TR_PHASE_SWEEPING);
    rig.gain = 0.0F;
    echo_run_for(&rig, 1.0);
    rig.dropout = true;
    echo_run_until(&rig, TR_PHASE_FAILED);
    assert_contains(rig.now.failure->message, "does not hold the sweep");
    assert_contains(echo_remarks(&rig).text, "warning: the device reported 1 dropout ");
    assert_int_equal(access(rig.now.recording_path, R_OK), 0);
    assert_int_not_equal(access("hall.wav", F_OK), 0);
    tr_measurement_free(rig.measurement);
}

static void waiting_for_a_clap_is_silent_and_has_an_end(void **state)
{
    tr_measure_settings settings = echo_settings();
    echo_device rig;

    (void)state;
    settings.method = TR_METHOD_IMPULSE;
    settings.patience_s = 2.0;
    echo_open(&rig, &settings);
    echo_run_until(&rig, TR_PHASE_FAILED);
    assert_contains(rig.now.failure->message, "no clap came within 2 s");
    assert_int_equal(rig.last_sound, 0);
    tr_measurement_free(rig.measurement);
}

static void a_device_that_cannot_do_the_job_is_refused(void **state)
{
    tr_measure_settings settings = echo_settings();
    tr_host_state device = echo_state();
    tr_measurement *measurement = NULL;
    tr_error error;

    (void)state;
    settings.loopback = true;
    assert_int_equal(tr_measurement_new(&settings, &device, &measurement, &error), TR_ERR_VALUE);
    device.in_count = 2;
    settings.loudspeakers = 2;
    assert_int_equal(tr_measurement_new(&settings, &device, &measurement, &error), TR_ERR_DEVICE);
    assert_contains(error.message, "needs 3 outputs");
    assert_null(measurement);
}

static atomic_bool device_runs;

static void *run_device(void *rig)
{
    while (atomic_load(&device_runs)) {
        echo_cycle(rig);
        poll(NULL, 0, 1);
    }
    return NULL;
}

static void the_demo_measures_the_simulated_room_in_silence_on_an_audio_thread(void **state)
{
    (void)state;
    for (tr_method method = TR_METHOD_SWEEP; method <= TR_METHOD_IMPULSE; ++method) {
        tr_measure_settings settings = echo_settings();
        tr_measure_snapshot now;
        echo_device rig;
        pthread_t thread;

        settings.method = method;
        settings.demo = true;
        settings.sweep.wait_s = 2.5;
        echo_open(&rig, &settings);
        atomic_store(&device_runs, true);
        require(pthread_create(&thread, NULL, run_device, &rig) == 0);
        do {
            poll(NULL, 0, 1);
            tr_measurement_poll(rig.measurement, &now);
        } while (!tr_phase_is_final(now.phase));
        atomic_store(&device_runs, false);
        pthread_join(thread, NULL);

        require(now.phase == TR_PHASE_DONE && now.analysis->channels == TR_SIDES);
        assert_near(now.analysis->channel[1].band[4].figure[TR_FIGURE_T20].value, 1.6, 0.15);
        assert_int_equal(rig.last_sound, 0);
        tr_measurement_free(rig.measurement);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(it_measures_by_itself_and_keeps_what_it_needs_to_do_so_again),
        scratch_test(a_level_that_clips_is_lowered_and_the_gain_stays_true),
        scratch_test(guided_it_is_silent_until_told_and_gives_each_verdict),
        scratch_test(a_stop_silences_at_once_keeps_the_take_and_spares_the_old_file),
        scratch_test(a_take_that_fails_is_kept_and_its_dropouts_are_told),
        scratch_test(waiting_for_a_clap_is_silent_and_has_an_end),
        scratch_test(a_device_that_cannot_do_the_job_is_refused),
        scratch_test(the_demo_measures_the_simulated_room_in_silence_on_an_audio_thread),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
