#include "dsp/convolver/stage.h"

#include "base/maths.h"
#include "dsp/convolver/pages.h"

#include <stdlib.h>

enum {
    PADDING_BINS = 8,      /* a cache line, so that one bin's partitions do not share a cache set */
    SPARE_SLOTS = 3,       /* a new kernel starts that many blocks behind, at most */
    BATCH_PARTITIONS = 64, /* what L1 holds; a sum made in batches also rounds less */
};

static tr_spectra new_spectra(size_t count, size_t size)
{
    const size_t stride = size + PADDING_BINS;
    const size_t bins = TR_SIDES * count * stride + TR_PREFETCH_BINS;

    return (tr_spectra){tr_pages_new(bins, sizeof(float complex)), count, stride};
}

tr_status tr_stage_init(tr_stage *stage, const tr_stage_layout *layout, size_t channels,
                        tr_error *error)
{
    *stage = (tr_stage){
        .layout = *layout,
        .channels = channels,
        .history = new_spectra(layout->partitions + SPARE_SLOTS, layout->size),
    };
    if (!stage->history.bins) {
        return tr_fail_memory(error);
    }
    TR_TRY(tr_transform_init(&stage->transform, layout->size, error));
    return tr_workspace_init(&stage->workspace, &stage->transform, error);
}

void tr_stage_destroy(tr_stage *stage)
{
    tr_workspace_destroy(&stage->workspace);
    tr_transform_destroy(&stage->transform);
    free(stage->history.bins);
}

tr_status tr_stage_voice_init(tr_stage_voice *voice, const tr_stage *stage, tr_error *error)
{
    const size_t size = stage->layout.size;
    const bool works_ahead = stage->layout.partitions > TR_AHEAD_BLOCKS;

    *voice = (tr_stage_voice){.ahead = new_spectra(works_ahead ? TR_AHEAD_BLOCKS : 0, size)};
    if (!voice->ahead.bins) {
        return tr_fail_memory(error);
    }
    for (size_t side = 0; side < TR_SIDES; ++side) {
        voice->overlap[side] = tr_pages_new(size, sizeof(float));
        voice->sound[side] = tr_pages_new(2 * size, sizeof(float));
        if (!voice->overlap[side] || !voice->sound[side]) {
            return tr_fail_memory(error);
        }
    }
    return tr_workspace_init(&voice->workspace, &stage->transform, error);
}

void tr_stage_voice_destroy(tr_stage_voice *voice)
{
    tr_workspace_destroy(&voice->workspace);
    for (size_t side = 0; side < TR_SIDES; ++side) {
        free(voice->overlap[side]);
        free(voice->sound[side]);
    }
    free(voice->ahead.bins);
}

/* Newer blocks lie in lower slots, so that history and kernel are read in the same direction. */
static size_t slot_of(const tr_stage *stage, uint64_t block)
{
    return stage->history.count - 1 - (size_t)(block % stage->history.count);
}

void tr_stage_analyse(const tr_stage *stage, const tr_stage_row *at)
{
    tr_transform_row(&stage->transform, &stage->workspace, at->row,
                     tr_spectrum(&stage->history, at->side, slot_of(stage, at->block)));
}

/* Some bins of one side of one block's output. */
typedef struct {
    uint64_t block;
    size_t side;
    size_t bin;
    size_t bins;
} strip;

static strip strip_of(const tr_stage *stage, const tr_stage_row *at)
{
    const size_t bins = stage->transform.row_bins;

    return (strip){at->block, at->side, at->row * bins, bins};
}

static size_t path_count(const tr_stage *stage)
{
    return stage->channels == TR_TRUE_STEREO_CHANNELS ? TR_SIDES : 1;
}

/* What `count` partitions from `first` add to the strip, by one of the paths that lead there. */
static tr_products products_of(const tr_stage_voice *voice, const tr_stage *stage, const strip *of,
                               size_t path, size_t first, size_t count)
{
    const size_t input = path_count(stage) == 1 ? of->side : path;
    const size_t channel = stage->channels == 1 ? 0 : path * TR_SIDES + of->side;

    return (tr_products){
        .kernel = tr_spectrum(&voice->kernel, channel, first) + of->bin,
        .history = tr_spectrum(&stage->history, input, 0) + of->bin,
        .stride = stage->history.stride,
        .slots = stage->history.count,
        .slot = slot_of(stage, of->block - first),
        .partitions = count,
        .bins = of->bins,
    };
}

static float complex *ahead_of(const tr_stage_voice *voice, const strip *of, size_t blocks_later)
{
    const size_t index = (size_t)((of->block + blocks_later) % TR_AHEAD_BLOCKS);

    return tr_spectrum(&voice->ahead, of->side, index) + of->bin;
}

/*
 * All but the first few partitions meet only input that is in the history already, so one pass over
 * them serves as many blocks. Each block takes its turn at one part of the row. The oldest, and so
 * the quietest, are summed first.
 */
void tr_stage_work_ahead(const tr_stage *stage, const tr_stage_voice *voice, const tr_stage_row *at)
{
    strip part = strip_of(stage, at);
    float complex *sums[TR_AHEAD_BLOCKS];
    bool add = false;

    if (voice->kernel.count <= TR_AHEAD_BLOCKS) {
        return;
    }
    if (part.block != voice->first_block) {
        part.bins /= TR_AHEAD_BLOCKS;
        part.bin += (size_t)(part.block % TR_AHEAD_BLOCKS) * part.bins;
    }
    for (size_t k = 0; k < TR_AHEAD_BLOCKS; ++k) {
        sums[k] = ahead_of(voice, &part, k);
    }
    for (size_t end = voice->kernel.count; end > TR_AHEAD_BLOCKS;) {
        const size_t count = tr_min_size(end - TR_AHEAD_BLOCKS, BATCH_PARTITIONS);

        end -= count;
        for (size_t path = 0; path < path_count(stage); ++path) {
            const tr_products products = products_of(voice, stage, &part, path, end, count);

            stage->transform.simd->multiply_ahead(&products, add, sums);
            add = true;
        }
    }
}

void tr_stage_synthesise(const tr_stage *stage, const tr_stage_voice *voice, const tr_stage_row *at)
{
    const strip row = strip_of(stage, at);
    const size_t count = tr_min_size(voice->kernel.count, TR_AHEAD_BLOCKS);
    const float complex *start = count < voice->kernel.count ? ahead_of(voice, &row, 0) : NULL;

    for (size_t path = 0; path < path_count(stage); ++path) {
        const tr_products products = products_of(voice, stage, &row, path, 0, count);

        stage->transform.simd->multiply(&products, start, voice->workspace.row);
        start = voice->workspace.row;
    }
    tr_transform_row_back(&stage->transform, &voice->workspace, at->row);
}
