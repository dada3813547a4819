#include "engine/probe.h"

#include "acoustics/playback/loudness.h"
#include "base/cpu.h"
#include "base/maths.h"
#include "engine/graph.h"
#include "engine/levels.h"
#include "engine/outline.h"

#include <string.h>

static const double FALL_DB = 66.0;
static const double LONGEST_RING_S = 40.0;
static const double LONGEST_PROBE_S = 70.0;

/* A response is levelled already, and a gain of exactly 1 costs the engine nothing. */
static const double NEAR_ENOUGH_DB = 0.01;

/* `response` starts silent, so that each block of it can serve as the input first. */
static void record_pulse(const tr_build *build, tr_graph *graph, tr_audio *response)
{
    const uint64_t mode = tr_denormals_flush();

    response->samples[0][0] = 1.0F;
    for (size_t start = 0; start < response->frames && !atomic_load(&build->cancelled);
         start += TR_MAX_BLOCK) {
        const size_t frames = tr_min_size(TR_MAX_BLOCK, response->frames - start);
        const float *const in[TR_SIDES] = {response->samples[0] + start,
                                           response->samples[0] + start};
        const float *const *const wet = tr_graph_run(graph, in, frames);

        for (size_t side = 0; wet && side < TR_SIDES; ++side) {
            memmove(response->samples[side] + start, wet[side], frames * sizeof(float));
        }
    }
    tr_denormals_restore(mode);
}

/* The graph has made up for its stated gain, and the response is brought to the measured one. */
static void calibrate(tr_probe *probe, double stated)
{
    const double measured = tr_pink_gain(probe->response) / tr_level_make_up(stated);
    const double gain = fabs(tr_gain_to_db(measured)) > NEAR_ENOUGH_DB ? measured : 1.0;

    if (gain > 0.0 && isfinite(gain)) {
        probe->calibration = gain / stated;
        tr_audio_scale(probe->response, tr_level_make_up(gain) / tr_level_make_up(stated));
    }
}

tr_status tr_probe_build(tr_build *build, tr_probe *probe, tr_error *error)
{
    /* It borrows, and is not cleared. */
    tr_build offline = {build->patch, .rate_hz = build->rate_hz, .probed = true};
    tr_graph *graph = NULL;

    *probe = (tr_probe){.calibration = 1.0};
    tr_patch_release_holds(build->patch);
    memcpy(offline.prepared, build->prepared, sizeof offline.prepared);
    TR_TRY(tr_graph_new(&offline, NULL, &graph, error));

    const size_t frames = tr_min_size(1 + tr_build_tail_frames(&offline, FALL_DB, LONGEST_RING_S),
                                      tr_frames(LONGEST_PROBE_S, build->rate_hz));
    tr_status status = tr_audio_new(build->rate_hz, TR_SIDES, frames, &probe->response, error);

    if (status == TR_OK) {
        record_pulse(build, graph, probe->response);
        status = tr_build_go_on(build, error);
    }
    if (status == TR_OK && !tr_patch_is_raw(build->patch)) {
        calibrate(probe, tr_graph_stated_gain(graph));
    }
    tr_graph_free(graph);
    return status;
}
