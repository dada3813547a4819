#include "dsp/convolver/stage.h"

#include "base/maths.h"
#include "dsp/block.h"
#include "dsp/block_kernels.h"

enum {
    SPARE_SLOTS = 3,       /* a new kernel starts that many blocks behind, at most */
    BATCH_PARTITIONS = 64, /* what L1 holds; a sum made in batches also rounds less */
    FIRST_BINS = 32,
};

/* A job's steps for each row of each side. Those of both jobs are spaced evenly over the slack. */
typedef struct {
    size_t steps;
    size_t steps_before;
} job;

static const job ANALYSIS = {2, 0};  /* all tiles, then all rows */
static const job SYNTHESIS = {3, 2}; /* each row's work ahead and its sum, then all tiles */

static size_t bin_count(const tr_transform *transform, size_t channels, size_t count)
{
    return channels * transform->rows * count * transform->row_stride + TR_PREFETCH_BINS;
}

size_t tr_spectra_bytes(const tr_transform *transform, size_t channels, size_t count)
{
    return tr_arena_bytes(bin_count(transform, channels, count), sizeof(float complex));
}

tr_spectra tr_spectra_new(const tr_transform *transform, size_t channels, size_t count,
                          tr_arena *arena)
{
    return (tr_spectra){
        tr_arena_take_signal(arena, bin_count(transform, channels, count), sizeof(float complex)),
        transform->rows, count, transform->row_stride};
}

void tr_stage_init(tr_stage *stage, const tr_stage_layout *layout, size_t channels, tr_arena *arena)
{
    *stage = (tr_stage){.layout = *layout, .channels = channels};
    tr_transform_init(&stage->transform, layout->size, layout->row_bins, &stage->workspace, arena);
}

size_t tr_stage_history_count(const tr_stage *stage, size_t frames)
{
    return tr_stage_partitions(&stage->layout, frames) + SPARE_SLOTS;
}

tr_stage_voice tr_stage_voice_new(const tr_stage *stage, tr_arena *arena)
{
    const size_t ahead = stage->layout.partitions > TR_AHEAD_BLOCKS ? TR_AHEAD_BLOCKS : 0;
    tr_stage_voice voice = {.stage = stage,
                            .workspace = tr_workspace_new(&stage->transform, arena),
                            .ahead = tr_spectra_new(&stage->transform, TR_SIDES, ahead, arena)};

    for (size_t side = 0; side < TR_SIDES; ++side) {
        voice.overlap[side] = tr_arena_take_signal(arena, stage->layout.size, sizeof(float));
        voice.sound[side] = tr_arena_take_signal(arena, 2 * stage->layout.size, sizeof(float));
    }
    return voice;
}

/* Sizes are powers of two. */
static uint64_t block_at(const tr_stage *stage, uint64_t frame)
{
    return frame >> __builtin_ctzll(stage->layout.size);
}

/* Newer blocks lie in lower slots, so that history and kernel are read in the same direction. */
static size_t slot_of(const tr_spectra *history, uint64_t block)
{
    return history->count - 1 - (size_t)(block % history->count);
}

static float complex *row_in(const tr_spectra *history, uint64_t block, size_t side, size_t row)
{
    return tr_spectra_row(history, side, row, slot_of(history, block));
}

void tr_stage_prefetch(const tr_stage_voice *voice, uint64_t now)
{
    const tr_stage *const stage = voice->stage;
    const size_t bytes = tr_min_size(stage->transform.row_bins, FIRST_BINS) * sizeof(float complex);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t p = 0; p < tr_min_size(voice->kernel.count, TR_AHEAD_BLOCKS); ++p) {
            tr_prefetch(tr_spectra_row(&voice->kernel, side % stage->channels, 0, p), bytes);
            tr_prefetch(row_in(&stage->history, block_at(stage, now) - p, side, 0), bytes);
        }
    }
}

void tr_stage_copy_row(const tr_stage *stage, const tr_progress *at, size_t row)
{
    memcpy(row_in(&stage->longer, at->block, at->side, row),
           row_in(&stage->history, at->block, at->side, row),
           stage->transform.row_bins * sizeof(float complex));
}

