/* The rows of a parameter table, and the helpers, that several nodes have. */
#ifndef TR_ENGINE_NODES_PARAMS_H
#define TR_ENGINE_NODES_PARAMS_H

#include "base/maths.h"
#include "base/resident.h"
#include "dsp/effects/loss.h"
#include "dsp/effects/shell.h"
#include "engine/nodes/nodes.h"

#define TR_DETUNE_PARAM(initial)                                            \
    TR_NUMBER_PARAM("detune", FRACTION, 0.0, 0.2, initial, LINEAR, REBUILD, \
                    "how much longer the right side's delays are")

#define TR_DAMPING_PARAM(initial)                                             \
    TR_NUMBER_PARAM("damping_hz", HZ, 500.0, TR_OPEN_HZ, initial, LOG, GLIDE, \
                    "low-pass in the loop; off at the top")

#define TR_HIGH_CUT_PARAM                                                         \
    TR_NUMBER_PARAM("high_cut_hz", HZ, 100.0, TR_OPEN_HZ, TR_OPEN_HZ, LOG, GLIDE, \
                    "low-pass on the output; off at the top")

#define TR_PREDELAY_PARAM(initial)                                                      \
    TR_NUMBER_PARAM("predelay_ms", MS, 0.0, TR_MAX_PREDELAY_MS, initial, SQUARE, GLIDE, \
                    "silence before the sound starts")

#define TR_MODULATION_PARAM(initial)                                          \
    TR_NUMBER_PARAM("modulation", FRACTION, 0.0, 1.0, initial, LINEAR, GLIDE, \
                    "movement in the tail")

#define TR_MODULATION_DEPTH_PARAM(most, initial)                            \
    TR_NUMBER_PARAM("modulation_ms", MS, 0.0, most, initial, SQUARE, GLIDE, \
                    "how far the delay is swept, each way")

#define TR_SIZE_PARAM(least, most) \
    TR_NUMBER_PARAM("size", NONE, least, most, 1.0, LOG, REBUILD, "scales every delay")

#define TR_MODULATION_RATE_PARAM(initial) \
    TR_NUMBER_PARAM("modulation_hz", HZ, 0.05, 10.0, initial, LOG, GLIDE, "speed of the modulation")

#define TR_WIDTH_PARAM \
    TR_NUMBER_PARAM("width", FRACTION, 0.0, 1.0, 1.0, LINEAR, GLIDE, "from mono to fully wide")

#define TR_FREEZE_PARAM TR_SWITCH_PARAM("freeze", 0.0, HOLD, "hold the tail, and take in no more")

/* The RT of a node that follows one, when the preset sets none. */
#define TR_USUAL_RT_S 2.0

/* To the nearest frame. Dividing last keeps an exact half, such as 5 ms at 44.1 kHz, exact. */
static inline size_t tr_ms_frames(double delay_ms, double rate_hz)
{
    return (size_t)llround(delay_ms * rate_hz / 1000.0);
}

static inline double tr_rt_or(tr_decay_times decay, double own_rt_s)
{
    return isnan(decay.rt_s) ? own_rt_s : decay.rt_s;
}

static inline void tr_traits_follow_rt(tr_node_traits *traits, double own_rt_s, double least_rt_s)
{
    traits->own.rt_s = own_rt_s;
    traits->least.rt_s = least_rt_s;
    traits->most.rt_s = TR_MAX_RT_S;
}

/* Refuses a list that is given, and does not hold one value for each of `delays`. */
static inline tr_status tr_check_one_each(const tr_param *params, const tr_value *values,
                                          size_t list, size_t delays, size_t *culprit,
                                          tr_error *error)
{
    const size_t count = values[list].count;

    if (count == 0 || count == delays) {
        return TR_OK;
    }
    *culprit = list;
    return tr_fail(error, TR_ERR_VALUE,
                   "%s has %zu value%s for %zu delay%s; give one for each delay", params[list].key,
                   count, count == 1 ? "" : "s", delays, delays == 1 ? "" : "s");
}

#endif
