/*
 * Counts what a real-time thread must not do: allocating, freeing, locking, printing, and any
 * system call but reading the clock. The definitions stand in front of glibc's for every shared
 * library too, so they cannot be used beside a sanitizer's.
 */
#ifndef TR_TESTS_WATCHED_CALLS_H
#define TR_TESTS_WATCHED_CALLS_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Watches this thread. Returns whether the kernel reports its system calls, as Linux does on
 * x86-64. Otherwise, as under qemu-user, they are seen by the C library's usual functions for them.
 */
bool watch_calls(void);

/* The second way alone. */
void watch_library_calls(void);

/* Ends the watch. Of the system calls that the kernel reports, only the first counts. */
size_t calls_seen(void);

#endif
