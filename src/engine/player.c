#include "engine/player.h"

#include "base/maths.h"
#include "engine/dispatch.h"
#include "engine/job.h"
#include "engine/outline.h"
#include "engine/room.h"
#include "engine/tasks.h"

#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

static const double TAIL_RINGS = 2.0; /* in units of 60 dB */
static const double LONGEST_TAIL_S = 600.0;

static const unsigned NEEDS_BUILD = TR_CHANGES(TR_CHANGE_REBUILD);
static const unsigned NEEDS_RESHAPE = TR_CHANGES(TR_CHANGE_RESHAPE);
static const unsigned NEEDS_PROBE = TR_CHANGES(TR_CHANGE_RESHAPE) | TR_CHANGES(TR_CHANGE_GLIDE);

typedef struct {
    tr_job job;
    tr_task task;    /* in use while it has a patch */
    unsigned builds; /* the player's count when it started */
} worker;

struct tr_player {
    tr_player_setup setup;
    tr_dispatch told;
    int wake[2];

    tr_patch *wanted;
    bool wants_load;     /* a new graph, even if the one playing could be turned into it */
    bool wants_original; /* the next graph is another sound */
    bool wants_panic;
    bool all_sent;
    bool failed; /* `wanted` could not be prepared, so it is not tried again */

    /* The graph being played. The engine owns it. */
    const tr_graph *graph;
    unsigned builds;
    size_t graphs_out; /* sent, and not yet handed back */
    tr_responses responses;
    tr_patch *shaped; /* what the responses were made for */
    tr_patch *probed; /* what the level and the probed response are for */
    bool measured;
    bool warm;
    double level;

    tr_shaper *shaper;
    worker maker; /* builds and reshapes */
    worker prober;

    tr_player_state state;
    tr_meters meters;
};

static void replace_patch(tr_patch **slot, tr_patch *patch)
{
    tr_patch_free(*slot);
    *slot = patch;
}

static tr_patch *take_patch(tr_task *task)
{
    tr_patch *const patch = task->patch;

    task->patch = NULL;
    return patch;
}

static void replace_audio(tr_audio **slot, tr_audio *audio)
{
    tr_audio *const before = *slot;

    *slot = tr_audio_share(audio);
    tr_audio_free(before);
}

static tr_mix mix_for(const tr_player *player, const tr_patch *patch)
{
    return tr_mix_of(patch, player->level, player->state.bypassed, player->state.muted);
}

size_t tr_player_tail_frames(const tr_player *player)
{
    const double rate_hz = player->setup.rate_hz;
    const tr_tail tail = tr_patch_tail(player->told.patch, &player->responses, rate_hz);

    return tail.delay_frames + tr_frames(fmin(TAIL_RINGS * tail.ring_s, LONGEST_TAIL_S), rate_hz);
}

static tr_status set_up_task(tr_player *player, tr_task *task, tr_task_kind kind, tr_error *error)
{
    *task = (tr_task){
        .kind = kind,
        .patch = tr_patch_copy(player->wanted),
        .rate_hz = player->setup.rate_hz,
        .block_frames = player->setup.block_frames,
        .wants_response = player->setup.adjustable,
        .shaper = player->shaper,
        .playing = player->graph,
    };
    if (kind == TR_TASK_PROBE) {
        tr_responses_replace(&task->responses, &player->responses);
        if (tr_patches_agree(player->wanted, player->probed, NEEDS_PROBE)) {
            task->probe = (tr_probe){tr_audio_share(player->state.response), player->level};
        }
    }
    return task->patch ? TR_OK : tr_fail_memory(error);
}

static void adopt_responses(tr_player *player, tr_task *task)
{
    const tr_decay reached = task->responses.reached;

    tr_responses_replace(&player->responses, &task->responses);
    if (task->responses.reshaped) {
        player->state.measured = reached;
    }
    if (task->responses.missed && tr_patches_agree(task->patch, player->wanted, NEEDS_RESHAPE)) {
        tr_notify(player->setup.notices,
                  "this response cannot have those times; the nearest is RT %.2f s, EDT %.2f s",
                  reached.rt_s, reached.edt_s);
    }
    replace_patch(&player->shaped, take_patch(task));
}

static void adopt_probe(tr_player *player, const tr_task *task)
{
    player->level = task->probe.level;
    if (player->setup.adjustable) {
        replace_audio(&player->state.response, task->probe.response);
    }
}

