/*
 * One measurement of a room, from listening to the noise to saving the response. It owns no
 * device: whoever has one hands its cycles to tr_measurement_process. To measure again, make a new
 * one. No input ever reaches an output.
 */
#ifndef TR_MEASURE_MEASUREMENT_H
#define TR_MEASURE_MEASUREMENT_H

#include "measure/settings.h"
#include "measure/status.h"

typedef struct tr_measurement tr_measurement;

/* The main thread. */

/*
 * For a device in this state. Copies the settings and their texts, reads the calibration file and
 * checks that the result can be saved. Unless it is guided, it starts with the first cycle.
 */
tr_status tr_measurement_new(const tr_measure_settings *settings, const tr_host_state *device,
                             tr_measurement **measurement, tr_error *error);

/* Only once tr_measurement_process no longer runs. Stops first, and waits for files to be saved. */
void tr_measurement_free(tr_measurement *m);

/* Moves the measurement on, and never waits. Call it ten times a second or more. */
void tr_measurement_poll(tr_measurement *m, tr_measure_snapshot *now);

/* From idle to listening, or from ready to the recording. In other phases it does nothing. */
void tr_measurement_continue(tr_measurement *m);

/* When idle or ready: another level, held within its range, and the level check once more. */
void tr_measurement_set_level(tr_measurement *m, double level_db);
void tr_measurement_check_again(tr_measurement *m);

/*
 * Silences the output within 5 ms. What was recorded so far is then saved, so poll on until
 * a final phase; that needs no further cycles. Call it for a lost device too. Once the recording is
 * complete it does nothing.
 */
void tr_measurement_stop(tr_measurement *m);

/* The audio thread: a tr_host_process whose context is the measurement. */
TR_REALTIME void tr_measurement_process(void *context, const tr_host_cycle *cycle);

#endif
