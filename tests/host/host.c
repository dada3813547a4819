/* The host on the clock backend. The end-to-end tests try it on real servers. */
#include "host/host.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "support/check.h"

#include <stdatomic.h>
#include <unistd.h>

enum {
    MOMENT_US = 2000
};

typedef struct {
    atomic_size_t frames;
    atomic_bool inside;
    tr_host_cycle last;
} tally;

/* It lingers, so that closing is likely to find it running. */
static void count_frames(void *context, const tr_host_cycle *cycle)
{
    tally *const seen = context;

    atomic_store(&seen->inside, true);
    seen->last = *cycle;
    atomic_fetch_add(&seen->frames, cycle->frames);
    usleep(MOMENT_US);
    atomic_store(&seen->inside, false);
}

static void play(const tr_host_config *config, size_t frames, tally *seen, tr_host_state *state)
{
    tr_host *host = NULL;

    require_ok(tr_host_open(config, NULL, &host, NULL));
    require_ok(tr_host_start(host, count_frames, seen, NULL));
    while (atomic_load(&seen->frames) < frames) {
        usleep(MOMENT_US / 10);
    }
    tr_host_poll(host, state);
    tr_host_close(host);
    assert_false(atomic_load(&seen->inside));
}

static void the_clock_never_runs_ahead_of_real_time(void **state)
{
    const tr_host_config config = {
        .backend = TR_BACKEND_CLOCK, .rate_hz = 44100, .block_frames = 441};
    const double start_s = tr_monotonic_s();
    tally seen = {0};
    tr_host_state now;

    (void)state;
    play(&config, 4410, &seen, &now);
    assert_at_most(atomic_load(&seen.frames), (tr_monotonic_s() - start_s) * 44100 + 441);
    assert_int_equal(seen.last.frames, 441);
    assert_near(now.rate_hz, 44100, 0);
    assert_int_equal(now.period_frames, 441);
    assert_null(now.lost);
}

static void the_callback_gets_a_buffer_for_each_channel_listed(void **state)
{
    static const struct {
        tr_host_config config;
        size_t in_count;
        size_t out_count;
    } cases[] = {
        {{.backend = TR_BACKEND_CLOCK}, 1, 2},
        {{.backend = TR_BACKEND_CLOCK, .inputs = "2,2,5", .outputs = "2"}, 3, 1},
        {{.backend = TR_BACKEND_CLOCK, .inputs = "none", .outputs = "none"}, 2, 2},
        {{.backend = TR_BACKEND_CLOCK, .inputs = "1,2", .no_input = true}, 0, 2},
        {{.backend = TR_BACKEND_CLOCK, .no_output = true}, 1, 0},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tally seen = {0};
        tr_host_state now;

        play(&cases[i].config, 1, &seen, &now);
        assert_int_equal(seen.last.in_count, cases[i].in_count);
        assert_int_equal(seen.last.out_count, cases[i].out_count);
        assert_int_equal(now.in_count, cases[i].in_count);
        assert_int_equal(now.out_count, cases[i].out_count);
    }
}

static void flags_that_contradict_each_other_are_a_wrong_call(void **state)
{
    static const struct {
        tr_host_config config;
        const char *words;
    } cases[] = {
        {{.backend = TR_BACKEND_JACK, .input_device = "USB"}, "--device is for PortAudio"},
        {{.output_device = "hw:USB", .inputs = "amp:out"}, "--input names a JACK port"},
        {{.backend = TR_BACKEND_PORTAUDIO, .midi = "1"}, "--midi names a JACK port"},
        {{.backend = TR_BACKEND_PORTAUDIO, .outputs = "none", .no_input = true}, "--backend clock"},
        {{.backend = TR_BACKEND_CLOCK, .outputs = "1,1"}, "twice"},
        {{.outputs = "left"}, "--output: 'left'"},
    };

    (void)state;
    for (size_t i = 0; i < TR_COUNT(cases); ++i) {
        tr_host *host = NULL;
        tr_error error;

        assert_int_equal(tr_host_open(&cases[i].config, NULL, &host, &error), TR_ERR_VALUE);
        assert_contains(error.message, cases[i].words);
        assert_null(host);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_clock_never_runs_ahead_of_real_time),
        cmocka_unit_test(the_callback_gets_a_buffer_for_each_channel_listed),
        cmocka_unit_test(flags_that_contradict_each_other_are_a_wrong_call),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
