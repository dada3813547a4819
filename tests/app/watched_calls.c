#include "watched_calls.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdint.h>
#include <string.h>

static _Thread_local size_t calls;

void watch_calls(void)
{
    calls = 0;
}

size_t calls_seen(void)
{
    return calls;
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
    const size_t before = calls;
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
WATCH_AND_FORWARD(mmap64)
WATCH_AND_FORWARD(munmap)
WATCH_AND_FORWARD(read)
WATCH_AND_FORWARD(write)
WATCH_AND_FORWARD(fwrite)
WATCH_AND_FORWARD(puts)
WATCH_AND_FORWARD(usleep)
