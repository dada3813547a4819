/* What follows a recording, on a thread of its own: saving it, working out the response, saving
 * that. */
#ifndef TR_MEASURE_POST_PROCESSING_H
#define TR_MEASURE_POST_PROCESSING_H

#include "base/worker.h"
#include "measure/archive.h"
#include "measure/remarks.h"

/*
 * The caller fills in the first group of fields and zeroes the rest. From tr_post_processing_start
 * until it is over, only its own thread touches it.
 */
typedef struct {
    const tr_measure_settings *settings;
    const tr_host_state *device;
    const tr_calibration *calibration;
    const tr_audio *round; /* NULL for a clap */
    tr_audio recording;    /* a view */
    tr_error failure;      /* if it is set at the start, the recording is only saved */

    tr_audio *response;
    tr_analysis *analysis;
    tr_archive_names names;
    bool recording_saved;
    tr_remarks remarks;

    tr_worker worker;
} tr_post_processing;

void tr_post_processing_start(tr_post_processing *post);

/* Never waits. */
bool tr_post_processing_is_over(const tr_post_processing *post);

/* Waits for the end if it was started, and frees the results. */
void tr_post_processing_clear(tr_post_processing *post);

#endif
