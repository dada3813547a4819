#include "engine/player.h"

#include "engine/outline.h"
#include "engine/probe.h"

static const double TAIL_FALL_DB = 120.0;
static const double LONGEST_TAIL_S = 600.0;

/* Longer than the repeat of a held key, whose every step would else push a ringing tail out. */
static const double EDIT_REST_S = 0.25;

/*
 * What a slot needs next. A change raises the state, and never lowers it. Starting the job for it
 * makes the slot READY, and a job that fails or is cancelled raises the state again.
 *
 *     a load, a file, the wiring:     NEW -> COLD -> READY
 *     a value that needs a graph:  EDITED -> COLD -> READY
 *     a value that needs preparing: STALE ---------> READY
 */
typedef enum {
    READY,
    COLD,   /* prepares once more while it plays, so that the first turn is as quick as the rest */
    STALE,  /* prepares, and hands the result to the nodes that are playing */
    EDITED, /* builds a graph with the calibration of the one before */
    NEW,    /* measures and builds a graph */
} slot_state;

typedef struct {
    slot_state state;
    bool failed; /* so it waits for the next change */
    tr_build wanted;
    tr_controls *controls;
    const tr_graph *graph; /* the last one submitted; the engine owns it */
    size_t spill_frames;   /* its tail */
    uint64_t start_frame;  /* no EDITED job starts before it */
    uint64_t rest_frame;   /* an edit before it is part of a run */
} player_slot;

typedef struct tr_prebuilt {
    player_slot *slot; /* NULL while there is no job */
    slot_state kind;
    bool running; /* on the executor */
    tr_build build;
    tr_controls *controls;
    const tr_graph *playing;
    tr_graph *built;
    double calibration; /* 0 unless it was measured */
    tr_error error;     /* its status says how the job went */
} player_job;

struct tr_player {
    tr_player_setup setup;
    tr_engine *engine;
    player_slot slots[TR_SLOTS];
    player_job job;
};

static bool needs_measuring(const tr_build *build)
{
    return !tr_patch_is_raw(build->patch) &&
           !(build->patch->node_count == 1 &&
             tr_node_describe(tr_build_spec(build, 0)).is_levelled);
}

static tr_status build_graph(player_job *job, tr_error *error)
{
    for (size_t node = 0; node < TR_MAX_NODES; ++node) {
        TR_TRY(tr_build_prepare(&job->build, node, NULL, error));
    }
    if (job->kind == NEW && needs_measuring(&job->build)) {
        tr_probe probe;
        const tr_status status = tr_probe_build(&job->build, &probe, error);

        tr_audio_free(probe.response);
        TR_TRY(status);
        job->calibration = probe.calibration;
    }
    return tr_graph_new(&job->build, job->controls, &job->built, error);
}

static void work(void *context)
{
    player_job *const job = context;

    job->error.status = job->kind >= EDITED
                            ? build_graph(job, &job->error)
                            : tr_graph_prepare(job->playing, &job->build, &job->error);
}

static void clear_job(player_job *job)
{
    tr_graph_free(job->built);
    tr_controls_free(job->controls);
    tr_build_clear(&job->build);
    *job = (player_job){0};
}

static bool has_prepare_step(const tr_patch *patch)
{
    bool has = false;

    for (size_t i = 0; i < patch->node_count; ++i) {
        has |= patch->nodes[i].type->prepare != NULL;
    }
    return has;
}

static void raise_state(player_slot *slot, slot_state state)
{
    if (state > slot->state && (state >= EDITED || has_prepare_step(slot->wanted.patch))) {
        slot->state = state;
    }
}

static void stage(tr_player *player, tr_controls *controls, tr_control *control, double value)
{
    tr_events_stage(tr_engine_events(player->engine), controls, control, value);
}

/* The two have the same nodes. */
static void stage_differences(tr_player *player, const player_slot *slot, const tr_patch *patch,
                              const tr_patch *before)
{
    tr_param_id id = TR_FIRST_PARAM;

    do {
        const double number = tr_patch_value(patch, id)->number;

        if (!tr_numbers_equal(number, tr_patch_value(before, id)->number)) {
            stage(player, slot->controls, tr_control_at(slot->controls, id), number);
        }
    } while (tr_patch_next_param(patch, &id));
}

static tr_status send(tr_player *player, tr_error *error)
{
    return tr_events_send(tr_engine_events(player->engine), error);
}

