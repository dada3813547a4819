/* The benchmark's output: a Markdown table on stdout, or a failure on stderr. */
#ifndef TR_BENCH_TABLE_H
#define TR_BENCH_TABLE_H

#include "base/error.h"

#include <stddef.h>

/* Names the machine and starts the table. */
void table_start(void);

/* `format` gives the cells Work, tailroom, Against and Result, with " | " between them. */
TR_PRINTF(1, 2) void table_row(const char *format, ...);

/* These end the process. */
TR_PRINTF(1, 2) _Noreturn void give_up(const char *format, ...);
void insist(tr_status status, const tr_error *error);

/* Zeros, or it gives up. */
void *allocate(size_t count, size_t size);

#endif
