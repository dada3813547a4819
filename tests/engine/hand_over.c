/* The control thread, the workers and a real audio thread, all at once. */
#include "base/worker.h"
#include "dsp/gain.h"
#include "dsp/limiter.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/random_edits.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    EDITS = 1000,
    LONGEST_BLOCK = 700,
    REPLACEMENTS = 200000,
};

typedef struct {
    tr_player *player;
    const float *noise;
    atomic_bool stop;
    atomic_size_t blocks;
    size_t bad_blocks;
} audio_thread;

static void *keep_playing(void *context)
{
    audio_thread *const audio = context;
    float out[TR_SIDES][LONGEST_BLOCK];

    while (!atomic_load(&audio->stop)) {
        /* Relaxed, so that this count orders nothing that the rings should. */
        const size_t block = atomic_fetch_add_explicit(&audio->blocks, 1, memory_order_relaxed);
        const size_t frames = 1 + block * 97 % LONGEST_BLOCK;

        tr_engine_run(tr_player_engine(audio->player),
                      (const float *const[]){audio->noise, audio->noise}, TR_SIDES,
                      (float *const[]){out[0], out[1]}, frames);
        audio->bad_blocks += !(tr_peak(out[0], frames) <= 1.0001F * TR_LIMITER_CEILING);
        usleep(100);
    }
    return NULL;
}

static void a_thousand_loads_and_edits_cross_over_cleanly(void **state)
{
    random_edits edits = random_edits_new(1);
    float *const noise = new_noise(LONGEST_BLOCK, 0.05, 1);
    tr_worker worker = {0};
    const tr_player_setup setup = {TEST_RATE_HZ, TEST_BLOCK, TR_ENGINE_LIVE,
                                   .executor = tr_worker_executor(&worker)};
    audio_thread audio = {.noise = noise};
    pthread_t thread;

    (void)state;
    require_ok(tr_player_new(edits.now, NULL, &setup, &audio.player, NULL));
    require(pthread_create(&thread, NULL, keep_playing, &audio) == 0);
    for (size_t i = 0; i < EDITS; ++i) {
        random_edits_next(&edits, audio.player);
        while (i % 16 == 0 && worker.started) {
            require_ok(tr_player_update(audio.player, NULL));
            usleep(100);
        }
        while (atomic_load_explicit(&audio.blocks, memory_order_relaxed) < i) {
            usleep(100);
        }
    }
    while (tr_player_get_state(audio.player) == TR_PLAYER_BUSY) {
        require_ok(tr_player_update(audio.player, NULL));
        usleep(1000);
    }
    atomic_store(&audio.stop, true);
    pthread_join(thread, NULL);

    assert_int_equal(audio.bad_blocks, 0);
    assert_at_least(meters_of(audio.player).output_peak[0], 0.05);
    tr_player_free(audio.player);
    random_edits_free(&edits);
    free(noise);
}

typedef struct {
    tr_voices voices;
    atomic_bool stop;
    atomic_size_t looks;
    size_t gaps;
} watched_voices;

static void *watch(void *context)
{
    watched_voices *const watched = context;

    while (!atomic_load(&watched->stop)) {
        watched->gaps += !atomic_load(&watched->voices.pending);
        atomic_fetch_add(&watched->looks, 1);
    }
    return NULL;
}

/* The first block has no other graph to play. */
static void a_graph_is_always_waiting_while_another_replaces_it(void **state)
{
    watched_voices watched = {.gaps = 0};
    pthread_t thread;

    (void)state;
    require(tr_voices_init(&watched.voices, TEST_RATE_HZ, NULL));
    require_ok(tr_voices_submit(&watched.voices, NULL, 7, NULL));
    require(pthread_create(&thread, NULL, watch, &watched) == 0);
    for (size_t i = 0; i < REPLACEMENTS || atomic_load(&watched.looks) < REPLACEMENTS; ++i) {
        require_ok(tr_voices_submit(&watched.voices, NULL, 0, NULL));
    }
    atomic_store(&watched.stop, true);
    pthread_join(thread, NULL);

    assert_int_equal(watched.gaps, 0);
    assert_int_equal(atomic_load(&watched.voices.pending)->spill_frames, 7);
    tr_voices_release(&watched.voices);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thousand_loads_and_edits_cross_over_cleanly),
        cmocka_unit_test(a_graph_is_always_waiting_while_another_replaces_it),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
