#include "timing.h"

#include <math.h>
#include <stdlib.h>

enum {
    NS_PER_S = 1000000000
};

static double read_s(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NS_PER_S;
}

double cpu_time_s(void)
{
    return read_s(CLOCK_PROCESS_CPUTIME_ID);
}

double thread_time_s(void)
{
    return read_s(CLOCK_THREAD_CPUTIME_ID);
}

static int by_size(const void *a, const void *b)
{
    const double first = *(const double *)a;
    const double second = *(const double *)b;

    return (first > second) - (first < second);
}

double quantile(double *values, size_t count, double share)
{
    qsort(values, count, sizeof(double), by_size);
    return values[lround(share * (double)(count - 1))];
}

double median(double *values, size_t count)
{
    return quantile(values, count, 0.5);
}

pacer pacer_start(double period_s)
{
    pacer pace = {.period_ns = lround(period_s * NS_PER_S)};

    clock_gettime(CLOCK_MONOTONIC, &pace.next);
    return pace;
}

void pacer_wait(pacer *pace)
{
    pace->next.tv_nsec += pace->period_ns;
    pace->next.tv_sec += pace->next.tv_nsec / NS_PER_S;
    pace->next.tv_nsec %= NS_PER_S;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &pace->next, NULL);
}
