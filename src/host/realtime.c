#include "host/realtime.h"

#include "base/maths.h"

#include <link.h>
#include <sched.h>
#include <stddef.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    /* What jackd gives its clients: above all ordinary work, below sound servers and interrupts. */
    PRIORITY = 5,
    SMALLEST_PAGE_BYTES = 4096,
};

/* Raises a limit as far as this user may. */
static rlim_t raise_limit(unsigned resource)
{
    struct rlimit limit = {0};

    getrlimit(resource, &limit);
    limit.rlim_cur = limit.rlim_max;
    setrlimit(resource, &limit);
    return limit.rlim_max;
}

/* A privileged process has a limit too, but may pass it. The trial takes addresses, not memory. */
static bool may_lock_any_amount(void)
{
    const rlim_t limit = raise_limit(RLIMIT_MEMLOCK);

    if (limit == RLIM_INFINITY) {
        return true;
    }

    const size_t size = limit + (size_t)(1 << 20);
    void *const trial =
        mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_LOCKED, -1, 0);

    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

/* The program itself has no name. */
static bool runs_in_callback(const char *object)
{
    static const char *const LIBRARIES[] = {"/libm.", "/libfftw3f.", "/libportaudio."};
    bool found = *object == '\0';

    for (size_t i = 0; i < TR_COUNT(LIBRARIES); ++i) {
        found = found || strstr(object, LIBRARIES[i]);
    }
    return found;
}

/* Otherwise the audio thread waits for the disk when it first runs a piece of code. */
__attribute__((no_sanitize("address", "thread"))) static int
read_code_in(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    (void)context;
    for (size_t i = 0; i < object->dlpi_phnum && runs_in_callback(object->dlpi_name); ++i) {
        const ElfW(Phdr) *const segment = &object->dlpi_phdr[i];
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
        const volatile char *const bytes = (const char *)(object->dlpi_addr + segment->p_vaddr);

        for (size_t at = 0; segment->p_type == PT_LOAD && at < segment->p_filesz;
             at += SMALLEST_PAGE_BYTES) {
            (void)bytes[at];
        }
    }
    return 0;
}

bool tr_memory_lock(void)
{
    static bool has_code;
    static bool locks_ahead;

    if (locks_ahead) {
        return true;
    }
    if (!has_code) {
        dl_iterate_phdr(read_code_in, NULL);
        has_code = true;
    }

    const bool unlimited = may_lock_any_amount();

    /* MCL_ONFAULT leaves out what is mapped and never used, such as most of each stack. */
    if (mlockall(MCL_CURRENT | MCL_ONFAULT) != 0) {
        return false;
    }
    locks_ahead = unlimited && mlockall(MCL_FUTURE | MCL_ONFAULT) == 0;
    return true;
}

bool tr_thread_is_realtime(int thread_id)
{
    const int policy = sched_getscheduler(thread_id) & ~SCHED_RESET_ON_FORK;

    return policy == SCHED_FIFO || policy == SCHED_RR;
}

void tr_thread_ask_realtime(int thread_id)
{
    const struct sched_param wish = {.sched_priority = PRIORITY};

    if (!tr_thread_is_realtime(thread_id)) {
        raise_limit(RLIMIT_RTPRIO);
        sched_setscheduler(thread_id, SCHED_FIFO, &wish);
    }
}

void tr_thread_make_idle(int thread_id)
{
    sched_setscheduler(thread_id, SCHED_IDLE, &(const struct sched_param){0});
}

void tr_thread_outrank_audio(void)
{
    raise_limit(RLIMIT_RTPRIO);
    sched_setscheduler(0, SCHED_FIFO, &(const struct sched_param){.sched_priority = PRIORITY + 1});
}

void tr_realtime_advise(bool has_priority, bool is_locked, const tr_notices *notices)
{
    static bool advised;

    if (advised || (has_priority && is_locked)) {
        return;
    }
    advised = true;
    tr_notify(notices,
              "%s not allowed, so a busy machine may cause dropouts; put %s in "
              "/etc/security/limits.d/audio.conf, join the group audio and log in again",
              has_priority ? "locking memory is"
              : is_locked  ? "real-time priority is"
                           : "real-time priority and locking memory are",
              has_priority ? "'@audio - memlock unlimited'"
              : is_locked  ? "'@audio - rtprio 95'"
                           : "'@audio - rtprio 95' and '@audio - memlock unlimited'");
}
