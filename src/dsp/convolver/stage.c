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

    /* For each side, its tiles and its rows. */
    stage->steps = 2 * stage->transform.rows * TR_SIDES;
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

void tr_stage_analyse(const tr_stage *stage, uint64_t block, size_t step,
                      const float *const samples[TR_SIDES])
{
    const tr_transform *const transform = &stage->transform;
    const size_t side = step >= 2 * transform->rows;
    const size_t piece = step & (transform->rows - 1);

    if ((step & transform->rows) == 0) {
        tr_transform_tile(transform, &stage->workspace, piece, samples[side]);
    } else {
        tr_transform_row(transform, &stage->workspace, piece,
                         tr_spectrum(&stage->history, side, slot_of(stage, block)));
    }
}

/* Some bins of one side of one block's output. */
typedef struct {
    uint64_t block;
    size_t side;
    size_t bin;
    size_t bins;
} strip;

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
static void work_ahead(const tr_stage_voice *voice, const tr_stage *stage, strip part)
{
    float complex *sums[TR_AHEAD_BLOCKS];
    bool add = false;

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

static void sum_row(const tr_stage_voice *voice, const tr_stage *stage, const strip *row,
                    bool repeated)
{
    const float complex *start = NULL;
    size_t count = voice->kernel.count;

    if (count > TR_AHEAD_BLOCKS) {
        if (!repeated) {
            work_ahead(voice, stage, *row);
        }
        start = ahead_of(voice, row, 0);
        count = TR_AHEAD_BLOCKS;
    }
    for (size_t path = 0; path < path_count(stage); ++path) {
        const tr_products products = products_of(voice, stage, row, path, 0, count);

        stage->transform.simd->multiply(&products, start, voice->workspace.row);
        start = voice->workspace.row;
    }
}

void tr_stage_voice_synthesise(const tr_stage_voice *voice, const tr_stage *stage,
                               const tr_pass *pass, size_t step)
{
    const tr_transform *const transform = &stage->transform;
    const size_t side = step >= 2 * transform->rows;
    const size_t piece = step & (transform->rows - 1);

    if ((step & transform->rows) == 0) {
        const strip row = {pass->block, side, piece * transform->row_bins, transform->row_bins};

        sum_row(voice, stage, &row, pass->repeated);
        tr_transform_row_back(transform, &voice->workspace, piece);
    } else {
        float *const unused = voice->sound[side] + transform->size;
        const tr_overlap overlap = {pass->heard[side], voice->overlap[side],
                                    pass->unfinished ? unused : voice->overlap[side]};

        tr_transform_tile_back(transform, &voice->workspace, piece, &overlap);
    }
}
