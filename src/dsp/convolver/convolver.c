#include "dsp/convolver/convolver.h"

#include "dsp/convolver/partitions.h"
#include "dsp/glide.h"

/* The last stage's history has room for a somewhat longer response, and doubles when it grows. */
static const double FIRST_HEADROOM = 1.25;
static const size_t GROWN_HEADROOM = 2;

enum {
    MOVED_BINS_A_FRAME = 1024
};

struct tr_kernel {
    tr_partitions *partitions;
    tr_spectra history; /* for the last stage, if the convolver's own was too short */
    tr_arena history_arena;
};

/* A kernel, and its voice in each stage. */
typedef struct {
    tr_kernel *kernel;
    tr_stage_voice voices[TR_MAX_STAGES];
} lane;

typedef enum {
    STEADY,
    MOVING,      /* the history is copied to the longer one that the next kernel brought */
    CATCHING_UP, /* the next lane works through the history, unheard */
    FADING,
} phase;

struct tr_convolver {
    tr_arena arena;
    tr_stack_layout layout;
    size_t shift_frames;
    tr_arena history_arena;      /* of the last stage */
    atomic_size_t history_count; /* the same, for other threads */
    tr_stage stages[TR_MAX_STAGES];
    tr_stage *last;
    tr_input_ring input;
    uint64_t now;

    lane lanes[2];
    lane *heard;
    lane *next;
    phase phase;
    tr_progress moving; /* its step is the next row to copy */
    uint64_t last_moved_block;
    size_t cleared_arenas;
    tr_glide fade;
    float *next_sound[TR_SIDES]; /* a block of the head */
    tr_kernel *waiting;
    tr_kernel *finished;
};

static tr_spectra new_history(const tr_stage *stage, size_t frames, tr_arena *arena)
{
    return tr_spectra_new(&stage->transform, TR_SIDES, tr_stage_history_count(stage, frames),
                          arena);
}

static bool allocate(tr_convolver *convolver, size_t frames)
{
    const tr_stack_layout *const layout = &convolver->layout;
    const size_t reach = (size_t)(FIRST_HEADROOM * (double)frames) + convolver->shift_frames;
    tr_arena *const arena = &convolver->arena;

    convolver->input.frames = 2 * layout->stages[layout->stage_count - 1].size;
    for (size_t side = 0; side < TR_SIDES; ++side) {
        convolver->input.samples[side] =
            tr_arena_take_signal(arena, convolver->input.frames, sizeof(float));
        convolver->next_sound[side] = tr_arena_take(arena, layout->stages[0].size, sizeof(float));
    }
    for (size_t i = 0; i < layout->stage_count; ++i) {
        tr_stage *const stage = &convolver->stages[i];

        tr_stage_init(stage, &layout->stages[i], layout->channels, arena);
        convolver->heard->voices[i] = tr_stage_voice_new(stage, arena);
        convolver->next->voices[i] = tr_stage_voice_new(stage, arena);
        stage->history = stage == convolver->last
                             ? new_history(stage, reach, &convolver->history_arena)
                             : new_history(stage, layout->capacity_frames, arena);
        atomic_store(&convolver->history_count, stage->history.count);
    }
    return !arena->failed && !convolver->history_arena.failed;
}

static void join(tr_convolver *convolver, lane *joining, tr_kernel *kernel)
{
    joining->kernel = kernel;
    for (size_t i = 0; i < convolver->layout.stage_count; ++i) {
        tr_stage_join(&joining->voices[i], &kernel->partitions->stages[i], convolver->now);
    }
}

/* With no signal in it, and no change under way. */
static void start(tr_convolver *convolver, tr_kernel *kernel)
{
    convolver->now = TR_FIRST_FRAME;
    convolver->input.stereo_frame = 0;
    for (size_t i = 0; i < convolver->layout.stage_count; ++i) {
        tr_stage_start(&convolver->stages[i]);
    }
    join(convolver, convolver->heard, kernel);
}

tr_status tr_convolver_new(const tr_convolver_spec *spec, const tr_audio *response,
                           tr_convolver **convolver, tr_error *error)
{
    *convolver = NULL;
    if (response->channels > TR_SIDES && response->channels != TR_TRUE_STEREO_CHANNELS) {
        return tr_fail(error, TR_ERR_FORMAT,
                       "a response of %zu channels cannot be played; give one of 1, 2 or 4",
                       response->channels);
    }

    const tr_stack_layout layout = tr_stack_choose(spec, response);
    tr_convolver *const made = tr_arena_new(sizeof *made, layout.packed);
    tr_kernel *kernel = NULL;

    if (!made) {
        return tr_fail_memory(error);
    }
    made->layout = layout;
    made->shift_frames = spec->shift_frames;
    made->last = &made->stages[layout.stage_count - 1];
    made->heard = &made->lanes[0];
    made->next = &made->lanes[1];
    made->fade = tr_glide_at(0.0F, TR_GLIDE_S, response->rate_hz);

    const tr_status status = allocate(made, response->frames)
                                 ? tr_kernel_new(made, response, &kernel, error)
                                 : tr_fail_memory(error);

    if (status != TR_OK) {
        tr_convolver_free(made);
        return status;
    }
    start(made, kernel);

    *convolver = made;
    return TR_OK;
}

