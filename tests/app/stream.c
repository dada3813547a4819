#include "app/device/stream.h"

#include "files/audio/whole_file.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/scratch.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FRAMES = 100,
    LOOP_FRAMES = 37,
};

typedef struct {
    tr_patch *patch;
    tr_player *player;
    tr_stream *stream;
    float out[3][FRAMES];
    atomic_bool stop;
} bench;

static void open_bench(bench *made, tr_audio *loop)
{
    made->patch = patch_from("mix = 0\n[wire]\ntype = taps\n");
    made->player = new_player(made->patch, false);
    made->stream = tr_stream_new(tr_player_engine(made->player), loop, NULL);
    require(made->stream);
}

static void close_bench(bench *used)
{
    tr_stream_free(used->stream);
    tr_player_free(used->player);
    tr_patch_free(used->patch);
}

static void run_cycle(bench *used, const float *left, const float *right, size_t outputs)
{
    memset(used->out, 0, sizeof used->out);
    tr_stream_process(used->stream, &(tr_host_cycle){
                                        .in = {left, right},
                                        .out = {used->out[0], used->out[1], used->out[2]},
                                        .in_count = (size_t)(left != NULL) + (right != NULL),
                                        .out_count = outputs,
                                        .frames = FRAMES,
                                    });
}

static void channels_are_spread_and_folded_to_fit_the_device(void **state)
{
    const float left[FRAMES] = {0.5F};
    const float right[FRAMES] = {0.25F};
    bench used = {0};

    (void)state;
    open_bench(&used, NULL);
    run_cycle(&used, left, NULL, 2);
    assert_near(used.out[1][0], 0.5, 0);
    run_cycle(&used, left, right, 1);
    assert_near(used.out[0][0], 0.375, 0);
    run_cycle(&used, left, right, 3);
    assert_near(used.out[1][0], 0.25, 0);
    assert_near(used.out[2][0], 0.5, 0);
    close_bench(&used);
}

static void a_loop_repeats_without_a_seam_and_is_recorded_exactly(void **state)
{
    tr_audio *const loop = new_decay(1.0, (double)LOOP_FRAMES / TEST_RATE_HZ, 1);
    tr_recorder *recorder = NULL;
    tr_audio *take = NULL;
    bench used = {0};

    (void)state;
    open_bench(&used, loop);
    require_ok(tr_recorder_open("take.wav", false, TEST_RATE_HZ, &recorder, NULL));
    tr_stream_set_recorder(used.stream, recorder);
    for (int i = 0; i < 200; ++i) {
        run_cycle(&used, NULL, NULL, 2);
    }
    require_ok(tr_recorder_close(recorder, NULL));

    require_ok(tr_audio_read("take.wav", NULL, &take, NULL));
    assert_int_equal(take->frames, 200 * FRAMES);
    for (size_t i = 0; i < take->frames; ++i) {
        assert_near(take->samples[1][i], loop->samples[1][i % LOOP_FRAMES], 0);
    }
    tr_audio_free(take);
    tr_audio_free(loop);
    close_bench(&used);
}

static void count_cycle(void *cycles, const tr_host_cycle *cycle)
{
    (void)cycle;
    ++*(size_t *)cycles;
}

static void an_override_starts_only_once_the_player_is_silent(void **state)
{
    const float in[FRAMES] = {0.5F};
    size_t cycles = 0;
    bench used = {0};

    (void)state;
    open_bench(&used, NULL);
    run_cycle(&used, in, NULL, 2);
    tr_stream_set_override(used.stream, count_cycle, &cycles);
    set_rig(used.player, TR_RIG_MUTE, true);
    for (int i = 0; i < 20; ++i) {
        run_cycle(&used, in, NULL, 2);
    }

    /* The fade takes 30 ms, which is 14.4 cycles. */
    assert_int_equal(cycles, 5);
    assert_near(used.out[0][0], 0, 0);
    close_bench(&used);
}

static void *keep_cycling(void *context)
{
    bench *const used = context;

    while (!atomic_load_explicit(&used->stop, memory_order_relaxed)) {
        run_cycle(used, NULL, NULL, 2);
        usleep(10);
    }
    return NULL;
}

static void an_override_that_was_removed_can_be_freed_at_once(void **state)
{
    bench used = {0};
    size_t total = 0;
    pthread_t thread;

    (void)state;
    open_bench(&used, NULL);
    set_rig(used.player, TR_RIG_MUTE, true);
    require(pthread_create(&thread, NULL, keep_cycling, &used) == 0);

    while (total < 500) {
        size_t *const cycles = must_allocate(1, sizeof(size_t));

        tr_stream_set_override(used.stream, count_cycle, cycles);
        usleep(100);
        tr_stream_set_override(used.stream, NULL, NULL);

        const size_t counted = *cycles;

        usleep(100);
        assert_int_equal(*cycles, counted);
        total += counted;
        free(cycles);
    }
    atomic_store(&used.stop, true);
    pthread_join(thread, NULL);
    close_bench(&used);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(channels_are_spread_and_folded_to_fit_the_device),
        scratch_test(a_loop_repeats_without_a_seam_and_is_recorded_exactly),
        scratch_test(an_override_starts_only_once_the_player_is_silent),
        scratch_test(an_override_that_was_removed_can_be_freed_at_once),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