/* Brings `wanted` up to date with what was staged, and with the audio thread's own turns. */
static void read_controls(player_slot *slot)
{
    tr_patch *const patch = slot->wanted.patch;
    tr_param_id id = TR_FIRST_PARAM;

    do {
        const unsigned change =
            tr_patch_turn(patch, id, tr_control_latest(tr_control_at(slot->controls, id)));

        if (change) {
            raise_state(slot, change == TR_CHANGES(TR_CHANGE_PREPARE) ? STALE : READY);
            slot->failed = false;
        }
    } while (tr_patch_next_param(patch, &id));
}

static size_t tail_frames(const player_slot *slot)
{
    return tr_build_tail_frames(&slot->wanted, TAIL_FALL_DB, LONGEST_TAIL_S);
}

/* Takes `patch` over as the one that needs a graph, and cancels work on the one before. */
static void replace_patch(tr_player *player, player_slot *slot, tr_patch *patch, slot_state state)
{
    player_job *const job = player->job.slot == slot && !atomic_load(&player->job.build.cancelled)
                                ? &player->job
                                : NULL;

    if (slot->graph && slot->state < EDITED && !(job && job->kind >= EDITED)) {
        slot->spill_frames = tail_frames(slot);
    }
    if (job) {
        raise_state(slot, job->kind);
        atomic_store(&job->build.cancelled, true);
    }
    tr_patch_free(slot->wanted.patch);
    slot->wanted.patch = patch;
    slot->failed = false;
    raise_state(slot, state);
}

tr_status tr_player_load(tr_player *player, tr_slot slot, const tr_patch *patch, tr_error *error)
{
    tr_patch *const copy = tr_patch_copy_or_empty(patch);
    tr_controls *const controls = copy ? tr_controls_new(copy) : NULL;

    if (!controls) {
        tr_patch_free(copy);
        return tr_fail_memory(error);
    }
    replace_patch(player, &player->slots[slot], copy, NEW);
    tr_controls_free(player->slots[slot].controls);
    player->slots[slot].controls = controls;
    return TR_OK;
}

/* Only live playing is probed after an edit, and has a clock to rest by. */
static tr_status rebuild(tr_player *player, player_slot *slot, const tr_patch *patch,
                         tr_error *error)
{
    const uint64_t now = tr_engine_frames(player->engine);
    const uint64_t rested = now + tr_frames(EDIT_REST_S, player->setup.rate_hz);
    tr_patch *const copy = tr_patch_copy(patch);

    if (!copy) {
        return tr_fail_memory(error);
    }
    replace_patch(player, slot, copy, player->setup.mode == TR_ENGINE_LIVE ? EDITED : NEW);
    slot->start_frame = now < slot->rest_frame ? rested : now;
    slot->rest_frame = rested;
    return TR_OK;
}

tr_status tr_player_edit(tr_player *player, tr_slot which, const tr_patch *patch, tr_error *error)
{
    player_slot *const slot = &player->slots[which];
    const tr_patch *const before = slot->wanted.patch;
    tr_status status = TR_OK;

    if (!tr_patches_agree(patch, before, 0) || tr_patch_is_raw(patch) != tr_patch_is_raw(before)) {
        return tr_player_load(player, which, patch, error);
    }
    stage_differences(player, slot, patch, before);
    if (!tr_patches_agree(patch, before, TR_CHANGES(TR_CHANGE_REBUILD))) {
        status = rebuild(player, slot, patch, error);
    }
    read_controls(slot);
    return status;
}

void tr_player_set(tr_player *player, tr_param_id id, double value)
{
    player_slot *const slot = &player->slots[TR_SLOT_EFFECT];
    tr_controls *const rig = tr_engine_rig(player->engine);

    if (id.node == TR_RIG) {
        stage(player, rig, &rig->all[id.index], value);
        return;
    }
    stage(player, slot->controls, tr_control_at(slot->controls, id),
          tr_param_fit(tr_patch_param(slot->wanted.patch, id), value));
    read_controls(slot);
}

void tr_player_panic(tr_player *player)
{
    tr_controls *const rig = tr_engine_rig(player->engine);
    tr_control *const panics = &rig->all[TR_ENGINE_PANICS];

    stage(player, rig, panics, tr_control_latest(panics) + 1.0);
}

void tr_player_calibrate(tr_player *player, double calibration)
{
    tr_controls *const controls = player->slots[TR_SLOT_EFFECT].controls;

    stage(player, controls, tr_control_of_calibration(controls), calibration);
}

static void start_job(tr_player *player, player_slot *slot, const tr_executor *executor)
{
    player_job *const job = &player->job;

    slot->wanted.block_frames = player->setup.block_frames;
    *job = (player_job){slot, slot->state, .controls = tr_controls_share(slot->controls),
                        .playing = slot->graph};
    slot->state = READY;
    if (tr_build_copy(&job->build, &slot->wanted, &job->error) != TR_OK ||
        (job->kind >= EDITED && job->build.adjustable &&
         tr_patch_check_cost(job->build.patch, job->build.rate_hz, &job->error) != TR_OK)) {
        return;
    }
    job->running = executor->start != NULL;
    if (job->running) {
        executor->start(executor->context, work, job);
    } else {
        work(job);
    }
}