/* One step. `samples` is the side's whole block. */
static void analyse(const tr_stage *stage, const tr_progress *at, const float *samples)
{
    const tr_transform *const transform = &stage->transform;
    const bool copies = at->mono && at->side > 0;

    if (at->step < transform->rows) {
        if (!copies) {
            tr_transform_tile(transform, &stage->workspace, at->step, samples);
        }
        return;
    }

    const size_t row = at->step - transform->rows;
    float complex *const bins = row_in(&stage->history, at->block, at->side, row);

    if (copies) {
        memcpy(bins, row_in(&stage->history, at->block, 0, row),
               transform->row_bins * sizeof *bins);
    } else {
        tr_transform_row(transform, &stage->workspace, row, bins);
    }
    if (stage->longer.bins) {
        tr_stage_copy_row(stage, at, row);
    }
}

/* Through a mono response, equal sides stay equal. */
static bool copies_left(const tr_stage *stage, const tr_progress *at)
{
    return at->mono && at->side > 0 && stage->channels == 1;
}

static size_t path_count(const tr_stage *stage)
{
    return stage->channels == TR_TRUE_STEREO_CHANNELS ? TR_SIDES : 1;
}

/* What `count` partitions from `first` add to the row, by one of the paths that lead there. */
static tr_products products_of(const tr_stage *stage, const tr_stage_voice *voice,
                               const tr_progress *at, size_t path, size_t first, size_t count)
{
    const size_t row = at->step / 2;
    const size_t input = at->mono ? 0 : (path_count(stage) == 1 ? at->side : path);
    const size_t channel = stage->channels == 1 ? 0 : path * TR_SIDES + at->side;

    return (tr_products){
        .kernel = tr_spectra_row(&voice->kernel, channel, row, first),
        .history = tr_spectra_row(&stage->history, input, row, 0),
        .stride = stage->history.stride,
        .slots = stage->history.count,
        .slot = slot_of(&stage->history, at->block - first),
        .partitions = count,
        .bins = stage->transform.row_bins,
    };
}

static float complex *ahead_of(const tr_stage_voice *voice, const tr_progress *at, size_t side,
                               size_t blocks_later)
{
    const size_t index = (size_t)((at->block + blocks_later) % TR_AHEAD_BLOCKS);

    return tr_spectra_row(&voice->ahead, side, at->step / 2, index);
}

/*
 * All but the first few partitions meet only input that is in the history already, so one pass over
 * them serves as many blocks. Each block takes its turn at one part of the row, but a voice's first
 * does them all. The oldest, and so the quietest, are summed first.
 */
static void work_ahead(const tr_stage *stage, const tr_stage_voice *voice, const tr_progress *at)
{
    const size_t parts = at->block == voice->first_block ? 1 : TR_AHEAD_BLOCKS;
    const size_t bins = stage->transform.row_bins / parts;
    const size_t first_bin = (size_t)(at->block % parts) * bins;
    float complex *sums[TR_AHEAD_BLOCKS];
    bool add = false;

    for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
        sums[k] = ahead_of(voice, at, at->side, k) + first_bin;
        if (copies_left(stage, at)) {
            memcpy(sums[k], ahead_of(voice, at, 0, k) + first_bin, bins * sizeof(float complex));
        }
    }
    for (size_t end = voice->kernel.count; end > TR_AHEAD_BLOCKS && !copies_left(stage, at);) {
        const size_t count = tr_min_size(end - TR_AHEAD_BLOCKS, BATCH_PARTITIONS);

        end -= count;
        for (size_t path = 0; path < path_count(stage); ++path) {
            tr_products products = products_of(stage, voice, at, path, end, count);

            products.kernel += first_bin;
            products.history += first_bin;
            products.bins = bins;
            stage->transform.simd->multiply_ahead(&products, add, sums);
            add = true;
        }
    }
}

