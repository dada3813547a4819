#ifndef TR_HOST_TIMESPEC_H
#define TR_HOST_TIMESPEC_H

#include <math.h>
#include <time.h>

/* A time of tr_monotonic_s, as a deadline on CLOCK_MONOTONIC. */
static inline struct timespec tr_timespec(double time_s)
{
    const double whole_s = floor(time_s);

    return (struct timespec){.tv_sec = (time_t)whole_s,
                             .tv_nsec = (long)((time_s - whole_s) * 1e9)};
}

#endif
