/* Which background task a player needs next, and what becomes of its results. */
#include "engine/player_state.h"

#include "base/maths.h"
#include "base/monotonic.h"
#include "engine/ir.h"
#include "engine/outline.h"

static const unsigned NEEDS_BUILD = TR_CHANGES(TR_CHANGE_REBUILD);
static const unsigned NEEDS_RESHAPE = TR_CHANGES(TR_CHANGE_RESHAPE);
static const unsigned NEEDS_PROBE = TR_CHANGES(TR_CHANGE_RESHAPE) | TR_CHANGES(TR_CHANGE_GLIDE);

static const double MOST_LEAP = 2.0;  /* 6 dB, in one turn */
static const double MOST_SWELL = 4.0; /* 12 dB, in any number of them */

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
    if (kind == TR_TASK_PROBE || kind == TR_TASK_MEASURE) {
        tr_responses_replace(&task->responses, &player->responses);
    }
    if (kind == TR_TASK_MEASURE) {
        task->probe.response = tr_audio_share(player->state.response);
    }
    return task->patch ? TR_OK : tr_fail_memory(error);
}

/* A time of zero is one that could not be fitted. */
static void adopt_times(tr_player *player, tr_decay_times times)
{
    player->state.measured = (tr_decay_times){times.rt_s > 0.0 ? times.rt_s : (double)NAN,
                                              times.edt_s > 0.0 ? times.edt_s : (double)NAN};
}

static void adopt_responses(tr_player *player, tr_task *task)
{
    const tr_decay_times reached = task->responses.reached;
    char edt[TR_QUANTITY_SIZE];

    tr_responses_replace(&player->responses, &task->responses);
    if (task->responses.reshaped) {
        adopt_times(player, reached);
    }
    if (task->responses.missed && tr_patches_agree(task->patch, player->wanted, NEEDS_RESHAPE)) {
        tr_notify(player->setup.notices,
                  "this response cannot have those times; the nearest is RT %.2f s, EDT %s",
                  reached.rt_s,
                  reached.edt_s > 0.0 ? tr_quantity_show(reached.edt_s, TR_UNIT_S, edt)
                                      : "too short to measure");
    }
    replace_patch(&player->shaped, take_patch(task));
}

static void adopt_probe(tr_player *player, const tr_task *task)
{
    player->level = task->probe.level;
    player->measured = false;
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

    const tr_ir *const room = told->node_count == 1 ? told->nodes[0].ir : NULL;
    const bool is_other_room =
        room && player->told.patch && room != player->told.patch->nodes[0].ir;

    adopt_probe(player, task);
    if ((player->wants_original || is_other_room) && !player->wants_load) {
        replace_audio(&player->state.original,
                      room && task->responses.reshaped ? room->audio : player->state.response);
        player->wants_original = false;
    }
    player->state.measured = (tr_decay_times){(double)NAN, (double)NAN};
    adopt_responses(player, task);

    replace_patch(&player->told.patch, told);
    replace_patch(&player->probed, probed);
    player->told.mix = tr_player_mix(player);
    player->graph = task->graph;
    player->swell = 1.0;
    player->outgrown = false;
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
    return player->wants_load || player->outgrown ||
           !tr_patches_agree(player->wanted, player->told.patch, NEEDS_BUILD);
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
        has_room |= player->wanted->nodes[i].ir != NULL;
    }
    return has_room && !tr_patches_agree(player->wanted, player->shaped, NEEDS_RESHAPE);
}

static bool needs_probe(const tr_player *player)
{
    return !tr_patches_agree(player->wanted, player->probed, NEEDS_PROBE);
}

static bool needs_measuring(const tr_player *player)
{
    return player->state.response && !player->measured;
}

static double tail_s(const tr_player *player, const tr_patch *patch)
{
    const tr_tail_length tail = tr_patch_tail(patch, &player->responses, player->setup.rate_hz);

    return (double)(tail.delay_frames + 1) / player->setup.rate_hz + tail.ring_s;
}

/* How much louder the turns make what is in the graph, leaving out gain from ringing longer. */
static double leap_of(const tr_player *player, const tr_task *task)
{
    const double louder = player->level / task->probe.level;
    const double longer = sqrt(tail_s(player, task->patch) / tail_s(player, player->probed));

    if (tr_patches_agree(task->patch, player->probed, TR_CHANGES(TR_CHANGE_GLIDE))) {
        return 1.0;
    }
    return louder / tr_clamp(louder, fmin(longer, 1.0), fmax(longer, 1.0));
}

/*
 * The level stands before the graph, so it cannot make up for a turn that amplifies what already
 * rings. Such a turn gets a new graph, unless the tail is frozen and so is all there is to hear.
 */
static void deliver_probe(tr_player *player, tr_task *task)
{
    const double leap = leap_of(player, task);
    bool held = false;

    tr_patch_can_hold(player->wanted, &held);
    player->swell = fmax(player->swell * leap, 1.0);
    player->outgrown =
        !held && (fmax(leap, 1.0 / leap) > MOST_LEAP || (leap > 1.0 && player->swell > MOST_SWELL));
    if (!player->outgrown) {
        adopt_probe(player, task);
        replace_patch(&player->probed, take_patch(task));
    }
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

    if (tr_engine_queue_space(player->told.engine) <= TR_MAX_NODES ||
        !tr_job_collect(&done->job, false)) {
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
    } else if (task->kind == TR_TASK_PROBE && done->builds == player->builds) {
        deliver_probe(player, task);
    } else if (task->kind == TR_TASK_MEASURE && task->probe.response == player->state.response) {
        adopt_times(player, task->measured);
        player->measured = true;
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
    const bool responses_are_final = maker_is_free || player->maker.task.kind == TR_TASK_WARM_UP;

    if (tr_player_is_building(player)) {
        /* Graphs do not pile up while the audio thread takes none. */
        if (!maker_is_free || player->graphs_out > TR_MAX_VOICES ||
            (!player->wants_load && tr_monotonic_s() < player->rested_s)) {
            return TR_OK;
        }
        player->wants_load = false;
        return start(player, &player->maker, TR_TASK_BUILD, error);
    }
    if (needs_reshape(player)) {
        return maker_is_free ? start(player, &player->maker, TR_TASK_RESHAPE, error) : TR_OK;
    }
    if (needs_probe(player)) {
        return responses_are_final && !player->prober.job.started
                   ? start(player, &player->prober, TR_TASK_PROBE, error)
                   : TR_OK;
    }
    if (needs_measuring(player) && responses_are_final && !player->prober.job.started &&
        !player->measurer.job.started) {
        TR_TRY(start(player, &player->measurer, TR_TASK_MEASURE, error));
    }
    return maker_is_free && !player->warm ? start(player, &player->maker, TR_TASK_WARM_UP, error)
                                          : TR_OK;
}

tr_status tr_player_collect_work(tr_player *player, tr_error *error)
{
    TR_TRY(collect(player, &player->maker, error));
    TR_TRY(collect(player, &player->prober, error));
    return collect(player, &player->measurer, error);
}

bool tr_player_has_work(const tr_player *player)
{
    return tr_player_is_building(player) || needs_reshape(player) || needs_probe(player) ||
           needs_measuring(player) || player->prober.job.started ||
           (player->maker.job.started && player->maker.task.kind == TR_TASK_RESHAPE);
}
