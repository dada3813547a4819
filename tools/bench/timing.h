/* Clocks, and the statistics of repeated runs. */
#ifndef TR_BENCH_TIMING_H
#define TR_BENCH_TIMING_H

#include <stddef.h>
#include <time.h>

/* Of this process, over all its threads. */
double cpu_time_s(void);

/* The CPU time of the calling thread. */
double thread_time_s(void);

/* Sorts the values. `share` is from 0 to 1. */
double quantile(double *values, size_t count, double share);
double median(double *values, size_t count);

/* Wakes once a period, as a sound card would. */
typedef struct {
    struct timespec next;
    long period_ns;
} pacer;

pacer pacer_start(double period_s);
void pacer_wait(pacer *pace);

#endif