static void notify_if_missed(const tr_player *player, const tr_prepared *reshaped)
{
    char edt[TR_QUANTITY_SIZE];

    if (reshaped && reshaped->missed) {
        tr_notify(player->setup.notices,
                  "this response cannot have those times; the nearest is RT %.2f s, EDT %s",
                  reshaped->reached.rt_s,
                  reshaped->reached.edt_s > 0.0
                      ? tr_quantity_show(reshaped->reached.edt_s, TR_UNIT_S, edt)
                      : "too short to measure");
    }
}

static tr_status deliver(tr_player *player, player_job *job, player_slot *slot)
{
    TR_TRY(job->error.status);
    if (job->built) {
        tr_voices *const voices = tr_engine_voices(player->engine, (tr_slot)(slot - player->slots));

        if (job->calibration > 0.0) {
            stage(player, job->controls, tr_control_of_calibration(job->controls),
                  job->calibration);
            TR_TRY(send(player, &job->error));
        }
        TR_TRY(tr_voices_submit(voices, job->built, slot->spill_frames, &job->error));
        slot->graph = job->built;
        job->built = NULL;
        raise_state(slot, player->setup.mode == TR_ENGINE_LIVE ? COLD : READY);
    }
    for (size_t i = 0; i < TR_MAX_NODES; ++i) {
        tr_prepared *const prepared = job->build.prepared[i];

        job->build.prepared[i] = slot->wanted.prepared[i];
        slot->wanted.prepared[i] = prepared;
        if (prepared && prepared->notice) {
            tr_notify(player->setup.notices, "%s", prepared->notice);
        }
    }
    if (job->kind != COLD && slot->state < STALE) {
        notify_if_missed(player, tr_build_reshaped(&slot->wanted));
    }
    return TR_OK;
}

/* If a COLD job fails, the first turn tries again and reports why. */
static tr_status finish_job(tr_player *player, tr_error *error)
{
    player_job *const job = &player->job;
    tr_status status = TR_OK;

    if (!atomic_load(&job->build.cancelled) && deliver(player, job, job->slot) != TR_OK &&
        job->kind != COLD) {
        status = tr_fail(error, job->error.status, "%s", job->error.message);
        raise_state(job->slot, job->kind);
        job->slot->failed = true;
    }
    clear_job(job);
    return status;
}

tr_prebuilt *tr_prebuilt_new(const tr_patch *patch, double rate_hz, size_t block_frames)
{
    player_job *const job = calloc(1, sizeof *job);

    if (!job) {
        return NULL;
    }
    job->kind = NEW;
    job->build =
        (tr_build){tr_patch_copy_or_empty(patch), rate_hz, block_frames, .adjustable = true};
    if (!job->build.patch || tr_patch_check_cost(job->build.patch, rate_hz, NULL) != TR_OK ||
        !(job->controls = tr_controls_new(job->build.patch)) || build_graph(job, NULL) != TR_OK) {
        tr_prebuilt_free(job);
        return NULL;
    }
    return job;
}

void tr_prebuilt_free(tr_prebuilt *prebuilt)
{
    if (prebuilt) {
        clear_job(prebuilt);
        free(prebuilt);
    }
}

/* Then that graph must not be freed, though a prebuilt one may have taken its place. */
static bool job_holds_graph(const tr_player *player, tr_slot slot)
{
    return player->job.slot == &player->slots[slot] && player->job.kind < EDITED;
}

void tr_player_adopt(tr_player *player, tr_slot which, tr_prebuilt *prebuilt)
{
    player_slot *const slot = &player->slots[which];
    const tr_patch *const wanted = slot->wanted.patch;
    const bool is_unheard = atomic_load(&tr_engine_voices(player->engine, which)->pending) != NULL;

    if (!prebuilt || !prebuilt->built || slot->state != NEW ||
        (is_unheard && job_holds_graph(player, which)) ||
        prebuilt->build.rate_hz != player->setup.rate_hz ||
        !tr_patches_agree(wanted, prebuilt->build.patch, ~TR_CHANGES(TR_CHANGE_GLIDE))) {
        return;
    }
    tr_controls_free(slot->controls);
    slot->controls = tr_controls_share(prebuilt->controls);
    stage_differences(player, slot, wanted, prebuilt->build.patch);
    slot->wanted.block_frames = prebuilt->build.block_frames;
    slot->state = READY;
    if (send(player, NULL) != TR_OK || deliver(player, prebuilt, slot) != TR_OK) {
        slot->state = NEW;
    }
}

