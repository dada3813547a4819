/* Under a sanitizer, which owns the allocator, its hooks count allocations and frees. */
#include "support/watched_calls.h"

int install_hooks(void (*allocated)(const volatile void *memory, size_t size),
                  void (*freed)(const volatile void
                                    *memory)) __asm__("__sanitizer_install_malloc_and_free_hooks");

static _Thread_local size_t calls;

static void count_free(const volatile void *memory)
{
    (void)memory;
    ++calls;
}

static void count_allocation(const volatile void *memory, size_t size)
{
    (void)size;
    count_free(memory);
}

__attribute__((constructor)) static void start_counting(void)
{
    install_hooks(count_allocation, count_free);
}

bool watch_calls(void)
{
    calls = 0;
    return false;
}

size_t calls_seen(void)
{
    return calls;
}
