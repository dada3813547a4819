#include "dsp/convolver/stage.h"

#include "base/maths.h"
#include "dsp/block.h"

enum {
    SPARE_SLOTS = 3,       /* a new kernel starts that many blocks behind, at most */
    BATCH_PARTITIONS = 64, /* what L1 holds; a sum made in batches also rounds less */
    FIRST_BINS = 32,
};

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
    tr_stage_voice voice = {.workspace = tr_workspace_new(&stage->transform, arena),
                            .ahead = tr_spectra_new(&stage->transform, TR_SIDES, ahead, arena)};

    for (size_t side = 0; side < TR_SIDES; ++side) {
        voice.overlap[side] = tr_arena_take_signal(arena, stage->layout.size, sizeof(float));
        voice.sound[side] = tr_arena_take_signal(arena, 2 * stage->layout.size, sizeof(float));
    }
    return voice;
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

void tr_stage_prefetch(const tr_stage *stage, const tr_stage_voice *voice, uint64_t block)
{
    const size_t bytes = tr_min_size(stage->transform.row_bins, FIRST_BINS) * sizeof(float complex);

    for (size_t side = 0; side < TR_SIDES; ++side) {
        for (size_t p = 0; p < tr_min_size(voice->kernel.count, TR_AHEAD_BLOCKS); ++p) {
            tr_prefetch(tr_spectra_row(&voice->kernel, side % stage->channels, 0, p), bytes);
            tr_prefetch(row_in(&stage->history, block - p, side, 0), bytes);
        }
    }
}

void tr_stage_copy_row(const tr_stage *stage, const tr_progress *at, size_t row)
{
    memcpy(row_in(&stage->longer, at->block, at->side, row),
           row_in(&stage->history, at->block, at->side, row),
           stage->transform.row_bins * sizeof(float complex));
}

void tr_stage_analyse(const tr_stage *stage, const tr_progress *at, const float *samples)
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

void tr_stage_synthesise(const tr_stage *stage, const tr_stage_voice *voice, const tr_progress *at,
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
    } else if (!tr_stage_works_ahead(stage, at)) {
        if (!copies_left(stage, at)) {
            sum_row(stage, voice, at);
        }
    } else if (voice->kernel.count > TR_AHEAD_BLOCKS) {
        work_ahead(stage, voice, at);
    }
}
