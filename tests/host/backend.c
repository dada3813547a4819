#include "host/backend.h"

#include "support/check.h"

#include <semaphore.h>
#include <signal.h>

static const double FOR_EVER_S = 300.0;

typedef struct {
    sem_t answer;
    int trail; /* a digit for each call done */
} library;

static tr_status hang(tr_host_stream *stream, tr_error *error)
{
    library *const job = stream->context;

    sem_wait(&job->answer);
    job->trail = 10 * job->trail + 1;
    return tr_fail(error, TR_ERR_FILE, "too late");
}

static tr_status follow(tr_host_stream *stream, tr_error *error)
{
    library *const job = stream->context;

    job->trail = 10 * job->trail + 2;
    return tr_fail(error, TR_ERR_LIMIT, "its own failure");
}

static void calls_behind_one_that_hangs_are_done_later_and_in_order(void **state)
{
    library job = {0};
    tr_host_stream *stream = NULL;
    tr_host_stream *second = NULL;
    tr_error error;

    (void)state;
    sem_init(&job.answer, 0, 0);
    require_ok(tr_backend_new_stream(TR_BACKEND_JACK, &stream, NULL));
    stream->context = &job;
    assert_int_equal(tr_backend_call(stream, hang, 0.01, NULL), TR_ERR_DEVICE);
    assert_int_equal(tr_backend_call(stream, follow, 0.01, &error), TR_ERR_DEVICE);
    assert_int_equal(tr_backend_new_stream(TR_BACKEND_JACK, &second, NULL), TR_ERR_DEVICE);
    assert_true(tr_backend_is_ready(TR_BACKEND_PORTAUDIO, 0.0));

    sem_post(&job.answer);
    assert_true(tr_backend_is_ready(TR_BACKEND_JACK, FOR_EVER_S));
    assert_int_equal(job.trail, 12);
    assert_contains(error.message, "the JACK server does not answer");

    assert_int_equal(tr_backend_call(stream, follow, FOR_EVER_S, &error), TR_ERR_LIMIT);
    assert_string_equal(error.message, "its own failure");
    tr_backend_close_stream(stream);
    sem_destroy(&job.answer);
}

static tr_status read_signal_mask(tr_host_stream *stream, tr_error *error)
{
    (void)error;
    pthread_sigmask(SIG_BLOCK, NULL, stream->context);
    return TR_OK;
}

static void stop_signals_are_left_to_the_program(void **state)
{
    sigset_t theirs;
    sigset_t ours;
    tr_host_stream *stream = NULL;

    (void)state;
    require_ok(tr_backend_new_stream(TR_BACKEND_CLOCK, &stream, NULL));
    stream->context = &theirs;
    require_ok(tr_backend_call(stream, read_signal_mask, FOR_EVER_S, NULL));
    tr_backend_close_stream(stream);
    pthread_sigmask(SIG_BLOCK, NULL, &ours);
    assert_true(sigismember(&theirs, SIGTERM));
    assert_false(sigismember(&theirs, SIGSEGV));
    assert_false(sigismember(&ours, SIGTERM));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(calls_behind_one_that_hangs_are_done_later_and_in_order),
        cmocka_unit_test(stop_signals_are_left_to_the_program),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
