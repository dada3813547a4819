#include "dsp/convolver/schedule.h"

#include "base/maths.h"

#include <string.h>

/* Analysis has the first third of a stage's slack, and synthesis the rest. */
typedef struct {
    size_t first_third;
    size_t thirds;
} window;

static const window ANALYSIS = {0, 1};
static const window SYNTHESIS = {1, 2};

/* Sizes are powers of two. */
static uint64_t block_at(const tr_stage *stage, uint64_t frame)
{
    return frame >> __builtin_ctzll(stage->layout.size);
}

void tr_head_listen(const tr_stage *head, tr_span span, const float *const block[TR_SIDES])
{
    for (size_t step = 0; step < head->steps; ++step) {
        tr_stage_analyse(head, block_at(head, span.start), step, block);
    }
}

void tr_head_play(const tr_stage_voice *voice, const tr_stage *head, tr_span span,
                  float *const out[TR_SIDES])
{
    const size_t size = head->layout.size;
    const size_t filled = (size_t)span.start & (size - 1);
    const tr_pass pass = {
        .block = block_at(head, span.start),
        .repeated = filled > 0,
        .unfinished = filled + span.frames < size,
        .heard = span.frames == size ? out : voice->sound,
    };

    for (size_t step = 0; step < head->steps; ++step) {
        tr_stage_voice_synthesise(voice, head, &pass, step);
    }
    for (size_t side = 0; side < TR_SIDES && span.frames < size; ++side) {
        memcpy(out[side], voice->sound[side] + filled, span.frames * sizeof(float));
    }
}

void tr_head_join(tr_stage_voice *voice, const tr_stage *head, const tr_spectra *kernel,
                  uint64_t now)
{
    const tr_span previous = {now - head->layout.size, head->layout.size};

    voice->kernel = *kernel;
    voice->first_block = block_at(head, previous.start);

    /* Only its overlap is wanted. */
    tr_head_play(voice, head, previous, voice->sound);
}

static tr_progress progress_at(const tr_stage *stage, window job, uint64_t block, size_t step)
{
    const uint64_t slack = stage->layout.offset - stage->layout.size;
    const uint64_t last = stage->steps - 1;
    const uint64_t wait = slack * (job.first_third * last + job.thirds * step) / (3 * last);

    return (tr_progress){block, step, (block + 1) * stage->layout.size + wait};
}

static void advance(const tr_stage *stage, window job, tr_progress *progress)
{
    *progress = progress->step + 1 < stage->steps
                    ? progress_at(stage, job, progress->block, progress->step + 1)
                    : progress_at(stage, job, progress->block + 1, 0);
}

void tr_tail_start(tr_stage *stage)
{
    stage->analysis = progress_at(stage, ANALYSIS, block_at(stage, TR_FIRST_FRAME), 0);
}

void tr_tail_listen(tr_stage *stage, const tr_input_ring *input, uint64_t now)
{
    tr_progress *const next = &stage->analysis;

    for (; next->due <= now; advance(stage, ANALYSIS, next)) {
        const size_t at = (size_t)(next->block * stage->layout.size) & (input->frames - 1);
        const float *const block[TR_SIDES] = {input->samples[0] + at, input->samples[1] + at};

        tr_stage_analyse(stage, next->block, next->step, block);
    }
}

static void synthesise_due(tr_stage_voice *voice, const tr_stage *stage, uint64_t now,
                           size_t most_steps)
{
    tr_progress *const next = &voice->synthesis;

    for (; next->due <= now && most_steps > 0; advance(stage, SYNTHESIS, next), --most_steps) {
        const size_t at = (size_t)(next->block % 2) * stage->layout.size;
        float *const heard[TR_SIDES] = {voice->sound[0] + at, voice->sound[1] + at};

        tr_stage_voice_synthesise(voice, stage, &(tr_pass){.block = next->block, .heard = heard},
                                  next->step);
    }
}

void tr_tail_play(tr_stage_voice *voice, const tr_stage *stage, tr_span span,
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

void tr_tail_join(tr_stage_voice *voice, const tr_stage *stage, const tr_spectra *kernel,
                  uint64_t now)
{
    /* The block that is being heard needs the overlap of the one before it. */
    const uint64_t heard = block_at(stage, now - stage->layout.offset);

    voice->kernel = *kernel;
    voice->first_block = now == TR_FIRST_FRAME ? block_at(stage, now) : heard - 1;
    voice->synthesis = progress_at(stage, SYNTHESIS, voice->first_block, 0);
}

bool tr_tail_catch_up(tr_stage_voice *voice, const tr_stage *stage, tr_span span)
{
    const uint64_t now = span.start + span.frames;
    const uint64_t pace = tr_max_size(stage->layout.catch_up_frames, 1);
    const uint64_t steps = now * stage->steps / pace - span.start * stage->steps / pace;

    if (voice->kernel.count == 0) {
        return true;
    }
    synthesise_due(voice, stage, now, (size_t)steps);
    return voice->synthesis.due > now;
}