/* Everything about a new graph but handing it to the engine. */
static tr_status adopt_build(tr_player *player, tr_task *task, tr_error *error)
{
    tr_patch *const told = tr_patch_copy(task->patch);
    tr_patch *const probed = tr_patch_copy(task->patch);

    if (!told || !probed) {
        tr_patch_free(told);
        tr_patch_free(probed);
        return tr_fail_memory(error);
    }

    const tr_room *const room = told->node_count == 1 ? told->nodes[0].room : NULL;

    adopt_probe(player, task);
    if (player->wants_original && !player->wants_load) {
        replace_audio(&player->state.original,
                      room && task->responses.reshaped ? room->audio : player->state.response);
        player->wants_original = false;
    }
    player->state.measured = (tr_decay){(double)NAN, (double)NAN};
    adopt_responses(player, task);

    replace_patch(&player->told.patch, told);
    replace_patch(&player->probed, probed);
    player->told.mix = mix_for(player, told);
    player->graph = task->graph;
    player->measured = false;
    player->warm = false;
    ++player->builds;
    ++player->graphs_out;
    return TR_OK;
}

static tr_status build_first(tr_player *player, tr_task *task, tr_error *error)
{
    TR_TRY(set_up_task(player, task, TR_TASK_BUILD, error));
    tr_task_run(task);
    if (task->error.status != TR_OK) {
        return tr_fail(error, task->error.status, "%s", task->error.message);
    }

    TR_TRY(adopt_build(player, task, error));

    player->told.engine =
        tr_engine_new(task->graph, player->told.mix, player->setup.rate_hz, player->setup.live);
    if (!player->told.engine) {
        return tr_fail_memory(error);
    }
    task->graph = NULL;
    return TR_OK;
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
    made->wanted = tr_patch_copy(patch);
    made->shaper = tr_shaper_new(setup->rate_hz, setup->adjustable);

    /* Without the pipe, changes only wait for the next regular update. */
    if (pipe2(made->wake, O_CLOEXEC | O_NONBLOCK) != 0) {
        made->wake[0] = made->wake[1] = -1;
    }

    const tr_status status = made->wanted && made->shaper
                                 ? build_first(made, &made->maker.task, error)
                                 : tr_fail_memory(error);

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
    tr_task_clear(&player->maker.task);
    tr_task_clear(&player->prober.task);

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

static bool needs_build(const tr_player *player)
{
    return player->wants_load || !tr_patches_agree(player->wanted, player->told.patch, NEEDS_BUILD);
}

static bool is_building(const tr_player *player)
{
    return needs_build(player) ||
           (player->maker.task.patch && player->maker.task.kind == TR_TASK_BUILD);
}

static bool needs_reshape(const tr_player *player)
{
    bool has_room = false;

    for (size_t i = 0; i < player->wanted->node_count; ++i) {
        has_room |= player->wanted->nodes[i].room != NULL;
    }
    return has_room && !tr_patches_agree(player->wanted, player->shaped, NEEDS_RESHAPE);
}

static bool needs_probe(const tr_player *player)
{
    return !player->measured || !tr_patches_agree(player->wanted, player->probed, NEEDS_PROBE);
}

static tr_status deliver_graph(tr_player *player, tr_task *task, tr_error *error)
{
    const size_t tail_frames = tr_player_tail_frames(player);

    tr_dispatch_release_holds(&player->told);
    TR_TRY(adopt_build(player, task, error));
    tr_engine_send(player->told.engine, &(tr_order){.kind = TR_ORDER_LOAD,
                                                    .graph = task->graph,
                                                    .tail_frames = tail_frames,
                                                    .mix = player->told.mix});
    task->graph = NULL;
    return TR_OK;
}

static void deliver_kernels(tr_player *player, tr_task *task)
{
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        if (task->kernels[i]) {
            tr_engine_send(
                player->told.engine,
                &(tr_order){.kind = TR_ORDER_KERNEL, .key = {i, 0}, .kernel = task->kernels[i]});
            task->kernels[i] = NULL;
        }
    }
    adopt_responses(player, task);
}

