#include "dsp/convolver/schedule.h"

#include "base/maths.h"

/* A job's steps for each row of each side. Those of both jobs are spaced evenly over the slack. */
typedef struct {
    size_t steps;
    size_t steps_before;
} job;

static const job ANALYSIS = {TR_ANALYSIS_STEPS, 0};
static const job SYNTHESIS = {TR_SYNTHESIS_STEPS, TR_ANALYSIS_STEPS};

/* Sizes are powers of two. */
static uint64_t block_at(const tr_stage *stage, uint64_t frame)
{
    return frame >> __builtin_ctzll(stage->layout.size);
}

/* A block's sound rests on as many blocks before it as there are partitions. */
static bool is_mono(const tr_stage *stage, uint64_t block, size_t partitions)
{
    return stage->stereo_block + partitions < block;
}

void tr_head_stage_listen(tr_stage *head, const tr_input_ring *input, tr_span span,
                          const float *const block[TR_SIDES])
{
    tr_progress at = {.block = block_at(head, span.start)};

    head->stereo_block = block_at(head, input->stereo_frame);
    at.mono = is_mono(head, at.block, 0);
    for (at.side = 0; at.side < TR_SIDES; ++at.side) {
        for (at.step = 0; at.step < TR_ANALYSIS_STEPS * head->transform.rows; ++at.step) {
            tr_stage_analyse(head, &at, block[at.side]);
        }
    }
}

/* A block that comes in pieces is made again for each, and leaves its overlap only at the last. */
void tr_head_stage_play(const tr_stage_voice *voice, const tr_stage *head, tr_span span,
                        float *const out[TR_SIDES])
{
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
        for (at.step = 0; at.step < TR_SYNTHESIS_STEPS * head->transform.rows; ++at.step) {
            if (filled == 0 || !tr_stage_works_ahead(head, &at)) {
                tr_stage_synthesise(head, voice, &at, to);
            }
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

static void set_due(const tr_stage *stage, job work, tr_progress *next)
{
    const size_t rows = stage->transform.rows;
    const size_t slack = stage->layout.offset - stage->layout.size;
    const size_t place =
        (TR_SIDES * work.steps_before + next->side * work.steps) * rows + next->step;
    const size_t last_place = rows * TR_SIDES * (TR_ANALYSIS_STEPS + TR_SYNTHESIS_STEPS) - 1;

    next->due = (next->block + 1) * stage->layout.size + slack * place / last_place;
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

void tr_tail_stage_start(tr_stage *stage)
{
    stage->stereo_block = 0;
    stage->analysis = (tr_progress){.block = block_at(stage, TR_FIRST_FRAME)};
    set_due(stage, ANALYSIS, &stage->analysis);
}

void tr_tail_stage_listen(tr_stage *stage, const tr_input_ring *input, uint64_t now)
{
    for (tr_progress *const next = &stage->analysis; next->due <= now;
         advance(stage, ANALYSIS, next)) {
        const size_t first = (size_t)(next->block * stage->layout.size) & (input->frames - 1);

        if (next->side == 0 && next->step == 0) {
            stage->stereo_block = block_at(stage, input->stereo_frame);
            next->mono = is_mono(stage, next->block, 0);
        }
        tr_stage_analyse(stage, next, input->samples[next->side] + first);
    }
}

static void synthesise_due(tr_stage_voice *voice, const tr_stage *stage, uint64_t now,
                           size_t most_steps)
{
    tr_progress *const next = &voice->synthesis;

    for (size_t taken = 0; next->due <= now && taken < most_steps; ++taken) {
        const size_t half = (size_t)(next->block % 2) * stage->layout.size;
        const tr_overlap to[TR_SIDES] = {
            {voice->sound[0] + half, voice->overlap[0], voice->overlap[0]},
            {voice->sound[1] + half, voice->overlap[1], voice->overlap[1]}};

        if (next->side == 0 && next->step == 0) {
            next->mono = is_mono(stage, next->block, voice->kernel.count);
        }
        tr_stage_synthesise(stage, voice, next, to);
        advance(stage, SYNTHESIS, next);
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
    voice->synthesis = (tr_progress){.block = voice->first_block};
    set_due(stage, SYNTHESIS, &voice->synthesis);
}

bool tr_tail_stage_catch_up(tr_stage_voice *voice, const tr_stage *stage, tr_span span)
{
    const uint64_t now = span.start + span.frames;
    const uint64_t pace = tr_max_size(stage->layout.catch_up_frames, 1);
    const uint64_t per_block = stage->transform.rows * TR_SIDES * TR_SYNTHESIS_STEPS;
    const uint64_t steps = now * per_block / pace - span.start * per_block / pace;

    if (voice->kernel.count == 0) {
        return true;
    }
    synthesise_due(voice, stage, now, (size_t)steps);
    return voice->synthesis.due > now;
}
