#include "dsp/effects/cut.h"
#include "engine/nodes/params.h"

enum {
    ORDER = TR_CUT_KINDS /* after the two corners */
};

static const tr_param PARAMS[] = {
    [TR_LOW_CUT] = TR_NUMBER_PARAM("low_cut_hz", HZ, TR_LOWEST_CUT_HZ, 3000.0, TR_LOWEST_CUT_HZ,
                                   LOG, GLIDE, "high-pass; off at the bottom"),
    [TR_HIGH_CUT] = TR_HIGH_CUT_PARAM,
    [ORDER] = TR_NUMBER_PARAM("order", COUNT, 1.0, 2.0, 2.0, LINEAR, REBUILD,
                              "1 for 6 dB an octave, 2 for 12 dB"),
};

static void describe(const tr_node_spec *spec, tr_node_traits *traits)
{
    traits->frame_ns = 15.0;
    traits->ring_s = tr_cut_ring_s(TR_LOW_CUT, spec->values[TR_LOW_CUT].number, spec->rate_hz) +
                     tr_cut_ring_s(TR_HIGH_CUT, spec->values[TR_HIGH_CUT].number, spec->rate_hz);
}

static tr_status create(const tr_node_spec *spec, void **node, tr_error *error)
{
    const bool steep = spec->values[ORDER].number > 1.0;
    tr_cut *const cuts = *node = malloc(TR_CUT_KINDS * sizeof *cuts);

    for (tr_cut_kind kind = 0; cuts && kind < TR_CUT_KINDS; ++kind) {
        cuts[kind] = tr_cut_at(kind, steep, spec->values[kind].number, spec->rate_hz);
    }
    return cuts ? TR_OK : tr_fail_memory(error);
}

static void tune(void *node, const tr_node_spec *spec, bool at_once, tr_node_gain *gain)
{
    tr_cut *const cuts = node;
    bool is_on = false;

    for (tr_cut_kind kind = 0; kind < TR_CUT_KINDS; ++kind) {
        tr_cut_set(&cuts[kind], spec->values[kind].number, at_once);
        is_on |= tr_cut_power(&cuts[kind], gain->output);
    }
    gain->direct = !is_on;
}

static bool clear(void *node)
{
    tr_cut_clear((tr_cut *)node + TR_LOW_CUT);
    tr_cut_clear((tr_cut *)node + TR_HIGH_CUT);
    return true;
}

static void run(void *node, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                size_t frames)
{
    for (size_t side = 0; side < TR_SIDES; ++side) {
        memcpy(out[side], in[side], frames * sizeof(float));
    }
    tr_cut_run((tr_cut *)node + TR_LOW_CUT, out, frames);
    tr_cut_run((tr_cut *)node + TR_HIGH_CUT, out, frames);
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
    .clear = clear,
    .run = run,
};
