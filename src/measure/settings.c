#include "measure/settings.h"

const char *const tr_method_names[] = {"sweep", "impulse", NULL};

const tr_range tr_sweep_seconds_range = {TR_UNIT_S, 0.5, 120.0};
const tr_range tr_sweep_hz_range = {TR_UNIT_HZ, 2.0, 0.5 * TR_MAX_RATE_HZ};
const tr_range tr_sweep_level_range = {TR_UNIT_DB, -80.0, 0.0};
const tr_range tr_sweep_wait_range = {TR_UNIT_S, 1.0, 45.0};

static const double PATIENCE_S = 60.0;

tr_measure_settings tr_measure_defaults(void)
{
    return (tr_measure_settings){.method = TR_METHOD_SWEEP,
                                 .sweep = tr_default_sweep,
                                 .repeats = 1,
                                 .loudspeakers = 1,
                                 .patience_s = PATIENCE_S};
}
