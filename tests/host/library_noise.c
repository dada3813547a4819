#include "host/library_noise.h"

#include "support/check.h"

#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static void run_thread(void *(*body)(void *))
{
    pthread_t thread;

    if (pthread_create(&thread, NULL, body, NULL) == 0) {
        pthread_join(thread, NULL);
    }
}

static void *print_a_word(void *context)
{
    fputs("word ", stderr);
    return context;
}

static void *act_as_a_library(void *context)
{
    tr_library_noise_mark_thread();
    fputs("noise ", stderr);
    run_thread(print_a_word);
    fputs("Assertion ", stderr);
    dprintf(STDERR_FILENO, "sanitizer ");
    return context;
}

static void assert_printed(bool shown, const char *want)
{
    const int saved = dup(STDERR_FILENO);
    char got[80] = "";
    int ends[2];

    require(saved >= 0 && pipe(ends) == 0 && dup2(ends[1], STDERR_FILENO) >= 0);
    tr_library_noise_show(shown);
    run_thread(act_as_a_library);
    run_thread(print_a_word);
    fputs("ours", stderr);
    dup2(saved, STDERR_FILENO);
    close(saved);
    close(ends[1]);

    assert_at_least(read(ends[0], got, sizeof got - 1), 0);
    close(ends[0]);
    assert_string_equal(got, want);
}

static void only_the_libraries_threads_are_silenced(void **state)
{
    (void)state;
    assert_printed(false, "Assertion sanitizer word ours");
}

static void verbose_shows_everything(void **state)
{
    (void)state;
    assert_printed(true, "noise word Assertion sanitizer word ours");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_libraries_threads_are_silenced),
        cmocka_unit_test(verbose_shows_everything),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
