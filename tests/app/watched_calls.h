/*
 * Counts this thread's calls that allocate, free, lock or write. The definitions stand in front of
 * glibc's for every shared library too, so they cannot be used beside a sanitizer's.
 */
#ifndef TR_TESTS_WATCHED_CALLS_H
#define TR_TESTS_WATCHED_CALLS_H

#include <stddef.h>

void watch_calls(void);

/* Since watch_calls. */
size_t calls_seen(void);

#endif
