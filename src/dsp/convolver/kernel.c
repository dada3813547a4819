#include "dsp/convolver/kernel.h"

#include "base/maths.h"
#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

typedef struct tr_kernel_memory {
    tr_pool_link link;
    size_t channels;
    tr_spectra stages[TR_MAX_STAGES];
    tr_arena arena;
} kernel_memory;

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

static tr_status make_spectra(const tr_stage *stage, const tr_audio *response, tr_spectra *spectra,
                              tr_arena *arena, tr_error *error)
{
    const tr_transform *const transform = &stage->transform;
    tr_arena scratch = {0};
    float *const block = tr_arena_take(&scratch, transform->size, sizeof(float));
    tr_workspace workspace;

    *spectra = tr_spectra_new(transform, response->channels,
                              tr_stage_partitions(&stage->layout, response->frames), arena);
    if (!block || !spectra->bins ||
        tr_workspace_init(&workspace, transform, &scratch, error) != TR_OK) {
        tr_arena_release(&scratch);
        return tr_fail_memory(error);
    }
    for (size_t channel = 0; channel < response->channels; ++channel) {
        for (size_t p = 0; p < spectra->count; ++p) {
            const size_t first = stage->layout.offset + p * transform->size;

            load_partition(response->samples[channel] + first, response->frames - first, block,
                           transform->size);
            for (size_t tile = 0; tile < transform->rows; ++tile) {
                tr_transform_tile(transform, &workspace, tile, block);
            }
            for (size_t row = 0; row < transform->rows; ++row) {
                tr_transform_row(transform, &workspace, row,
                                 tr_spectra_row(spectra, channel, row, p));
            }
        }
    }
    tr_arena_release(&scratch);
    return TR_OK;
}

static size_t kernel_bytes(const tr_stack_layout *layout, const tr_stage *stages,
                           const tr_audio *response)
{
    size_t bytes = 0;

    for (const tr_stage *stage = stages; stage < stages + layout->stage_count; ++stage) {
        bytes += tr_spectra_bytes(&stage->transform, response->channels,
                                  tr_stage_partitions(&stage->layout, response->frames));
    }
    return bytes;
}

static bool are_equal(const void *one, const void *other)
{
    const size_t channels = ((const kernel_memory *)one)->channels;
    bool equal = channels == ((const kernel_memory *)other)->channels;

    for (size_t i = 0; equal && i < TR_MAX_STAGES; ++i) {
        const tr_spectra *const a = &((const kernel_memory *)one)->stages[i];
        const tr_spectra *const b = &((const kernel_memory *)other)->stages[i];
        const size_t bytes = channels * a->rows * a->count * a->stride * sizeof *a->bins;

        equal = a->rows == b->rows && a->count == b->count && a->stride == b->stride &&
                (bytes == 0 || memcmp((const void *)a->bins, (const void *)b->bins, bytes) == 0);
    }
    return equal;
}

static void free_memory(kernel_memory *memory)
{
    if (memory && tr_pool_drop(&memory->link)) {
        tr_arena_release(&memory->arena);
        free(memory);
    }
}

static tr_status fill(tr_kernel *kernel, const tr_stack_layout *layout, const tr_stage *stages,
                      const tr_audio *response, tr_error *error)
{
    kernel_memory *const made = kernel->memory = malloc(sizeof *made);

    if (!made) {
        return tr_fail_memory(error);
    }
    *made = (kernel_memory){{.owners = 1}, response->channels, .arena.packed = layout->packed};
    if (!tr_arena_reserve(&made->arena, kernel_bytes(layout, stages, response))) {
        return tr_fail_memory(error);
    }
    for (size_t i = 0; i < layout->stage_count; ++i) {
        TR_TRY(make_spectra(&stages[i], response, &made->stages[i], &made->arena, error));
    }
    kernel->memory = tr_pool_share(&made->link, are_equal);
    memcpy(kernel->stages, kernel->memory->stages, sizeof kernel->stages);
    free_memory(made);
    return TR_OK;
}

tr_status tr_kernel_build(const tr_stack_layout *layout, const tr_stage *stages,
                          const tr_audio *response, tr_kernel **kernel, tr_error *error)
{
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

    tr_kernel *const made = calloc(1, sizeof(tr_kernel));
    const tr_status status =
        made ? fill(made, layout, stages, response, error) : tr_fail_memory(error);

    if (status != TR_OK) {
        tr_kernel_free(made);
        return status;
    }
    *kernel = made;
    return TR_OK;
}

void tr_kernel_free(tr_kernel *kernel)
{
    if (kernel) {
        free_memory(kernel->memory);
        tr_arena_release(&kernel->history_arena);
    }
    free(kernel);
}
