/*
 * PortAudio prints with no way to stop it, from its audio thread too, and ALSA loads plug-ins that
 * do the same. Closing descriptor 2 would also lose our own messages and a sanitizer's report. So
 * the stderr stream is replaced, as glibc allows, by one that drops what the libraries' threads
 * write. They are known by their name, which a new thread inherits.
 */
#include "host/library_noise.h"

#include <jack/jack.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>

/* NULL unless PipeWire's library is loaded. */
__attribute__((weak)) void pw_log_set_level(int level);

static const char THREAD_NAME[16] = "tailroom-audio";
static const char LAST_WORDS[] = "Assertion"; /* the reason for an abort is never noise */

static atomic_bool is_shown;
static atomic_bool is_all_noise;
static pthread_once_t replaced = PTHREAD_ONCE_INIT;
static FILE *real_stderr;

static ssize_t write_unless_noise(void *cookie, const char *text, size_t size)
{
    char name[sizeof THREAD_NAME] = "";

    (void)cookie;
    prctl(PR_GET_NAME, name);
    if (atomic_load(&is_shown) || (strcmp(name, THREAD_NAME) != 0 && !atomic_load(&is_all_noise)) ||
        memmem(text, size, LAST_WORDS, strlen(LAST_WORDS))) {
        return (ssize_t)fwrite(text, 1, size, real_stderr);
    }
    return (ssize_t)size;
}

static void replace_stderr(void)
{
    FILE *const filter =
        fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_unless_noise});

    if (filter) {
        setvbuf(filter, NULL, _IONBF, 0);
        real_stderr = stderr;
        stderr = filter;
    }
}

static void hear_jack(const char *message)
{
    if (atomic_load(&is_shown)) {
        fprintf(stderr, "%s\n", message);
    }
}

void tr_library_noise_show(bool shown)
{
    atomic_store(&is_shown, shown);
    if (!shown && pw_log_set_level) {
        pw_log_set_level(0); /* it took hold of the real stderr when it was loaded */
    }
    pthread_once(&replaced, replace_stderr);
    jack_set_error_function(hear_jack);
    jack_set_info_function(hear_jack);
}

void tr_library_noise_take_streams(void)
{
    pthread_once(&replaced, replace_stderr);
    if (!atomic_exchange(&is_all_noise, true)) {
        stdout = stderr;
    }
}

bool tr_library_noise_is_shown(void)
{
    return atomic_load(&is_shown);
}

void tr_library_noise_mark_thread(void)
{
    prctl(PR_SET_NAME, THREAD_NAME);
}
