/* Measuring as a mode of a session: one measurement after another, while no input is heard. */
#ifndef TR_APP_SESSION_MEASURING_H
#define TR_APP_SESSION_MEASURING_H

#include "app/commands/queue.h"
#include "measure/measurement.h"

#include <jansson.h>

typedef struct {
    unsigned client; /* that started it, and with which it ends; TR_NO_CLIENT while playing */
    tr_measure_settings settings;
    char *saved; /* gets the path of each response; may be NULL */

    bool has_input; /* else only the simulated room can be measured */
    bool is_stale;  /* a new measurement is due, for other settings or another device */
    bool starts;    /* as soon as that is made */
    bool has_ample_buffers;
    unsigned opening;            /* of the device that the measurement is for */
    tr_measurement *measurement; /* NULL while it is made, or as `refusal` says */
    tr_error refusal;
    tr_measure_snapshot now;
} tr_measuring;

/* Keeps it in step with the screens and the device. Call it ten times a second while it is on. */
void tr_measuring_serve(tr_session *session);

/* Whether it is listening, sounding or working. */
bool tr_measuring_is_under_way(const tr_measuring *measuring);

/* Stops one that is under way. */
void tr_measuring_stop(tr_measuring *measuring);

/* For a screen; null while playing. It takes the `peaks` of the inputs, and zeroes them. */
json_t *tr_measuring_describe(const tr_measuring *measuring, float peaks[TR_HOST_MAX_CHANNELS]);

#endif
