#include "dsp/effects/cut.h"
#include "engine/nodes/nodes.h"
#include "engine/nodes/params.h"

#include <stdlib.h>
#include <string.h>

enum {
    LOW_CUT,
    HIGH_CUT,
    ORDER,
};

static const tr_param PARAMS[] = {
    [LOW_CUT] = TR_NUMBER_PARAM("low_cut_hz", HZ, TR_LOWEST_CUT_HZ, 3000.0, TR_LOWEST_CUT_HZ, LOG,
                                GLIDE, "high-pass; off at the bottom"),
    [HIGH_CUT] = TR_HIGH_CUT_PARAM,
    [ORDER] = TR_NUMBER_PARAM("order", COUNT, 1.0, 2.0, 2.0, LINEAR, REBUILD,
                              "1 for 6 dB an octave, 2 for 12 dB"),
};

typedef struct {
    tr_cut low_cut;
    tr_cut high_cut;
} filter;

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    traits->frame_ns = 15.0;
    traits->ring_s = tr_cut_ring_s(TR_LOW_CUT, spec->values[LOW_CUT].number, spec->rate_hz) +
                     tr_cut_ring_s(TR_HIGH_CUT, spec->values[HIGH_CUT].number, spec->rate_hz);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const bool steep = spec->values[ORDER].number > 1.0;
    filter *const cuts = malloc(sizeof *cuts);

    if (!cuts) {
        return tr_fail_memory(error);
    }
    cuts->low_cut = tr_cut_at(TR_LOW_CUT, steep, spec->values[LOW_CUT].number, spec->rate_hz);
    cuts->high_cut = tr_cut_at(TR_HIGH_CUT, steep, spec->values[HIGH_CUT].number, spec->rate_hz);
    *node = cuts;
    return TR_OK;
}

static void tune(void *node, const tr_node_spec *spec, bool at_once)
{
    filter *const cuts = node;

    tr_cut_set(&cuts->low_cut, spec->values[LOW_CUT].number, at_once);
    tr_cut_set(&cuts->high_cut, spec->values[HIGH_CUT].number, at_once);
}

static void state_gain(const void *node, const tr_node_spec *spec, tr_node_gain *gain)
{
    const filter *const cuts = node;
    const bool cuts_low = tr_cut_power(&cuts->low_cut, gain->output);
    const bool cuts_high = tr_cut_power(&cuts->high_cut, gain->output);

    (void)spec;
    gain->direct = !cuts_low && !cuts_high;
}

static bool clear(void *node)
{
    tr_cut_clear(&((filter *)node)->low_cut);
    tr_cut_clear(&((filter *)node)->high_cut);
    return true;
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    filter *const cuts = node;

    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(out[side], in[side], frames * sizeof(float));
    }
    tr_cut_run(&cuts->low_cut, out, frames);
    tr_cut_run(&cuts->high_cut, out, frames);
}

const tr_node_type tr_filter_node = {
    .name = "filter",
    .summary = "low cut and high cut",
    .params = PARAMS,
    .param_count = TR_COUNT(PARAMS),
    .describe = describe,
    .create = create,
    .destroy = free,
    .tune = tune,
    .state_gain = state_gain,
    .clear = clear,
    .run = run,
};
