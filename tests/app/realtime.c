/* Counts what the whole live callback asks of the C library and the kernel. */
#include "app/device/stream.h"

#include "base/maths.h"
#include "dsp/block.h"
#include "support/check.h"
#include "support/patches.h"
#include "support/random_edits.h"
#include "support/scratch.h"
#include "support/watched_calls.h"

static size_t calls_in_cycle(tr_stream *stream, const float *in, size_t frames)
{
    static float out[TR_SIDES][TR_MAX_BLOCK];
    const tr_host_cycle cycle = {
        .in = {in},
        .out = {out[0], out[1]},
        .in_count = 1,
        .out_count = TR_SIDES,
        .frames = frames,
        .midi = &(tr_midi_message){.bytes = {0xb0, 1, 2}},
        .midi_count = 1,
    };

    watch_calls();
    tr_stream_process(stream, &cycle);
    return calls_seen();
}

static void the_callback_never_allocates_frees_locks_or_writes(void **state)
{
    static const size_t periods[] = {96, 1, 441, 64, TR_MAX_BLOCK, 104, 2048};
    random_edits edits = random_edits_new(2);
    float *const noise = new_noise(TR_MAX_BLOCK, 0.5, 1);
    tr_player *const player = new_player(edits.now, true);
    tr_stream *const stream = tr_stream_new(tr_player_engine(player), NULL, NULL);
    tr_recorder *recorder = NULL;

    (void)state;
    require(stream);
    require_ok(tr_recorder_open("take.wav", false, TEST_RATE_HZ, &recorder, NULL));
    tr_stream_set_recorder(stream, recorder);
    noise[5] = NAN;

    for (size_t i = 0; i < 300; ++i) {
        random_edits_next(&edits, player);
        require_ok(tr_player_update(player, NULL));
        assert_int_equal(calls_in_cycle(stream, noise, periods[i % TR_COUNT(periods)]), 0);
    }

    tr_recorder_close(recorder, NULL);
    tr_stream_free(stream);
    tr_player_free(player);
    random_edits_free(&edits);
    free(noise);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(the_callback_never_allocates_frees_locks_or_writes),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
