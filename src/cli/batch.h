/* Turns many audio files into files of the same names in one folder, on all cores. */
#ifndef TR_CLI_BATCH_H
#define TR_CLI_BATCH_H

#include "base/notices.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    TR_MAX_BATCH_THREADS = 256
};

typedef struct {
    char *const *inputs;
    size_t count;
    const char *folder; /* made if it is missing */
    size_t threads;     /* 0 for one on each core */

    /* Called on several threads at once. */
    tr_status (*work)(const void *shared, const char *input_path, const char *output_path,
                      const tr_notices *notices, tr_error *error);
    const void *shared;
} tr_batch;

/* A folder that exists, or a name that ends with a slash. */
bool tr_names_a_folder(const char *path);

/* A file that fails is reported on the console, and the others are still done. */
tr_status tr_batch_run(const tr_batch *batch, tr_error *error);

#endif