static void sum_row(const tr_stage *stage, const tr_stage_voice *voice, const tr_progress *at)
{
    const size_t count = tr_min_size(voice->kernel.count, TR_AHEAD_BLOCKS);
    const float complex *start =
        count < voice->kernel.count ? ahead_of(voice, at, at->side, 0) : NULL;

    for (size_t path = 0; path < path_count(stage); ++path) {
        const tr_products products = products_of(stage, voice, at, path, 0, count);

        stage->transform.simd->multiply(&products, start, voice->workspace.row);
        start = voice->workspace.row;
    }
    tr_transform_row_back(&stage->transform, &voice->workspace, at->step / 2);
}

/* Work ahead needs none of the block's own input. The other steps may be taken again with more. */
static bool works_ahead(const tr_stage *stage, const tr_progress *at)
{
    return at->step < 2 * stage->transform.rows && at->step % 2 == 0;
}

/* One step. `to` says where each side's block goes. */
static void synthesise(const tr_stage *stage, const tr_stage_voice *voice, const tr_progress *at,
                       const tr_overlap to[TR_SIDES])
{
    const tr_transform *const transform = &stage->transform;

    if (at->step >= 2 * transform->rows) {
        const size_t tile = at->step - 2 * transform->rows;
        const size_t first = tile * transform->row_bins;

        if (copies_left(stage, at)) {
            memcpy(to[1].heard + first, to[0].heard + first, transform->row_bins * sizeof(float));
            memcpy(to[1].carry + first, to[0].carry + first, transform->row_bins * sizeof(float));
        } else {
            tr_transform_tile_back(transform, &voice->workspace, tile, &to[at->side]);
        }
    } else if (works_ahead(stage, at) && voice->kernel.count > TR_AHEAD_BLOCKS) {
        work_ahead(stage, voice, at);
    } else if (!works_ahead(stage, at) && !copies_left(stage, at)) {
        sum_row(stage, voice, at);
    }
}

/* A block's sound rests on as many blocks before it as there are partitions. */
static bool is_mono(const tr_stage *stage, uint64_t block, size_t partitions)
{
    return stage->stereo_block + partitions < block;
}

static bool is_head(const tr_stage *stage)
{
    return stage->layout.offset == 0;
}

/* The head's steps are all due as soon as their block has begun. */
static void set_due(const tr_stage *stage, job work, tr_progress *next)
{
    const size_t rows = stage->transform.rows;
    const size_t slack = stage->layout.offset - stage->layout.size;
    const size_t place =
        (TR_SIDES * work.steps_before + next->side * work.steps) * rows + next->step;
    const size_t last_place = rows * TR_SIDES * (ANALYSIS.steps + SYNTHESIS.steps) - 1;

    next->due = is_head(stage)
                    ? next->block * stage->layout.size + 1
                    : (next->block + 1) * stage->layout.size + slack * place / last_place;
}

static void advance(const tr_stage *stage, job work, tr_progress *next)
{
    if (++next->step == work.steps * stage->transform.rows) {
        next->step = 0;
        next->side = (next->side + 1) % TR_SIDES;
        next->block += next->side == 0;
    }
    set_due(stage, work, next);
}

void tr_stage_start(tr_stage *stage)
{
    stage->stereo_block = 0;
    stage->analysis = (tr_progress){.block = block_at(stage, TR_FIRST_FRAME)};
    set_due(stage, ANALYSIS, &stage->analysis);
}

void tr_stage_listen(tr_stage *stage, const tr_input_ring *input, tr_span span)
{
    tr_progress *const next = &stage->analysis;

    if (is_head(stage)) {
        *next = (tr_progress){.block = block_at(stage, span.start)};
    }
    for (; next->due <= span.start + span.frames; advance(stage, ANALYSIS, next)) {
        const size_t first = (size_t)(next->block * stage->layout.size) & (input->frames - 1);

        if (next->side == 0 && next->step == 0) {
            stage->stereo_block = block_at(stage, input->stereo_frame);
            next->mono = is_mono(stage, next->block, 0);
        }
        analyse(stage, next, input->samples[next->side] + first);
    }
}

