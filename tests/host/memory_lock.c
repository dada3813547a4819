#include "base/maths.h"
#include "host/realtime.h"
#include "support/check.h"

#include <linux/capability.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static const size_t LIMIT_BYTES = (size_t)8 << 20;

/* Root would pass any limit. */
static bool become_limited(void)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
    struct rlimit limit;

    getrlimit(RLIMIT_MEMLOCK, &limit);
    limit.rlim_max = tr_min_size(limit.rlim_max, LIMIT_BYTES);
    limit.rlim_cur = limit.rlim_max;
    return setrlimit(RLIMIT_MEMLOCK, &limit) == 0 && syscall(SYS_capset, &header, none) == 0;
}

static bool can_pass_the_limit(void)
{
    tr_memory_lock();
    return mmap(NULL, 4 * LIMIT_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1,
                0) != MAP_FAILED;
}

static void a_small_limit_never_makes_an_allocation_fail(void **state)
{
    const pid_t child = fork();
    int outcome = -1;

    (void)state;
    if (child == 0) {
        _exit(become_limited() && can_pass_the_limit() && can_pass_the_limit() ? 0 : 1);
    }
    assert_int_equal(waitpid(child, &outcome, 0), child);
    assert_int_equal(outcome, 0);
}

static const char UNREAD[16 << 20] = {1};

__attribute__((no_sanitize("address", "thread"))) static long faults_of_reading(void)
{
    struct rusage before;
    struct rusage after;

    getrusage(RUSAGE_SELF, &before);
    for (size_t at = 0; at < sizeof UNREAD; at += 4096) {
        (void)((const volatile char *)UNREAD)[at];
    }
    getrusage(RUSAGE_SELF, &after);
    return after.ru_minflt + after.ru_majflt - before.ru_minflt - before.ru_majflt;
}

static void the_program_is_read_in_even_where_it_cannot_be_locked(void **state)
{
    const pid_t child = fork();
    int outcome = -1;

    (void)state;
    if (child == 0) {
        become_limited();
        tr_memory_lock();
        _exit(faults_of_reading() < 8 ? 0 : 1);
    }
    assert_int_equal(waitpid(child, &outcome, 0), child);
    assert_int_equal(outcome, 0);
}

static void keep_message(void *context, const char *message)
{
    snprintf(context, TR_MESSAGE_SIZE, "%s", message);
}

static void advice_comes_once_with_the_remedy(void **state)
{
    char heard[TR_MESSAGE_SIZE] = "";
    const tr_notices notices = {keep_message, heard};

    (void)state;
    tr_realtime_advise(true, true, &notices);
    assert_string_equal(heard, "");

    tr_realtime_advise(true, false, &notices);
    assert_contains(heard, "put '@audio - memlock unlimited' in");

    heard[0] = '\0';
    tr_realtime_advise(false, false, &notices);
    assert_string_equal(heard, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_limit_never_makes_an_allocation_fail),
        cmocka_unit_test(the_program_is_read_in_even_where_it_cannot_be_locked),
        cmocka_unit_test(advice_comes_once_with_the_remedy),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
