/* A measurement on a made-up device, whose first output comes back to its input with one echo. */
#ifndef TR_TESTS_MEASURE_ECHO_DEVICE_H
#define TR_TESTS_MEASURE_ECHO_DEVICE_H

#include "acoustics/sweep/stage.h"
#include "base/random.h"
#include "measure/measurement.h"

enum {
    ROOM_LATENCY = 700, /* longer than any cycle */
    ROOM_ECHO = 300,
    ROOM_MEMORY = 2048
};

typedef struct {
    tr_measurement *measurement;
    tr_measure_snapshot now;

    float gain;   /* of the direct sound; the echo has half of it */
    double noise; /* its peak */
    bool dropout; /* reported with the next cycle */
    float loudest[TR_SIDES];
    size_t frames;
    size_t last_sound; /* the frame after it, on either output */
    float past[ROOM_MEMORY];
    tr_random random;
} echo_device;

/* The short sweep, saved as hall.wav. */
tr_measure_settings echo_settings(void);
tr_host_state echo_state(void);
void echo_open(echo_device *rig, const tr_measure_settings *settings);

/* One cycle of a random length. */
void echo_cycle(echo_device *rig);

/* These poll between cycles. The second also ends at a final phase. */
void echo_run_for(echo_device *rig, double seconds);
void echo_run_until(echo_device *rig, tr_measure_phase phase);

/* Its remarks, a line each. */
transcript echo_remarks(const echo_device *rig);

#endif