/* A block that comes in pieces is made again for each, and leaves its overlap only at the last. */
static void play_head(const tr_stage_voice *voice, tr_span span, float *const out[TR_SIDES])
{
    const tr_stage *const head = voice->stage;
    const size_t size = head->layout.size;
    const size_t filled = (size_t)span.start & (size - 1);
    tr_progress at = {.block = block_at(head, span.start)};
    tr_overlap to[TR_SIDES];

    at.mono = is_mono(head, at.block, voice->kernel.count);
    for (at.side = 0; at.side < TR_SIDES; ++at.side) {
        float *const spare = voice->sound[at.side];

        to[at.side] = (tr_overlap){
            .heard = span.frames == size ? out[at.side] : spare,
            .carried = voice->overlap[at.side],
            .carry = filled + span.frames == size ? voice->overlap[at.side] : spare + size,
        };
        for (at.step = 0; at.step < SYNTHESIS.steps * head->transform.rows; ++at.step) {
            if (filled == 0 || !works_ahead(head, &at)) {
                synthesise(head, voice, &at, to);
            }
        }
        if (span.frames < size) {
            memcpy(out[at.side], spare + filled, span.frames * sizeof(float));
        }
    }
}

static void synthesise_due(tr_stage_voice *voice, uint64_t now, size_t most_steps)
{
    const tr_stage *const stage = voice->stage;
    tr_progress *const next = &voice->synthesis;

    for (size_t taken = 0; next->due <= now && taken < most_steps; ++taken) {
        const size_t half = (size_t)(next->block % 2) * stage->layout.size;
        const tr_overlap to[TR_SIDES] = {
            {voice->sound[0] + half, voice->overlap[0], voice->overlap[0]},
            {voice->sound[1] + half, voice->overlap[1], voice->overlap[1]}};

        if (next->side == 0 && next->step == 0) {
            next->mono = is_mono(stage, next->block, voice->kernel.count);
        }
        synthesise(stage, voice, next, to);
        advance(stage, SYNTHESIS, next);
    }
}

void tr_stage_play(tr_stage_voice *voice, tr_span span, float *const out[TR_SIDES])
{
    const tr_stage_layout *const layout = &voice->stage->layout;
    const size_t at = (size_t)(span.start - layout->offset) & (2 * layout->size - 1);

    if (is_head(voice->stage)) {
        play_head(voice, span, out);
    } else if (voice->kernel.count > 0) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            tr_kernels->scale(1.0F, true, voice->sound[side] + at, out[side], span.frames);
        }
        synthesise_due(voice, span.start + span.frames, SIZE_MAX);
    }
}

/* The block that is being heard needs the overlap of the one before it. */
void tr_stage_join(tr_stage_voice *voice, const tr_spectra *kernel, uint64_t now)
{
    const tr_stage *const stage = voice->stage;
    const size_t size = stage->layout.size;

    voice->kernel = *kernel;
    voice->first_block = block_at(stage, now - stage->layout.offset) - 1;
    if (!is_head(stage)) {
        voice->first_block = now == TR_FIRST_FRAME ? block_at(stage, now) : voice->first_block;
        voice->synthesis = (tr_progress){.block = voice->first_block};
        set_due(stage, SYNTHESIS, &voice->synthesis);
    } else if (stage->layout.heavy) {
        /* It plays unheard until each part of the row has had its turn at working ahead. */
        voice->first_block = 0;
        voice->synthesis.due = now + TR_AHEAD_BLOCKS * size;
    } else {
        voice->synthesis.due = now;
        play_head(voice, (tr_span){now - size, size}, voice->sound);
    }
}

bool tr_stage_catch_up(tr_stage_voice *voice, tr_span span, float *const unheard[TR_SIDES])
{
    const uint64_t now = span.start + span.frames;
    const uint64_t pace = tr_max_size(voice->stage->layout.catch_up_frames, 1);
    const uint64_t per_block = voice->stage->transform.rows * TR_SIDES * SYNTHESIS.steps;

    if (is_head(voice->stage)) {
        play_head(voice, span, unheard);
        return now >= voice->synthesis.due;
    }
    if (voice->kernel.count > 0) {
        synthesise_due(voice, now,
                       (size_t)(now * per_block / pace - span.start * per_block / pace));
    }
    return voice->kernel.count == 0 || voice->synthesis.due > now;
}
