#include "host/backend_call.h"

#include "support/check.h"

#include <semaphore.h>
#include <signal.h>

static const double FOR_EVER_S = 300.0;

typedef struct {
    sem_t answer;
    int trail; /* a digit for each call done */
} library;

static void hang(void *context)
{
    library *const job = context;

    sem_wait(&job->answer);
    job->trail = 10 * job->trail + 1;
}

static void follow(void *context)
{
    library *const job = context;

    job->trail = 10 * job->trail + 2;
}

static void calls_behind_one_that_hangs_are_done_later_and_in_order(void **state)
{
    library job = {0};
    tr_backend_call first = {.work = hang, .job = &job};
    tr_backend_call second = {.work = follow, .job = &job};

    (void)state;
    sem_init(&job.answer, 0, 0);
    assert_true(tr_backend_ready(TR_BACKEND_JACK, 0.0));
    assert_false(tr_backend_call_run(TR_BACKEND_JACK, &first, 0.01));
    assert_false(tr_backend_call_run(TR_BACKEND_JACK, &second, 0.01));
    assert_false(tr_backend_ready(TR_BACKEND_JACK, 0.01));
    assert_true(tr_backend_ready(TR_BACKEND_PORTAUDIO, 0.0));

    sem_post(&job.answer);
    assert_true(tr_backend_ready(TR_BACKEND_JACK, FOR_EVER_S));
    assert_int_equal(job.trail, 12);
    sem_destroy(&job.answer);
}

static void read_signal_mask(void *mask)
{
    pthread_sigmask(SIG_BLOCK, NULL, mask);
}

static void stop_signals_are_left_to_the_program(void **state)
{
    sigset_t theirs;
    sigset_t ours;
    tr_backend_call call = {.work = read_signal_mask, .job = &theirs};

    (void)state;
    assert_true(tr_backend_ready(TR_BACKEND_CLOCK, FOR_EVER_S));
    assert_true(tr_backend_call_run(TR_BACKEND_CLOCK, &call, FOR_EVER_S));
    read_signal_mask(&ours);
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
