#include "support/watched_calls.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>

static _Thread_local volatile sig_atomic_t calls;

/* While this is set, the kernel raises SIGSYS in place of a system call (syscall user dispatch). */
static _Thread_local volatile char trapping;

#if defined(__x86_64__) && defined(PR_SET_SYSCALL_USER_DISPATCH)
/* Stops trapping, and steps back so that the call is made after all. */
static void count_system_call(int number, siginfo_t *info, void *context)
{
    static const greg_t INSTRUCTION_BYTES = 2;

    (void)number;
    (void)info;
    trapping = false;
    ++calls;
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP] -= INSTRUCTION_BYTES;
}

/* cmocka takes the signal back before each test. */
static bool prepare_trap(void)
{
    const struct sigaction action = {.sa_sigaction = count_system_call, .sa_flags = SA_SIGINFO};

    return sigaction(SIGSYS, &action, NULL) == 0 &&
           prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON, 0UL, 0UL, &trapping) == 0;
}
#else
static bool prepare_trap(void)
{
    return false;
}
#endif

void watch_library_calls(void)
{
    trapping = false;
    calls = 0;
}

bool watch_calls(void)
{
    watch_library_calls();
    trapping = (char)prepare_trap();
    return trapping;
}

size_t calls_seen(void)
{
    trapping = false;
    return (size_t)calls;
}

/* dlsym may allocate, so the allocator is reached through glibc's second names for it. */
void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__libc_realloc");
void *real_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");
void real_free(void *memory) __asm__("__libc_free");

#define WATCH(type, name, parameters, body)        \
    type watched_##name parameters __asm__(#name); \
    type watched_##name parameters                 \
    {                                              \
        ++calls;                                   \
        body;                                      \
    }

WATCH(void *, malloc, (size_t size), return real_malloc(size))
WATCH(void *, calloc, (size_t count, size_t size), return real_calloc(count, size))
WATCH(void *, realloc, (void *memory, size_t size), return real_realloc(memory, size))
WATCH(void *, memalign, (size_t alignment, size_t size), return real_memalign(alignment, size))
WATCH(void *, aligned_alloc, (size_t alignment, size_t size), return real_memalign(alignment, size))
WATCH(int, posix_memalign, (void **memory, size_t alignment, size_t size),
      return (*memory = real_memalign(alignment, size)) ? 0 : ENOMEM)
WATCH(void, free, (void *memory), real_free(memory))

/* All of these take at most six whole numbers or pointers, and return one. */
typedef intptr_t word;

static word forward(const char *name, word a, word b, word c, word d, word e, word f)
{
    const sig_atomic_t before = calls;
    void *const symbol = dlsym(RTLD_NEXT, name);
    word (*real)(word, word, word, word, word, word) = NULL;

    memcpy(&real, &symbol, sizeof real);
    calls = before;
    return real(a, b, c, d, e, f);
}

#define WATCH_AND_FORWARD(name)                                         \
    WATCH(word, name, (word a, word b, word c, word d, word e, word f), \
          return forward(#name, a, b, c, d, e, f))

WATCH_AND_FORWARD(pthread_mutex_lock)
WATCH_AND_FORWARD(pthread_mutex_trylock)
WATCH_AND_FORWARD(pthread_rwlock_rdlock)
WATCH_AND_FORWARD(pthread_rwlock_wrlock)
WATCH_AND_FORWARD(pthread_spin_lock)
WATCH_AND_FORWARD(sem_wait)
WATCH_AND_FORWARD(pthread_cond_wait)
WATCH_AND_FORWARD(pthread_cond_signal)
WATCH_AND_FORWARD(pthread_cond_broadcast)

WATCH_AND_FORWARD(mmap64)
WATCH_AND_FORWARD(munmap)
WATCH_AND_FORWARD(open64)
WATCH_AND_FORWARD(__open64_2)
WATCH_AND_FORWARD(openat64)
WATCH_AND_FORWARD(fopen64)
WATCH_AND_FORWARD(close)
WATCH_AND_FORWARD(fclose)
WATCH_AND_FORWARD(read)
WATCH_AND_FORWARD(write)
WATCH_AND_FORWARD(fsync)
WATCH_AND_FORWARD(ioctl)
WATCH_AND_FORWARD(poll)
WATCH_AND_FORWARD(eventfd_write)

WATCH_AND_FORWARD(usleep)
WATCH_AND_FORWARD(nanosleep)
WATCH_AND_FORWARD(clock_nanosleep)
WATCH_AND_FORWARD(sched_yield)

WATCH_AND_FORWARD(fwrite)
WATCH_AND_FORWARD(fputs)
WATCH_AND_FORWARD(fputc)
WATCH_AND_FORWARD(putc)
WATCH_AND_FORWARD(puts)
WATCH_AND_FORWARD(putchar)
WATCH_AND_FORWARD(perror)
WATCH_AND_FORWARD(fflush)
WATCH_AND_FORWARD(vfprintf)
WATCH_AND_FORWARD(__vfprintf_chk)

/* Printing into a buffer makes no system call. Those with a `flag` come with _FORTIFY_SOURCE. */
#define WATCH_PRINTING(name, stream, format_index, parameters)             \
    int watched_##name parameters __asm__(#name)                           \
        __attribute__((format(printf, format_index, (format_index) + 1))); \
    int watched_##name parameters                                          \
    {                                                                      \
        va_list values;                                                    \
                                                                           \
        ++calls;                                                           \
        va_start(values, format);                                          \
        const int length = vfprintf(stream, format, values);               \
        va_end(values);                                                    \
        return length;                                                     \
    }
#define UNUSED __attribute__((unused))

WATCH_PRINTING(printf, stdout, 1, (const char *format, ...))
WATCH_PRINTING(fprintf, stream, 2, (FILE * stream, const char *format, ...))
WATCH_PRINTING(__printf_chk, stdout, 2, (UNUSED int flag, const char *format, ...))
WATCH_PRINTING(__fprintf_chk, stream, 3, (FILE * stream, UNUSED int flag, const char *format, ...))

/* The vDSO answers this, but on some virtual machines only by a system call. */
word unwatched_clock(word clock, word time) __asm__("clock_gettime");
word unwatched_clock(word clock, word time)
{
    const char before = trapping;

    trapping = false;

    const word result = forward("clock_gettime", clock, time, 0, 0, 0, 0);

    trapping = before;
    return result;
}
