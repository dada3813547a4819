#include "app/session/monitor.h"

#include "acoustics/iso3382/analysis.h"
#include "engine/ir.h"
#include "engine/nodes/convolver.h"
#include "engine/outline.h"

static const tr_decay_times UNKNOWN = {(double)NAN, (double)NAN};

void tr_monitor_restart(tr_monitor *monitor)
{
    atomic_store(&monitor->probing.build.cancelled, true);
    tr_patch_free(monitor->probed);
    monitor->probed = NULL;
    monitor->measured = UNKNOWN;
    monitor->wants_times = false;
}

static void replace(tr_audio **slot, tr_audio *audio)
{
    tr_audio *const before = *slot;

    *slot = tr_audio_share(audio);
    tr_audio_free(before);
}

void tr_monitor_release(tr_monitor *monitor)
{
    tr_monitor_restart(monitor);
    tr_worker_collect(&monitor->probing.worker, true);
    tr_worker_collect(&monitor->timing.worker, true);
    tr_build_clear(&monitor->probing.build);
    tr_audio_free(monitor->probing.result.response);
    tr_audio_free(monitor->timing.response);
    tr_audio_free(monitor->response);
    tr_audio_free(monitor->original);
}

static void probe(void *context)
{
    tr_monitor *const monitor = context;

    monitor->probing.status =
        tr_probe_build(&monitor->probing.build, &monitor->probing.result, NULL);
}

/* As the knobs of a network are defined: the mean of the 500 Hz and 1 kHz octaves. */
static void time_middle_octaves(void *context)
{
    tr_monitor *const monitor = context;
    tr_decay_times *const times = &monitor->timing.result;
    tr_channel_analysis together;

    *times = (tr_decay_times){0.0, 0.0};
    if (tr_analyze_together(monitor->timing.response, &together, NULL) != TR_OK) {
        return;
    }
    for (size_t i = 0; i < together.bands; ++i) {
        const tr_band_figures *const band = &together.band[i];

        if (band->nominal_hz == 500 || band->nominal_hz == 1000) {
            times->rt_s += tr_reverberation_time(band)->value / 2.0;
            times->edt_s += band->figure[TR_FIGURE_EDT].value / 2.0;
        }
    }
}

/* A time of zero is one that could not be fitted. */
static void adopt_times(tr_monitor *monitor, tr_decay_times times)
{
    monitor->measured = (tr_decay_times){times.rt_s > 0.0 ? times.rt_s : (double)NAN,
                                         times.edt_s > 0.0 ? times.edt_s : (double)NAN};
    monitor->wants_times = false;
}

/* A whole room's times are known already, and a reversed one has none. Others need measuring. */
static void find_times(tr_monitor *monitor, const tr_build *build)
{
    const tr_patch *const patch = build->patch;
    const tr_prepared *const reshaped = tr_build_reshaped(build);

    for (size_t i = 0; i < patch->node_count; ++i) {
        const tr_ir *const room = patch->nodes[i].ir;
        const tr_value *const values = patch->nodes[i].values;

        if (!room || !tr_convolver_node_reshapes(room, values)) {
            continue;
        }
        if (values[TR_CONVOLVER_REVERSE].number != 0.0) {
            adopt_times(monitor, UNKNOWN);
        } else if (values[TR_CONVOLVER_LENGTH].number > 0.0) {
            monitor->wants_times = true;
        } else {
            adopt_times(monitor, reshaped ? reshaped->reached : room->range.own);
        }
        return;
    }
    if (isnan(tr_patch_times(patch).own.rt_s)) {
        adopt_times(monitor, UNKNOWN);
    } else {
        monitor->wants_times = true;
    }
}

static void adopt_probe(tr_monitor *monitor, tr_player *player)
{
    const tr_build *const build = &monitor->probing.build;
    const tr_ir *const room = build->patch->node_count == 1 ? build->patch->nodes[0].ir : NULL;

    if (tr_patches_agree(build->patch, tr_player_build(player)->patch,
                         TR_CHANGES(TR_CHANGE_REBUILD))) {
        tr_player_calibrate(player, monitor->probing.result.calibration);
    }
    replace(&monitor->response, monitor->probing.result.response);
    if (!monitor->probed || (room && room != monitor->probed->nodes[0].ir)) {
        replace(&monitor->original,
                room && tr_build_reshaped(build) ? room->audio : monitor->response);
    }
    find_times(monitor, build);
}

/* A probe that fails for lack of memory leaves the plots as they are, and is not tried again. */
static void finish_probe(tr_monitor *monitor, tr_player *player)
{
    tr_build *const build = &monitor->probing.build;

    if (!atomic_load(&build->cancelled)) {
        if (monitor->probing.status == TR_OK) {
            adopt_probe(monitor, player);
        }
        tr_patch_free(monitor->probed);
        monitor->probed = build->patch;
        build->patch = NULL;
    }
    replace(&monitor->probing.result.response, NULL);
    tr_build_clear(build);
}

/* The mix, the trim and the holds play no part in the wet response. */
static bool needs_probe(const tr_monitor *monitor, tr_player *player)
{
    const tr_patch *const wanted = tr_player_build(player)->patch;

    if (!monitor->probed) {
        return true;
    }
    monitor->probed->values[TR_PRESET_MIX] = wanted->values[TR_PRESET_MIX];
    monitor->probed->values[TR_PRESET_LEVEL] = wanted->values[TR_PRESET_LEVEL];
    return !tr_patches_agree(monitor->probed, wanted, TR_ALL_CHANGES & ~TR_CHANGES(TR_CHANGE_HOLD));
}

bool tr_monitor_update(tr_monitor *monitor, tr_player *player)
{
    const bool probed = tr_worker_collect(&monitor->probing.worker, false);
    const bool timed = tr_worker_collect(&monitor->timing.worker, false);

    if (probed) {
        finish_probe(monitor, player);
    }
    if (timed && monitor->wants_times && monitor->timing.response == monitor->response) {
        adopt_times(monitor, monitor->timing.result);
    }
    if (timed) {
        replace(&monitor->timing.response, NULL);
    }

    if (monitor->probing.worker.started || tr_player_get_state(player) != TR_PLAYER_READY) {
        return probed || timed;
    }
    if (needs_probe(monitor, player)) {
        if (tr_build_copy(&monitor->probing.build, tr_player_build(player), NULL) == TR_OK) {
            tr_worker_start(&monitor->probing.worker, probe, monitor);
        } else {
            tr_build_clear(&monitor->probing.build);
        }
    } else if (monitor->wants_times && !monitor->timing.worker.started) {
        replace(&monitor->timing.response, monitor->response);
        tr_worker_start(&monitor->timing.worker, time_middle_octaves, monitor);
    }
    return probed || timed;
}

bool tr_monitor_is_behind(const tr_monitor *monitor, tr_player *player)
{
    return monitor->wants_times || needs_probe(monitor, player);
}
