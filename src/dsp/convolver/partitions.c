#include "dsp/convolver/partitions.h"

#include "base/maths.h"

/* The partition that starts at `samples`, scaled to undo the gain of the transform back. */
static void load_partition(const float *samples, size_t frames_left, float *block, size_t size)
{
    const size_t frames = tr_min_size(frames_left, size);
    const float scale = 1.0F / (float)size;

    for (size_t i = 0; i < frames; ++i) {
        block[i] = samples[i] * scale;
    }
    memset(block + frames, 0, (size - frames) * sizeof(float));
}

static tr_spectra make_spectra(const tr_stage *stage, const tr_audio *response, tr_arena *arena)
{
    const tr_transform *const transform = &stage->transform;
    const size_t count = tr_stage_partitions(&stage->layout, response->frames);
    const tr_spectra spectra = tr_spectra_new(transform, response->channels, count, arena);
    tr_arena scratch = {0};
    float *const block = tr_arena_take(&scratch, transform->size, sizeof(float));
    const tr_workspace workspace = tr_workspace_new(transform, &scratch);

    arena->failed |= scratch.failed;
    for (size_t channel = 0; !arena->failed && channel < response->channels; ++channel) {
        for (size_t p = 0; p < count; ++p) {
            const size_t first = stage->layout.offset + p * transform->size;

            load_partition(response->samples[channel] + first, response->frames - first, block,
                           transform->size);
            for (size_t tile = 0; tile < transform->rows; ++tile) {
                tr_transform_tile(transform, &workspace, tile, block);
            }
            for (size_t row = 0; row < transform->rows; ++row) {
                tr_transform_row(transform, &workspace, row,
                                 tr_spectra_row(&spectra, channel, row, p));
            }
        }
    }
    tr_arena_release(&scratch);
    return spectra;
}

static bool are_equal(const void *one, const void *other)
{
    const size_t channels = ((const tr_partitions *)one)->channels;
    bool equal = channels == ((const tr_partitions *)other)->channels;

    for (size_t i = 0; equal && i < TR_MAX_STAGES; ++i) {
        const tr_spectra *const a = &((const tr_partitions *)one)->stages[i];
        const tr_spectra *const b = &((const tr_partitions *)other)->stages[i];
        const size_t bytes = channels * a->rows * a->count * a->stride * sizeof *a->bins;

        equal = a->rows == b->rows && a->count == b->count && a->stride == b->stride &&
                (bytes == 0 || memcmp((const void *)a->bins, (const void *)b->bins, bytes) == 0);
    }
    return equal;
}

tr_partitions *tr_partitions_new(const tr_stack_layout *layout, const tr_stage *stages,
                                 const tr_audio *response)
{
    tr_partitions *const made = malloc(sizeof *made);
    size_t bytes = 0;

    if (!made) {
        return NULL;
    }
    *made = (tr_partitions){{.owners = 1}, response->channels, .arena.packed = layout->packed};
    for (const tr_stage *stage = stages; stage < stages + layout->stage_count; ++stage) {
        bytes += tr_spectra_bytes(&stage->transform, response->channels,
                                  tr_stage_partitions(&stage->layout, response->frames));
    }
    tr_arena_reserve(&made->arena, bytes);
    for (size_t i = 0; i < layout->stage_count; ++i) {
        made->stages[i] = make_spectra(&stages[i], response, &made->arena);
    }

    tr_partitions *const shared = made->arena.failed ? NULL : tr_pool_share(&made->link, are_equal);

    tr_partitions_free(made);
    return shared;
}

void tr_partitions_free(tr_partitions *partitions)
{
    if (partitions && tr_pool_drop(&partitions->link)) {
        tr_arena_release(&partitions->arena);
        free(partitions);
    }
}
