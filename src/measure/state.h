/* The inside of a measurement, which its life cycle, its phases and its snapshot share. */
#ifndef TR_MEASURE_STATE_H
#define TR_MEASURE_STATE_H

#include "acoustics/sweep/clap.h"
#include "measure/demo_room.h"
#include "measure/level_check.h"
#include "measure/post_processing.h"

enum {
    TR_ACTIVITY_SIZE = 64
};

struct tr_measurement {
    /* The audio thread reaches only these, and the segments through the player-recorder. */
    tr_player_recorder recorder;
    tr_demo_room *demo;

    tr_measure_settings settings;
    char *path; /* the settings point to these copies */
    char *calibration_path;
    tr_calibration *calibration;
    tr_host_state device;
    size_t inputs;

    tr_measure_phase phase;
    tr_segment noise;
    tr_segment trial;
    tr_segment capture;
    tr_audio *trial_round;
    tr_audio *round;
    double noise_db;
    tr_level_check check;
    unsigned lowerings; /* of the level, after checks that clipped */
    tr_clap_watch watch;

    tr_post_processing post;
    tr_remarks remarks;
    tr_error failure;
    char activity[TR_ACTIVITY_SIZE];
};

/* Starts with the noise. */
void tr_measurement_begin(struct tr_measurement *measurement);

/* Enters the next phase if this one is over. */
void tr_measurement_advance(struct tr_measurement *measurement);

#endif
