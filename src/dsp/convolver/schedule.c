#include "dsp/convolver/schedule.h"

#include "base/maths.h"

#include <string.h>

/* A job's steps for each row of each side. Those of both jobs are spaced evenly over the slack. */
typedef struct {
    size_t steps;
    size_t steps_before;
} job;

enum {
    ANALYSIS_STEPS = 2,  /* all tiles, then all rows */
    SYNTHESIS_STEPS = 3, /* each row's work ahead and its sum, then all tiles */
};

static const job ANALYSIS = {ANALYSIS_STEPS, 0};
static const job SYNTHESIS = {SYNTHESIS_STEPS, ANALYSIS_STEPS};

/* Sizes are powers of two. */
static uint64_t block_at(const tr_stage *stage, uint64_t frame)
{
    return frame >> __builtin_ctzll(stage->layout.size);
}

void tr_head_stage_listen(const tr_stage *head, tr_span span, const float *const block[TR_SIDES])
{
    const tr_transform *const transform = &head->transform;
    tr_stage_row at = {.block = block_at(head, span.start)};

    for (at.side = 0; at.side < TR_SIDES; ++at.side) {
        for (size_t tile = 0; tile < transform->rows; ++tile) {
            tr_transform_tile(transform, &head->workspace, tile, block[at.side]);
        }
        for (at.row = 0; at.row < transform->rows; ++at.row) {
            tr_stage_analyse(head, &at);
        }
    }
}

/* A block that comes in pieces is made again for each, and leaves its overlap only at the last. */
void tr_head_stage_play(const tr_stage_voice *voice, const tr_stage *head, tr_span span,
                        float *const out[TR_SIDES])
{
    const tr_transform *const transform = &head->transform;
    const size_t size = transform->size;
    const size_t filled = (size_t)span.start & (size - 1);
    tr_stage_row at = {.block = block_at(head, span.start)};

    for (at.side = 0; at.side < TR_SIDES; ++at.side) {
        float *const spare = voice->sound[at.side];
        const tr_overlap overlap = {
            .heard = span.frames == size ? out[at.side] : spare,
            .carried = voice->overlap[at.side],
            .carry = filled + span.frames == size ? voice->overlap[at.side] : spare + size,
        };

        for (at.row = 0; at.row < transform->rows; ++at.row) {
            if (filled == 0) {
                tr_stage_work_ahead(head, voice, &at);
            }
            tr_stage_synthesise(head, voice, &at);
        }
        for (size_t tile = 0; tile < transform->rows; ++tile) {
            tr_transform_tile_back(transform, &voice->workspace, tile, &overlap);
        }
        if (span.frames < size) {
            memcpy(out[at.side], spare + filled, span.frames * sizeof(float));
        }
    }
}

void tr_head_stage_join(tr_stage_voice *voice, const tr_stage *head, const tr_spectra *kernel,
                        uint64_t now)
{
    const tr_span previous = {now - head->layout.size, head->layout.size};

    voice->kernel = *kernel;
    if (head->layout.heavy) {
        /* It plays unheard until each part of the row has had its turn at working ahead. */
        voice->first_block = 0;
        voice->synthesis.due = now + TR_AHEAD_BLOCKS * head->layout.size;
    } else {
        /* The block before is made only for its overlap. */
        voice->first_block = block_at(head, previous.start);
        voice->synthesis.due = now;
        tr_head_stage_play(voice, head, previous, voice->sound);
    }
}

bool tr_head_stage_catch_up(const tr_stage_voice *voice, const tr_stage *head, tr_span span,
                            float *const unheard[TR_SIDES])
{
    tr_head_stage_play(voice, head, span, unheard);
    return span.start + span.frames >= voice->synthesis.due;
}

static tr_progress progress_at(const tr_stage *stage, job work, uint64_t block, size_t side,
                               size_t step)
{
    const size_t rows = stage->transform.rows;
    const size_t slack = stage->layout.offset - stage->layout.size;
    const size_t place = (TR_SIDES * work.steps_before + side * work.steps) * rows + step;
    const size_t last_place = rows * TR_SIDES * (ANALYSIS_STEPS + SYNTHESIS_STEPS) - 1;

    return (tr_progress){block, side, step,
                         (block + 1) * stage->layout.size + slack * place / last_place};
}