void tr_convolver_free(tr_convolver *convolver)
{
    if (!convolver) {
        return;
    }
    for (size_t i = 0; i < convolver->layout.stage_count; ++i) {
        tr_transform_destroy(&convolver->stages[i].transform);
    }
    tr_arena_release(&convolver->history_arena);
    tr_kernel_free(convolver->heard->kernel);
    tr_kernel_free(convolver->next->kernel);
    tr_kernel_free(convolver->waiting);
    tr_kernel_free(convolver->finished);
    tr_arena_release(&convolver->arena);
}

tr_status tr_kernel_new(const tr_convolver *convolver, const tr_audio *response, tr_kernel **kernel,
                        tr_error *error)
{
    const tr_stack_layout *const layout = &convolver->layout;
    const size_t needed =
        tr_stage_history_count(convolver->last, response->frames + convolver->shift_frames);

    *kernel = NULL;
    if (response->channels != layout->channels) {
        return tr_fail(error, TR_ERR_VALUE,
                       "the new response has %zu channels, and the old has %zu", response->channels,
                       layout->channels);
    }
    if (response->frames > layout->capacity_frames) {
        return tr_fail(error, TR_ERR_LIMIT,
                       "the new response has %zu frames, and the convolver has room for %zu",
                       response->frames, layout->capacity_frames);
    }

    tr_kernel *const made = calloc(1, sizeof *made);

    if (made) {
        made->partitions = tr_partitions_new(layout, convolver->stages, response);
    }
    if (made && needed > atomic_load(&convolver->history_count)) {
        made->history = new_history(convolver->last,
                                    GROWN_HEADROOM * response->frames + convolver->shift_frames,
                                    &made->history_arena);
    }
    if (!made || !made->partitions || made->history_arena.failed) {
        tr_kernel_free(made);
        return tr_fail_memory(error);
    }
    *kernel = made;
    return TR_OK;
}

void tr_kernel_free(tr_kernel *kernel)
{
    if (kernel) {
        tr_partitions_free(kernel->partitions);
        tr_arena_release(&kernel->history_arena);
        free(kernel);
    }
}

static void swap_arenas(tr_arena *one, tr_arena *other)
{
    const tr_arena kept = *one;

    *one = *other;
    *other = kept;
}

/* The history before goes to the kernel that is next to be freed. */
static void adopt_history(tr_convolver *convolver, tr_kernel *kernel)
{
    tr_stage *const stage = convolver->last;

    if (kernel->history.count > stage->history.count) {
        stage->history = kernel->history;
        stage->longer = (tr_spectra){0};
        atomic_store(&convolver->history_count, stage->history.count);
        swap_arenas(&convolver->history_arena, &kernel->history_arena);
        swap_arenas(&kernel->history_arena, &convolver->heard->kernel->history_arena);
    }
}

/* From the oldest block on, leaving out one whose slot is taken by now. True when it is done. */
static bool move_history(tr_convolver *convolver, size_t frames)
{
    const tr_stage *const stage = convolver->last;
    const uint64_t newest = convolver->now / stage->layout.size;
    tr_progress *const at = &convolver->moving;

    for (size_t bins = 0;
         bins < frames * MOVED_BINS_A_FRAME && at->block <= convolver->last_moved_block;
         bins += stage->transform.row_bins) {
        if (at->block + stage->history.count > newest) {
            tr_stage_copy_row(stage, at, at->step);
        }
        at->step = (at->step + 1) % stage->transform.rows;
        at->side = (at->side + (at->step == 0)) % TR_SIDES;
        at->block += at->step == 0 && at->side == 0;
    }
    return at->block > convolver->last_moved_block;
}

/* A kernel joins at the start of a block of the head, once the history is long enough for it. */
static void take_up_kernel(tr_convolver *convolver, bool starts_block, size_t frames)
{
    tr_stage *const stage = convolver->last;

    if (convolver->phase == STEADY && convolver->waiting && !convolver->finished) {
        convolver->next->kernel = convolver->waiting;
        convolver->waiting = NULL;
        convolver->phase = MOVING;
        convolver->last_moved_block = convolver->now / stage->layout.size;
        convolver->moving = (tr_progress){.block = convolver->last_moved_block + 1};
        if (convolver->next->kernel->history.count > stage->history.count) {
            stage->longer = convolver->next->kernel->history;
            convolver->moving.block -= stage->history.count;
        }
    }
    if (convolver->phase == MOVING && move_history(convolver, frames) && starts_block) {
        adopt_history(convolver, convolver->next->kernel);
        join(convolver, convolver->next, convolver->next->kernel);
        convolver->phase = CATCHING_UP;
    }
}

