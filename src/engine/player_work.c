/* Which background task a player needs next, and what becomes of its results. */
#include "engine/player_state.h"

#include "engine/room.h"

static const unsigned NEEDS_BUILD = TR_CHANGES(TR_CHANGE_REBUILD);
static const unsigned NEEDS_RESHAPE = TR_CHANGES(TR_CHANGE_RESHAPE);
static const unsigned NEEDS_PROBE = TR_CHANGES(TR_CHANGE_RESHAPE) | TR_CHANGES(TR_CHANGE_GLIDE);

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
    player->told.mix = tr_player_mix(player);
    player->graph = task->graph;
    player->measured = false;
    player->warm = false;
    ++player->builds;
    ++player->graphs_out;
    return TR_OK;
}

tr_status tr_player_build_first(tr_player *player, tr_error *error)
{
    tr_task *const task = &player->maker.task;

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

static bool needs_build(const tr_player *player)
{
    return player->wants_load || !tr_patches_agree(player->wanted, player->told.patch, NEEDS_BUILD);
}

bool tr_player_is_building(const tr_player *player)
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
static tr_status collect(tr_player *player, tr_worker *done, tr_error *error)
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

static tr_status start(tr_player *player, tr_worker *idle, tr_task_kind kind, tr_error *error)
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

tr_status tr_player_start_work(tr_player *player, tr_error *error)
{
    const bool maker_is_free = !player->maker.job.started;

    if (tr_player_is_building(player)) {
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

tr_status tr_player_collect_work(tr_player *player, tr_error *error)
{
    TR_TRY(collect(player, &player->maker, error));
    return collect(player, &player->prober, error);
}

bool tr_player_has_work(const tr_player *player)
{
    return tr_player_is_building(player) || needs_reshape(player) || needs_probe(player);
}