static void advance(const tr_stage *stage, job work, tr_progress *next)
{
    if (next->step + 1 < work.steps * stage->transform.rows) {
        *next = progress_at(stage, work, next->block, next->side, next->step + 1);
    } else if (next->side + 1 < TR_SIDES) {
        *next = progress_at(stage, work, next->block, next->side + 1, 0);
    } else {
        *next = progress_at(stage, work, next->block + 1, 0, 0);
    }
}

void tr_tail_stage_start(tr_stage *stage)
{
    stage->analysis = progress_at(stage, ANALYSIS, block_at(stage, TR_FIRST_FRAME), 0, 0);
}

void tr_tail_stage_listen(tr_stage *stage, const tr_input_ring *input, uint64_t now)
{
    const size_t rows = stage->transform.rows;

    for (tr_progress *const next = &stage->analysis; next->due <= now;
         advance(stage, ANALYSIS, next)) {
        const size_t first = (size_t)(next->block * stage->layout.size) & (input->frames - 1);

        if (next->step < rows) {
            tr_transform_tile(&stage->transform, &stage->workspace, next->step,
                              input->samples[next->side] + first);
        } else {
            tr_stage_analyse(stage, &(tr_stage_row){next->block, next->side, next->step - rows});
        }
    }
}

static void synthesise_step(const tr_stage_voice *voice, const tr_stage *stage)
{
    const tr_progress *const next = &voice->synthesis;
    const tr_stage_row at = {next->block, next->side, next->step / 2};
    const size_t row_steps = 2 * stage->transform.rows;

    if (next->step >= row_steps) {
        float *const heard = voice->sound[at.side] + (size_t)(at.block % 2) * stage->layout.size;
        const tr_overlap overlap = {heard, voice->overlap[at.side], voice->overlap[at.side]};

        tr_transform_tile_back(&stage->transform, &voice->workspace, next->step - row_steps,
                               &overlap);
    } else if (next->step % 2 == 0) {
        tr_stage_work_ahead(stage, voice, &at);
    } else {
        tr_stage_synthesise(stage, voice, &at);
    }
}

static void synthesise_due(tr_stage_voice *voice, const tr_stage *stage, uint64_t now,
                           size_t most_steps)
{
    for (size_t taken = 0; voice->synthesis.due <= now && taken < most_steps; ++taken) {
        synthesise_step(voice, stage);
        advance(stage, SYNTHESIS, &voice->synthesis);
    }
}

void tr_tail_stage_play(tr_stage_voice *voice, const tr_stage *stage, tr_span span,
                        float *const out[TR_SIDES])
{
    const size_t at = (size_t)(span.start - stage->layout.offset) & (2 * stage->layout.size - 1);

    if (voice->kernel.count > 0) {
        for (size_t side = 0; side < TR_SIDES; ++side) {
            stage->transform.simd->add(voice->sound[side] + at, out[side], span.frames);
        }
        synthesise_due(voice, stage, span.start + span.frames, SIZE_MAX);
    }
}

void tr_tail_stage_join(tr_stage_voice *voice, const tr_stage *stage, const tr_spectra *kernel,
                        uint64_t now)
{
    /* The block that is being heard needs the overlap of the one before it. */
    const uint64_t heard = block_at(stage, now - stage->layout.offset);

    voice->kernel = *kernel;
    voice->first_block = now == TR_FIRST_FRAME ? block_at(stage, now) : heard - 1;
    voice->synthesis = progress_at(stage, SYNTHESIS, voice->first_block, 0, 0);
}

bool tr_tail_stage_catch_up(tr_stage_voice *voice, const tr_stage *stage, tr_span span)
{
    const uint64_t now = span.start + span.frames;
    const uint64_t pace = tr_max_size(stage->layout.catch_up_frames, 1);
    const uint64_t per_block = stage->transform.rows * TR_SIDES * SYNTHESIS_STEPS;
    const uint64_t steps = now * per_block / pace - span.start * per_block / pace;

    if (voice->kernel.count == 0) {
        return true;
    }
    synthesise_due(voice, stage, now, (size_t)steps);
    return voice->synthesis.due > now;
}