/* A finished task waits until the ring has room for all that it brings. */
static tr_status collect(tr_player *player, worker *done, tr_error *error)
{
    tr_task *const task = &done->task;
    tr_status status = TR_OK;

    if (tr_engine_room(player->told.engine) <= TR_MAX_NODES || !tr_job_collect(&done->job, false)) {
        return TR_OK;
    }

    if (task->error.status != TR_OK) {
        status = tr_fail(error, task->error.status, "%s", task->error.message);
        player->failed = tr_patches_agree(task->patch, player->wanted, NEEDS_BUILD | NEEDS_PROBE);
    } else if (task->kind == TR_TASK_BUILD) {
        status = deliver_graph(player, task, error);
    } else if (task->kind == TR_TASK_RESHAPE) {
        deliver_kernels(player, task);
    } else if (task->kind == TR_TASK_WARM_UP) {
        player->warm = true;
    } else if (done->builds == player->builds) {
        adopt_probe(player, task);
        player->state.measured = task->measured;
        player->measured = true;
        replace_patch(&player->probed, take_patch(task));
    }
    tr_task_clear(task);
    return status;
}

static tr_status start(tr_player *player, worker *idle, tr_task_kind kind, tr_error *error)
{
    const tr_status status = set_up_task(player, &idle->task, kind, error);

    if (status != TR_OK) {
        tr_task_clear(&idle->task);
        player->failed = true;
        return status;
    }
    idle->builds = player->builds;
    tr_job_start(&idle->job, tr_task_run, &idle->task, player->wake[1]);
    return TR_OK;
}

static tr_status start_work(tr_player *player, tr_error *error)
{
    const bool maker_is_free = !player->maker.job.started;

    if (is_building(player)) {
        /* Graphs do not pile up while the audio thread takes none. */
        if (!maker_is_free || player->graphs_out > TR_MAX_VOICES) {
            return TR_OK;
        }
        player->wants_load = false;
        return start(player, &player->maker, TR_TASK_BUILD, error);
    }
    if (needs_reshape(player)) {
        return maker_is_free ? start(player, &player->maker, TR_TASK_RESHAPE, error) : TR_OK;
    }
    if (needs_probe(player)) {
        const bool responses_are_final =
            maker_is_free || player->maker.task.kind == TR_TASK_WARM_UP;

        return responses_are_final && !player->prober.job.started
                   ? start(player, &player->prober, TR_TASK_PROBE, error)
                   : TR_OK;
    }
    return maker_is_free && !player->warm ? start(player, &player->maker, TR_TASK_WARM_UP, error)
                                          : TR_OK;
}

/* While a new graph is on its way, the one playing keeps its own knobs: they may not be the same.
 */
static void send_changes(tr_player *player)
{
    if (player->wants_panic && tr_engine_room(player->told.engine) > 0) {
        tr_engine_send(player->told.engine, &(tr_order){.kind = TR_ORDER_PANIC});
        player->wants_panic = false;
        player->wants_load = true;
        player->failed = false;
    }
    player->all_sent = (is_building(player) || tr_dispatch_knobs(&player->told, player->wanted)) &&
                       tr_dispatch_mix(&player->told, mix_for(player, player->told.patch));
}

tr_status tr_player_update(tr_player *player, tr_error *error)
{
    char wakes[8];

    while (read(player->wake[0], wakes, sizeof wakes) == sizeof wakes) {
    }
    take_reports(player);

    tr_status status = collect(player, &player->maker, error);

    if (status == TR_OK) {
        status = collect(player, &player->prober, error);
    }
    send_changes(player);
    return status == TR_OK && !player->failed ? start_work(player, error) : status;
}

int tr_player_wake_fd(const tr_player *player)
{
    return player->wake[0];
}

tr_status tr_player_settle(tr_player *player, tr_error *error)
{
    const int longest_wait_ms = 10;

    TR_TRY(tr_player_update(player, error));
    while ((player->maker.job.started || player->prober.job.started) &&
           tr_engine_room(player->told.engine) > TR_MAX_NODES) {
        poll(&(struct pollfd){.fd = player->wake[0], .events = POLLIN}, 1, longest_wait_ms);
        TR_TRY(tr_player_update(player, error));
    }
    return TR_OK;
}

tr_status tr_player_edit(tr_player *player, const tr_patch *patch, tr_error *error)
{
    tr_patch *const copy = tr_patch_copy(patch);

    if (!copy) {
        return tr_fail_memory(error);
    }
    replace_patch(&player->wanted, copy);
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

    state.preparing = !player->failed && (!player->all_sent || is_building(player) ||
                                          needs_reshape(player) || needs_probe(player));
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
