/* What a measurement is asked to do. */
#ifndef TR_MEASURE_SETTINGS_H
#define TR_MEASURE_SETTINGS_H

#include "acoustics/sweep/sweep.h"
#include "base/quantity.h"

#include <stdbool.h>

typedef enum {
    TR_METHOD_SWEEP,
    TR_METHOD_IMPULSE, /* a balloon, a clap or a pistol */
} tr_method;

/* "sweep" and "impulse". Ends with NULL. */
extern const char *const tr_method_names[];

enum {
    TR_MAX_REPEATS = 16
};

/* What the numbers of a tr_sweep_spec may be. */
extern const tr_range tr_sweep_seconds_range;
extern const tr_range tr_sweep_hz_range;
extern const tr_range tr_sweep_level_range;
extern const tr_range tr_sweep_wait_range;

typedef struct {
    tr_method method;
    tr_sweep_spec sweep;
    size_t repeats;
    size_t loudspeakers;          /* the first outputs, swept in turn */
    bool loopback;                /* a cable joins the next output to the last input */
    const char *calibration_path; /* or NULL */
    double patience_s;            /* how long to wait for a clap */

    bool demo;   /* the simulated room stands in for the device, whose outputs stay silent */
    bool guided; /* wait for tr_measurement_continue before the level check and the sweep */

    /* NULL: a name from the date and time, in the user's data folder. */
    const char *path;
    bool force; /* replace a file at `path`; otherwise the result gets a numbered name beside it */
} tr_measure_settings;

/* One sweep of the default kind from one loudspeaker, unguided. */
tr_measure_settings tr_measure_defaults(void);

#endif
