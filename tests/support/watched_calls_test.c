/* Proves that the real-time tests can fail. */
#include "support/watched_calls.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "support/check.h"

#include <fcntl.h>
#include <fftw3.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static FILE *buffered;
static int descriptor;

static void allocate_in_fftw(void)
{
    fftwf_free(fftwf_malloc(64));
}

static void lock(void)
{
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
}

static void print_into_a_buffer(void)
{
    require(fprintf(buffered, "%.1f", 2.5) == 3);
}

static void open_a_file(void)
{
    descriptor = open("/dev/null", O_RDONLY | O_CLOEXEC);
    require(descriptor >= 0);
}

static void close_it(void)
{
    require(close(descriptor) == 0);
}

static void sleep_a_moment(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 1}, NULL);
}

static void each_forbidden_call_is_seen_with_and_without_the_kernel(void **state)
{
    static void (*const offences[])(void) = {allocate_in_fftw, lock,     print_into_a_buffer,
                                             open_a_file,      close_it, sleep_a_moment};

    (void)state;
    buffered = fopen("/dev/null", "we");
    require(buffered);
    print_into_a_buffer(); /* so that its buffer is allocated */
    for (size_t i = 0; i < 2 * TR_COUNT(offences); ++i) {
        if (i < TR_COUNT(offences)) {
            watch_calls();
        } else {
            watch_library_calls();
        }
        offences[i % TR_COUNT(offences)]();
        assert_at_least(calls_seen(), 1);
    }
    fclose(buffered);
}

static void a_bare_system_call_is_seen_and_still_made(void **state)
{
    const pid_t own = getpid();

    (void)state;
    if (!watch_calls()) {
        skip();
    }

    const long answer = syscall(SYS_getpid);

    assert_int_equal(calls_seen(), 1);
    assert_int_equal(answer, own);
}

static void reading_the_clock_is_allowed(void **state)
{
    (void)state;
    watch_calls();

    const double now_s = tr_monotonic_s();

    assert_int_equal(calls_seen(), 0);
    assert_true(now_s > 0.0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_forbidden_call_is_seen_with_and_without_the_kernel),
        cmocka_unit_test(a_bare_system_call_is_seen_and_still_made),
        cmocka_unit_test(reading_the_clock_is_allowed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
