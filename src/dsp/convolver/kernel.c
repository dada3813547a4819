#include "dsp/convolver/kernel.h"

#include "base/maths.h"

#include <stdlib.h>
#include <string.h>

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

    if (!made) {
        return tr_fail_memory(error);
    }
    made->arena.packed = layout->packed;
    if (!tr_arena_reserve(&made->arena, kernel_bytes(layout, stages, response))) {
        tr_kernel_free(made);
        return tr_fail_memory(error);
    }
    for (size_t i = 0; i < layout->stage_count; ++i) {
        const tr_status status =
            make_spectra(&stages[i], response, &made->stages[i], &made->arena, error);

        if (status != TR_OK) {
            tr_kernel_free(made);
            return status;
        }
    }
    *kernel = made;
    return TR_OK;
}

void tr_kernel_free(tr_kernel *kernel)
{
    if (kernel) {
        tr_arena_release(&kernel->arena);
        tr_arena_release(&kernel->history_arena);
    }
    free(kernel);
}