static void listen(tr_convolver *convolver, const float *const in[TR_SIDES], tr_span span)
{
    const size_t size = convolver->layout.stages[0].size;
    const size_t at = (size_t)span.start & (convolver->input.frames - 1);
    const size_t to_come = -(at + span.frames) & (size - 1); /* of the head's block */

    for (size_t side = 0; side < TR_SIDES; ++side) {
        float *const stored = convolver->input.samples[side] + at;

        memcpy(stored, in[side], span.frames * sizeof(float));
        memset(stored + span.frames, 0, to_come * sizeof(float));
    }
    if (memcmp((const void *)in[0], (const void *)in[1], span.frames * sizeof(float)) != 0) {
        convolver->input.stereo_frame = span.start;
    }
    for (size_t i = 0; i < convolver->layout.stage_count; ++i) {
        tr_stage_listen(&convolver->stages[i], &convolver->input, span);
    }
}

static void play(tr_convolver *convolver, lane *playing, tr_span span, float *const out[TR_SIDES])
{
    for (size_t i = 0; i < convolver->layout.stage_count; ++i) {
        tr_stage_play(&playing->voices[i], span, out);
    }
}

static void catch_up(tr_convolver *convolver, tr_span span)
{
    bool ready = true;

    for (size_t i = 0; i < convolver->layout.stage_count; ++i) {
        ready &= tr_stage_catch_up(&convolver->next->voices[i], span, convolver->next_sound);
    }
    if (ready) {
        convolver->phase = FADING;
        convolver->fade = (tr_glide){.length = convolver->fade.length};
        tr_glide_to(&convolver->fade, 1.0F);
    }
}

static void finish_change(tr_convolver *convolver)
{
    lane *const old = convolver->heard;

    convolver->finished = old->kernel;
    old->kernel = NULL;
    convolver->heard = convolver->next;
    convolver->next = old;
    convolver->phase = STEADY;
}

/* Both lanes hear the same input, so their gains add up to one. */
static void fade(tr_convolver *convolver, tr_span span, float *const out[TR_SIDES])
{
    play(convolver, convolver->next, span, convolver->next_sound);
    for (size_t i = 0; i < span.frames; ++i) {
        const float gain = tr_glide_next(&convolver->fade);

        for (size_t side = 0; side < TR_SIDES; ++side) {
            out[side][i] = (1.0F - gain) * out[side][i] + gain * convolver->next_sound[side][i];
        }
    }
    if (!tr_glide_is_moving(&convolver->fade)) {
        finish_change(convolver);
    }
}

void tr_convolver_run(tr_convolver *convolver, const float *const in[TR_SIDES],
                      float *const out[TR_SIDES], size_t frames)
{
    const size_t size = convolver->layout.stages[0].size;

    for (size_t done = 0; done < frames;) {
        const size_t filled = (size_t)convolver->now & (size - 1);
        const tr_span span = {convolver->now, tr_min_size(frames - done, size - filled)};
        const float *const span_in[TR_SIDES] = {in[0] + done, in[1] + done};
        float *const span_out[TR_SIDES] = {out[0] + done, out[1] + done};

        tr_stage_prefetch(&convolver->heard->voices[0], span.start);
        take_up_kernel(convolver, filled == 0, span.frames);
        listen(convolver, span_in, span);
        play(convolver, convolver->heard, span, span_out);
        if (convolver->phase == CATCHING_UP) {
            catch_up(convolver, span);
        } else if (convolver->phase == FADING) {
            fade(convolver, span, span_out);
        }
        convolver->now += span.frames;
        done += span.frames;
    }
}

bool tr_convolver_clear_step(tr_convolver *convolver)
{
    tr_arena *const arenas[] = {&convolver->arena, &convolver->history_arena};

    /* Nothing is left to fade from. */
    if (convolver->phase != STEADY) {
        adopt_history(convolver, convolver->next->kernel);
        finish_change(convolver);
    }
    while (convolver->cleared_arenas < TR_COUNT(arenas)) {
        if (!tr_arena_clear_step(arenas[convolver->cleared_arenas])) {
            return false;
        }
        ++convolver->cleared_arenas;
    }
    convolver->cleared_arenas = 0;
    start(convolver, convolver->heard->kernel);
    return true;
}

tr_kernel *tr_convolver_submit(tr_convolver *convolver, tr_kernel *kernel)
{
    const bool has_run = convolver->now != TR_FIRST_FRAME;
    tr_kernel *const displaced = has_run ? convolver->waiting : convolver->heard->kernel;

    if (has_run) {
        convolver->waiting = kernel;
    } else {
        adopt_history(convolver, kernel);
        join(convolver, convolver->heard, kernel);
    }
    return displaced;
}

tr_kernel *tr_convolver_collect(tr_convolver *convolver)
{
    tr_kernel *const finished = convolver->finished;

    convolver->finished = NULL;
    return finished;
}

bool tr_convolver_is_changing(const tr_convolver *convolver)
{
    return convolver->waiting || convolver->phase != STEADY;
}
