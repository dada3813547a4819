/* Timing other programs. */
#ifndef TR_BENCH_COMMAND_H
#define TR_BENCH_COMMAND_H

#include <stddef.h>

typedef struct {
    const char *const *words; /* ends with NULL */
    const char *input;        /* a few lines for its stdin, or NULL */
    const char *output;       /* a file that it makes, which is removed before each run; or NULL */
} command;

typedef struct {
    double cpu_s; /* user and system, over all threads */
    double wall_s;
    double answer_s; /* until its first byte on stdout, or its end */
    double memory_mb;
} usage;

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Gives up, and shows what the command said, if it fails. */
usage command_run(const command *what);

/* Lets the commands take turns, and gives the medians of each. */
void command_contest(const command *commands, size_t count, usage *medians);

#endif
