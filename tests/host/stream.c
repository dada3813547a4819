#include "host/stream.h"

#include "support/check.h"

#include <stdlib.h>

typedef struct {
    tr_host_stream stream;
    size_t calls;
    size_t longest;
    size_t messages;
    size_t dropouts;
} bench;

/* Adds, so that an output that did not start silent shows. */
static void add_twice_the_input(void *context, const tr_host_cycle *cycle)
{
    bench *const b = context;

    ++b->calls;
    b->longest = cycle->frames > b->longest ? cycle->frames : b->longest;
    b->messages += cycle->midi_count;
    b->dropouts += cycle->after_dropout;
    for (size_t i = 0; i < cycle->frames; ++i) {
        cycle->out[0][i] += cycle->in[0][i];
        cycle->out[0][i] += cycle->in[0][i];
    }
}

static bench *new_bench(void)
{
    bench *const b = must_allocate(1, sizeof *b);

    b->stream.shape.in_count = 1;
    b->stream.shape.out_count = 1;
    b->stream.process = add_twice_the_input;
    b->stream.context = b;
    b->stream.admitted = true;
    return b;
}

static void a_long_interleaved_period_is_split_and_its_news_comes_once(void **state)
{
    const size_t frames = 2 * (size_t)TR_MAX_BLOCK + 5;
    const uint8_t pedal[] = {0xb0, 11, 127};
    bench *const b = new_bench();
    float *const in = new_noise(3 * frames, 1.0, 1);
    float *const out = must_allocate(2 * frames, sizeof *out);
    const tr_period period = {
        .in = {in + 2},
        .out = {out + 1},
        .in_stride = 3,
        .out_stride = 2,
        .frames = frames,
    };

    (void)state;
    atomic_store(&b->stream.xruns, 2);
    for (size_t i = 0; i < 3; ++i) {
        tr_host_stream_add_midi(&b->stream, pedal, sizeof pedal, i);
    }
    tr_host_stream_run(&b->stream, &period);
    assert_int_equal(b->calls, 3);
    assert_int_equal(b->longest, TR_MAX_BLOCK);
    assert_int_equal(b->messages, 3);

    tr_host_stream_run(&b->stream, &period);
    assert_int_equal(b->dropouts, 1);
    assert_int_equal(b->messages, 3);
    for (size_t i = 0; i < frames; ++i) {
        require(out[2 * i] == 0.0f && out[2 * i + 1] == 2.0f * in[3 * i + 2]);
    }
    free(out);
    free(in);
    free(b);
}

static float run_in_place(bench *b, float sample)
{
    const tr_period period = {
        .in = {&sample}, .out = {&sample}, .in_stride = 1, .out_stride = 1, .frames = 1};

    tr_host_stream_run(&b->stream, &period);
    return sample;
}

static void an_input_may_be_the_buffer_of_an_output(void **state)
{
    bench *const b = new_bench();

    (void)state;
    assert_near(run_in_place(b, 0.25f), 0.5, 0.0);
    free(b);
}

static void an_input_whose_cable_is_taken_out_falls_silent(void **state)
{
    bench *const b = new_bench();
    float heard = 1.0f;
    const tr_period period = {.out = {&heard}, .out_stride = 1, .frames = 1};

    (void)state;
    run_in_place(b, 0.25f);
    tr_host_stream_run(&b->stream, &period);
    assert_near(heard, 0.0, 0.0);
    free(b);
}

static void a_barred_stream_plays_silence(void **state)
{
    bench *const b = new_bench();

    (void)state;
    run_in_place(b, 0.25f);
    tr_host_stream_bar(&b->stream);
    assert_near(run_in_place(b, 0.25f), 0.0, 0.0);
    assert_int_equal(b->calls, 1);
    free(b);
}

static void the_first_reason_for_a_loss_stays(void **state)
{
    bench *const b = new_bench();

    (void)state;
    tr_host_stream_lose(&b->stream, "cause");
    tr_host_stream_lose(&b->stream, "effect");
    assert_string_equal(atomic_load(&b->stream.lost), "cause");
    free(b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_interleaved_period_is_split_and_its_news_comes_once),
        cmocka_unit_test(an_input_may_be_the_buffer_of_an_output),
        cmocka_unit_test(an_input_whose_cable_is_taken_out_falls_silent),
        cmocka_unit_test(a_barred_stream_plays_silence),
        cmocka_unit_test(the_first_reason_for_a_loss_stays),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
