#include "engine/player_state.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "engine/outline.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

static const double TAIL_RINGS = 2.0; /* in units of 60 dB */
static const double LONGEST_TAIL_S = 600.0;

size_t tr_player_tail_frames(const tr_player *player)
{
    const double rate_hz = player->setup.rate_hz;
    const tr_tail_length tail = tr_patch_tail(player->told.patch, &player->responses, rate_hz);

    return tail.delay_frames + tr_frames(fmin(TAIL_RINGS * tail.ring_s, LONGEST_TAIL_S), rate_hz);
}

tr_status tr_player_new(const tr_patch *patch, const tr_player_setup *setup, tr_player **player,
                        tr_error *error)
{
    tr_player *const made = calloc(1, sizeof(tr_player));

    *player = NULL;
    if (!made) {
        return tr_fail_memory(error);
    }
    made->setup = *setup;
    made->state.bypassed = setup->bypassed;
    made->state.muted = setup->muted;
    made->wants_original = true;
    made->all_sent = true;
    made->edited_s = -HUGE_VAL;
    made->wanted = tr_patch_copy(patch);
    made->shaper = tr_shaper_new(setup->rate_hz, setup->adjustable);

    /* Without the pipe, changes only wait for the next regular update. */
    if (pipe2(made->wake, O_CLOEXEC | O_NONBLOCK) != 0) {
        made->wake[0] = made->wake[1] = -1;
    }

    const tr_status status =
        made->wanted && made->shaper ? tr_player_build_first(made, error) : tr_fail_memory(error);

    tr_task_clear(&made->maker.task);
    if (status != TR_OK) {
        tr_player_free(made);
        return status;
    }
    *player = made;
    return TR_OK;
}

void tr_player_free(tr_player *player)
{
    if (!player) {
        return;
    }
    tr_job_collect(&player->maker.job, true);
    tr_job_collect(&player->prober.job, true);
    tr_job_collect(&player->measurer.job, true);
    tr_task_clear(&player->maker.task);
    tr_task_clear(&player->prober.task);
    tr_task_clear(&player->measurer.task);

    tr_engine_free(player->told.engine);
    tr_shaper_free(player->shaper);
    tr_responses_replace(&player->responses, NULL);
    tr_audio_free(player->state.response);
    tr_audio_free(player->state.original);
    tr_patch_free(player->told.patch);
    tr_patch_free(player->wanted);
    tr_patch_free(player->shaped);
    tr_patch_free(player->probed);
    if (player->wake[0] >= 0) {
        close(player->wake[0]);
        close(player->wake[1]);
    }
    free(player);
}

static void take_reports(tr_player *player)
{
    for (tr_report report; tr_engine_receive(player->told.engine, &report);) {
        player->graphs_out -= report.graph != NULL;
        tr_graph_free(report.graph);
        tr_kernel_free(report.kernel);
        if (report.meters.audio_s > 0.0) {
            tr_meters_add(&player->meters, &report.meters);
        }
        if (report.overflowed) {
            tr_player_panic(player);
        }
    }
}

/* While a new graph is on its way, the one playing keeps its own knobs: they may differ. */
static void send_changes(tr_player *player)
{
    if (player->wants_panic && tr_engine_queue_space(player->told.engine) > 0) {
        tr_engine_send(player->told.engine, &(tr_order){.kind = TR_ORDER_PANIC});
        player->wants_panic = false;
        player->wants_load = true;
        player->failed = false;
    }
    player->all_sent = (tr_player_is_building(player) ||
                        tr_dispatch_knobs(&player->told, player->wanted, player->probed)) &&
                       tr_dispatch_mix(&player->told, tr_player_mix(player));
}

tr_status tr_player_update(tr_player *player, tr_error *error)
{
    char wakes[8];

    while (read(player->wake[0], wakes, sizeof wakes) == sizeof wakes) {
    }
    take_reports(player);

    const tr_status status = tr_player_collect_work(player, error);

    send_changes(player);
    return status == TR_OK && !player->failed ? tr_player_start_work(player, error) : status;
}

int tr_player_wake_fd(const tr_player *player)
{
    return player->wake[0];
}

tr_status tr_player_settle(tr_player *player, tr_error *error)
{
    const int longest_wait_ms = 10;

    TR_TRY(tr_player_update(player, error));
    while (
        (player->maker.job.started || player->prober.job.started || player->measurer.job.started) &&
        tr_engine_queue_space(player->told.engine) > TR_MAX_NODES) {
        poll(&(struct pollfd){.fd = player->wake[0], .events = POLLIN}, 1, longest_wait_ms);
        TR_TRY(tr_player_update(player, error));
    }
    return TR_OK;
}

/* A new graph for each step of a held key would soon push the ringing tail out. */
static void time_edit(tr_player *player)
{
    const double now_s = tr_monotonic_s();
    const double rest_s = player->setup.rest_s;

    player->rested_s = now_s < player->edited_s + rest_s ? now_s + rest_s : 0.0;
    player->edited_s = now_s;
}

tr_status tr_player_edit(tr_player *player, const tr_patch *patch, tr_error *error)
{
    tr_patch *const copy = tr_patch_copy(patch);

    if (!copy) {
        return tr_fail_memory(error);
    }
    if (!tr_patches_agree(copy, player->wanted, TR_CHANGES(TR_CHANGE_REBUILD))) {
        time_edit(player);
    }
    tr_patch_free(player->wanted);
    player->wanted = copy;
    player->failed = false;
    player->all_sent = false;
    return TR_OK;
}

tr_status tr_player_load(tr_player *player, const tr_patch *patch, tr_error *error)
{
    TR_TRY(tr_player_edit(player, patch, error));
    player->wants_load = true;
    player->wants_original = true;
    return TR_OK;
}

void tr_player_set_bypass(tr_player *player, bool bypassed)
{
    player->state.bypassed = bypassed;
}

void tr_player_set_mute(tr_player *player, bool muted)
{
    player->state.muted = muted;
}

void tr_player_panic(tr_player *player)
{
    player->wants_panic = true;
}

void tr_player_set_block(tr_player *player, size_t block_frames)
{
    player->setup.block_frames = block_frames;
}

tr_player_state tr_player_get_state(const tr_player *player)
{
    tr_player_state state = player->state;

    state.preparing = !player->failed && (!player->all_sent || tr_player_has_work(player));
    return state;
}

tr_meters tr_player_take_meters(tr_player *player)
{
    const tr_meters meters = player->meters;

    player->meters = (tr_meters){.tails = meters.tails};
    return meters;
}

void tr_player_run(tr_player *player, const float *const in[TR_SIDES], float *const out[TR_SIDES],
                   size_t frames)
{
    tr_engine_run(player->told.engine, in, out, frames);
}

bool tr_player_is_silent(const tr_player *player)
{
    return tr_engine_is_silent(player->told.engine);
}
