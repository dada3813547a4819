/* What follows a recording: saving it, working out the response, and saving that. */
#ifndef TR_MEASURE_POST_PROCESSING_H
#define TR_MEASURE_POST_PROCESSING_H

#include "measure/archive.h"
#include "measure/status.h"

/* The caller fills in the first group of fields, zeroes the rest, and frees the results. */
typedef struct {
    const tr_measure_settings *settings;
    const tr_host_state *device;
    const tr_calibration *calibration;
    const tr_audio *round; /* NULL for a clap */
    tr_audio recording;    /* a view */
    tr_notices warnings;
    tr_notices facts;

    tr_audio *response;
    tr_analysis *analysis;
    tr_archive_names names;
    bool recording_saved;
} tr_post_processing;

/* If `error` holds a failure already, the recording is only saved. */
tr_status tr_post_process(tr_post_processing *work, tr_error *error);

#endif
