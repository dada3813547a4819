#include "engine/probe.h"

#include "acoustics/loudness.h"
#include "base/cpu.h"
#include "base/maths.h"
#include "engine/block.h"
#include "engine/graph.h"
#include "engine/outline.h"

static const double RINGS_HEARD = 1.1; /* in units of 60 dB */
static const double LONGEST_RING_S = 40.0;
static const double LONGEST_PROBE_S = 70.0;

/* A graph that passes almost nothing in the middle of the spectrum must not blast at its ends. */
static const double MOST_BOOST_DB = 18.0;

/* A response is levelled already, and a level of exactly 1 costs the engine nothing. */
static const double NEAR_ENOUGH_DB = 0.01;

static tr_status build_without_holds(const tr_patch *patch, const tr_responses *responses,
                                     double rate_hz, tr_graph **graph, tr_error *error)
{
    tr_patch *const released = tr_patch_copy(patch);
    tr_responses fixed = *responses; /* borrowed, and never turned */

    if (!released) {
        return tr_fail_memory(error);
    }
    tr_patch_release_holds(released);
    memset(fixed.longest, 0, sizeof fixed.longest);

    const tr_status status = tr_graph_new(released, &fixed, rate_hz, 0, graph, error);

    tr_patch_free(released);
    return status;
}

/* `response` starts silent, so that each block of it can serve as the input first. */
static void record_pulse(tr_graph *graph, tr_audio *response)
{
    const uint64_t mode = tr_denormals_flush();

    response->samples[0][0] = 1.0F;
    for (size_t start = 0; start < response->frames; start += TR_MAX_BLOCK) {
        const size_t frames = tr_min_size(TR_MAX_BLOCK, response->frames - start);
        const float *const in[TR_SIDES] = {response->samples[0] + start,
                                           response->samples[0] + start};
        const float *const *const wet = tr_graph_run(graph, in, frames);

        for (size_t side = 0; side < TR_SIDES; ++side) {
            memcpy(response->samples[side] + start, wet[side], frames * sizeof(float));
        }
    }
    tr_denormals_restore(mode);
}

tr_status tr_probe_patch(const tr_patch *patch, const tr_responses *responses, double rate_hz,
                         tr_probe *probe, tr_error *error)
{
    const tr_tail_length tail = tr_patch_tail(patch, responses, rate_hz);
    const size_t ring = tr_frames(fmin(RINGS_HEARD * tail.ring_s, LONGEST_RING_S), rate_hz);
    const size_t frames =
        tr_min_size(1 + tail.delay_frames + ring, tr_frames(LONGEST_PROBE_S, rate_hz));
    tr_graph *graph = NULL;

    *probe = (tr_probe){.level = 1.0};
    TR_TRY(build_without_holds(patch, responses, rate_hz, &graph, error));

    const tr_status status = tr_audio_new(rate_hz, TR_SIDES, frames, &probe->response, error);

    if (status == TR_OK) {
        record_pulse(graph, probe->response);
    }
    tr_graph_free(graph);

    if (status == TR_OK && !tr_patch_is_raw(patch)) {
        const double gain = tr_pink_gain(probe->response);

        if (gain > 0.0 && isfinite(gain) && fabs(tr_gain_to_db(gain)) > NEAR_ENOUGH_DB) {
            probe->level = fmin(1.0 / gain, tr_db_to_gain(MOST_BOOST_DB));
        }
        tr_audio_scale(probe->response, probe->level);
    }
    return status;
}