/* The slot with the greatest need that can be met now, or NULL. */
static player_slot *next_slot(tr_player *player)
{
    player_slot *next = NULL;

    for (player_slot *slot = player->slots; slot < player->slots + TR_SLOTS; ++slot) {
        const bool rests =
            slot->state == EDITED && tr_engine_frames(player->engine) < slot->start_frame;

        if (!slot->failed && !rests && slot->state > (next ? next->state : READY)) {
            next = slot;
        }
    }
    return next;
}

tr_status tr_player_update(tr_player *player, tr_error *error)
{
    const tr_executor *const executor = &player->setup.executor;

    TR_TRY(send(player, error));
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        if (!job_holds_graph(player, slot)) {
            tr_voices_collect(tr_engine_voices(player->engine, slot));
        }
        tr_graph_collect(player->slots[slot].graph);
        read_controls(&player->slots[slot]);
    }
    while (!player->job.running || executor->collect(executor->context, false)) {
        if (player->job.slot) {
            TR_TRY(finish_job(player, error));
        }

        player_slot *const slot = next_slot(player);

        if (!slot) {
            break;
        }
        start_job(player, slot, executor);
    }
    return TR_OK;
}

static tr_status set_up(tr_player *player, const tr_patch *patch, const tr_rig *rig,
                        tr_error *error)
{
    for (tr_rig_param param = 0; param < TR_RIG_VALUES; ++param) {
        tr_player_set(player, (tr_param_id){TR_RIG, param}, rig->values[param]);
    }
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        player->slots[slot].wanted.rate_hz = player->setup.rate_hz;
        player->slots[slot].wanted.adjustable = player->setup.mode != TR_ENGINE_OFFLINE;
        TR_TRY(
            tr_player_load(player, slot, slot < TR_RIG_SLOTS ? rig->patches[slot] : patch, error));
        start_job(player, &player->slots[slot], &(tr_executor){0});
        TR_TRY(finish_job(player, error));
    }
    return send(player, error);
}

tr_status tr_player_new(const tr_patch *patch, const tr_rig *rig, const tr_player_setup *setup,
                        tr_player **player, tr_error *error)
{
    *player = calloc(1, sizeof(tr_player));
    if (!*player) {
        return tr_fail_memory(error);
    }
    (*player)->setup = *setup;
    (*player)->engine = tr_engine_new(setup->rate_hz, setup->mode);

    const tr_status status = (*player)->engine
                                 ? set_up(*player, patch, rig ? rig : &(tr_rig){0}, error)
                                 : tr_fail_memory(error);

    if (status != TR_OK) {
        tr_player_free(*player);
        *player = NULL;
    }
    return status;
}

void tr_player_free(tr_player *player)
{
    if (!player) {
        return;
    }
    if (player->job.running) {
        atomic_store(&player->job.build.cancelled, true);
        player->setup.executor.collect(player->setup.executor.context, true);
    }
    clear_job(&player->job);
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        tr_build_clear(&player->slots[slot].wanted);
        tr_controls_free(player->slots[slot].controls);
    }
    tr_engine_free(player->engine);
    free(player);
}

tr_engine *tr_player_engine(const tr_player *player)
{
    return player->engine;
}

tr_controls *tr_player_controls(const tr_player *player)
{
    return player->slots[TR_SLOT_EFFECT].controls;
}

void tr_player_set_block(tr_player *player, size_t block_frames)
{
    player->setup.block_frames = block_frames;
}

void tr_player_skip_rest(tr_player *player)
{
    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        player->slots[slot].start_frame = 0;
    }
}

tr_player_state tr_player_get_state(const tr_player *player)
{
    tr_player_state state = player->job.kind >= STALE ? TR_PLAYER_BUSY : TR_PLAYER_READY;

    for (const player_slot *slot = player->slots; slot < player->slots + TR_SLOTS; ++slot) {
        if (slot->state >= STALE && state != TR_PLAYER_BUSY) {
            state = slot->failed ? TR_PLAYER_FAILED : TR_PLAYER_BUSY;
        }
    }
    return state;
}

const tr_build *tr_player_build(tr_player *player)
{
    read_controls(&player->slots[TR_SLOT_EFFECT]);
    return &player->slots[TR_SLOT_EFFECT].wanted;
}

size_t tr_player_tail_frames(tr_player *player)
{
    size_t frames = 0;

    for (tr_slot slot = 0; slot < TR_SLOTS; ++slot) {
        read_controls(&player->slots[slot]);
        frames += tail_frames(&player->slots[slot]);
    }
    return frames;
}
