#include "dsp/convolver/stage.h"

#include "base/maths.h"

#include <string.h>

enum {
    SPARE_SLOTS = 3,       /* a new kernel starts that many blocks behind, at most */
    BATCH_PARTITIONS = 64, /* what L1 holds; a sum made in batches also rounds less */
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
        tr_arena_take(arena, bin_count(transform, channels, count), sizeof(float complex)),
        transform->rows, count, transform->row_stride};
}

tr_status tr_stage_init(tr_stage *stage, const tr_stage_layout *layout, size_t channels,
                        tr_arena *tables, tr_arena *arena, tr_error *error)
{
    *stage = (tr_stage){.layout = *layout, .channels = channels};
    TR_TRY(tr_transform_init(&stage->transform, layout->size, layout->row_bins, tables, error));
    return tr_workspace_init(&stage->workspace, &stage->transform, arena, error);
}

size_t tr_stage_history_count(const tr_stage *stage, size_t frames)
{
    return tr_stage_partitions(&stage->layout, frames) + SPARE_SLOTS;
}

tr_status tr_stage_voice_init(tr_stage_voice *voice, const tr_stage *stage, tr_arena *arena,
                              tr_error *error)
{
    const size_t size = stage->layout.size;
    const size_t ahead = stage->layout.partitions > TR_AHEAD_BLOCKS ? TR_AHEAD_BLOCKS : 0;

    *voice = (tr_stage_voice){.ahead = tr_spectra_new(&stage->transform, TR_SIDES, ahead, arena)};
    if (!voice->ahead.bins) {
        return tr_fail_memory(error);
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        voice->overlap[side] = tr_arena_take(arena, size, sizeof(float));
        voice->sound[side] = tr_arena_take(arena, 2 * size, sizeof(float));
        if (!voice->overlap[side] || !voice->sound[side]) {
            return tr_fail_memory(error);
        }
    }
    return tr_workspace_init(&voice->workspace, &stage->transform, arena, error);
}

/* Newer blocks lie in lower slots, so that history and kernel are read in the same direction. */
static size_t slot_of(const tr_spectra *history, uint64_t block)
{
    return history->count - 1 - (size_t)(block % history->count);
}

static float complex *row_in(const tr_spectra *history, const tr_stage_row *at)
{
    return tr_spectra_row(history, at->side, at->row, slot_of(history, at->block));
}

void tr_stage_copy_row(const tr_stage *stage, const tr_stage_row *at)
{
    memcpy(row_in(&stage->longer, at), row_in(&stage->history, at),
           stage->transform.row_bins * sizeof(float complex));
}

void tr_stage_analyse(const tr_stage *stage, const tr_stage_row *at)
{
    tr_transform_row(&stage->transform, &stage->workspace, at->row, row_in(&stage->history, at));
    if (stage->longer.bins) {
        tr_stage_copy_row(stage, at);
    }
}

static size_t path_count(const tr_stage *stage)
{
    return stage->channels == TR_TRUE_STEREO_CHANNELS ? TR_SIDES : 1;
}

/* What `count` partitions from `first` add to the row, by one of the paths that lead there. */
static tr_products products_of(const tr_stage *stage, const tr_stage_voice *voice,
                               const tr_stage_row *at, size_t path, size_t first, size_t count)
{
    const size_t input = path_count(stage) == 1 ? at->side : path;
    const size_t channel = stage->channels == 1 ? 0 : path * TR_SIDES + at->side;

    return (tr_products){
        .kernel = tr_spectra_row(&voice->kernel, channel, at->row, first),
        .history = tr_spectra_row(&stage->history, input, at->row, 0),
        .stride = stage->history.stride,
        .slots = stage->history.count,
        .slot = slot_of(&stage->history, at->block - first),
        .partitions = count,
        .bins = stage->transform.row_bins,
    };
}

static float complex *ahead_of(const tr_stage_voice *voice, const tr_stage_row *at,
                               size_t blocks_later)
{
    const size_t index = (size_t)((at->block + blocks_later) % TR_AHEAD_BLOCKS);

    return tr_spectra_row(&voice->ahead, at->side, at->row, index);
}

/*
 * All but the first few partitions meet only input that is in the history already, so one pass over
 * them serves as many blocks. Each block takes its turn at one part of the row, but a voice's first
 * does them all. The oldest, and so the quietest, are summed first.
 */
void tr_stage_work_ahead(const tr_stage *stage, const tr_stage_voice *voice, const tr_stage_row *at)
{
    if (voice->kernel.count <= TR_AHEAD_BLOCKS) {
        return;
    }

    const size_t parts = at->block == voice->first_block ? 1 : TR_AHEAD_BLOCKS;
    const size_t bins = stage->transform.row_bins / parts;
    const size_t first_bin = (size_t)(at->block % parts) * bins;
    float complex *sums[TR_AHEAD_BLOCKS];
    bool add = false;

    for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
        sums[k] = ahead_of(voice, at, k) + first_bin;
    }
    for (size_t end = voice->kernel.count; end > TR_AHEAD_BLOCKS;) {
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

void tr_stage_synthesise(const tr_stage *stage, const tr_stage_voice *voice, const tr_stage_row *at)
{
    const size_t count = tr_min_size(voice->kernel.count, TR_AHEAD_BLOCKS);
    const float complex *start = count < voice->kernel.count ? ahead_of(voice, at, 0) : NULL;

    for (size_t path = 0; path < path_count(stage); ++path) {
        const tr_products products = products_of(stage, voice, at, path, 0, count);

        stage->transform.simd->multiply(&products, start, voice->workspace.row);
        start = voice->workspace.row;
    }
    tr_transform_row_back(&stage->transform, &voice->workspace, at->row);
}
