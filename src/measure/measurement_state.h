/* The inside of a measurement, for the files that carry out its steps. */
#ifndef TR_MEASURE_MEASUREMENT_STATE_H
#define TR_MEASURE_MEASUREMENT_STATE_H

#include "acoustics/sweep/clap.h"
#include "base/worker.h"
#include "measure/archive.h"
#include "measure/player_recorder.h"
#include "measure/status.h"

enum {
    TR_MOST_REMARKS = 48 /* more than every sweep and every input can cause */
};

typedef struct tr_measurement {
    tr_player_recorder recorder; /* the audio thread reaches only this, and its segment */
    tr_segment noise;
    tr_segment trial;
    tr_segment capture;

    tr_measure_settings settings;
    char paths[2][PATH_MAX]; /* the settings point to these copies */
    tr_calibration *calibration;
    tr_host_state device;
    tr_measure_snapshot now;
    char level_advice[TR_MESSAGE_SIZE];
    char activity[TR_MESSAGE_SIZE];
    unsigned lowerings; /* of the level, after checks that clipped */
    tr_clap_watch watch;

    /* The worker's while it runs, but for the remarks that are counted. */
    tr_worker worker;
    tr_audio recording; /* a view of what was captured */
    tr_audio *response;
    tr_analysis *analysis;
    tr_archive_names names;
    bool recording_saved;
    tr_error failure;
    tr_notices warnings; /* both add remarks */
    tr_notices facts;
    atomic_size_t remark_count;
    tr_measure_remark remarks[TR_MOST_REMARKS];
} tr_measurement;

/* These put what they find in `now`, once the noise and then the trial sweep are recorded. */
void tr_measure_noise(tr_measurement *m);
tr_status tr_check_level(tr_measurement *m, tr_error *error);

/* Saves the recording. Unless `error` holds a failure, also works out the response and saves it. */
tr_status tr_post_process(tr_measurement *m, tr_error *error);

#endif
