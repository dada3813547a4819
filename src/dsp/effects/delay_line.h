/* A delay line from which any short span can be read as a plain array, and a glide over a span. */
#ifndef TR_DSP_EFFECTS_DELAY_LINE_H
#define TR_DSP_EFFECTS_DELAY_LINE_H

#include "dsp/arena.h"
#include "dsp/glide.h"

#include <string.h>

enum {
    TR_SPAN = 32 /* the most frames written or read at once */
};

typedef struct {
    float *ring; /* its first TR_SPAN frames are repeated after its end */
    size_t size;
    size_t at;
} tr_delay_line;

/* Reads reach TR_SPAN frames further back than `longest`. Clearing the arena silences it. */
static inline tr_delay_line tr_delay_line_new(size_t longest, tr_arena *arena)
{
    const size_t size = (longest / TR_SPAN + 2) * TR_SPAN;

    return (tr_delay_line){tr_arena_take_signal(arena, size + TR_SPAN, sizeof(float)), size, 0};
}

TR_REALTIME static inline void tr_delay_line_write(tr_delay_line *line, const float *samples,
                                                   size_t frames)
{
    if (line->at >= TR_SPAN && line->at + frames < line->size) {
        memcpy(line->ring + line->at, samples, frames * sizeof *samples);
        line->at += frames;
        return;
    }
    for (size_t i = 0; i < frames; ++i) {
        line->ring[line->at] = samples[i];
        if (line->at < TR_SPAN) {
            line->ring[line->size + line->at] = samples[i];
        }
        line->at = line->at + 1 == line->size ? 0 : line->at + 1;
    }
}

/* For a line that is only written in whole spans. */
TR_REALTIME static inline void tr_delay_line_advance(tr_delay_line *line)
{
    line->at = line->at + TR_SPAN == line->size ? 0 : line->at + TR_SPAN;
}

/* After a span has been written in place: repeats the ring's start, in case it was that one. */
TR_REALTIME static inline void tr_delay_line_mirror(const tr_delay_line *line)
{
    memcpy(line->ring + line->size, line->ring, TR_SPAN * sizeof(float));
}

/* Asks for a span ahead of its use. Too many lines move at once for a processor to guess. */
TR_REALTIME static inline void tr_span_prefetch(const float *span)
{
    __builtin_prefetch(span + TR_SPAN / 2 - 1);
    __builtin_prefetch(span + TR_SPAN - 1);
}

/* From `back` frames before the next one to be written. */
TR_REALTIME static inline const float *tr_delay_line_back(const tr_delay_line *line, size_t back)
{
    return line->ring + (line->at >= back ? line->at - back : line->at + line->size - back);
}

/* Cubic Lagrange interpolation, whose gain never passes 1: `part` of a frame before near[2]. */
TR_REALTIME static inline float tr_interpolate(const float near[4], float part)
{
    const float outer = part * (part - 1.0F) * (1.0F / 6.0F);
    const float inner = (part + 1.0F) * (part - 2.0F) * 0.5F;

    return outer * ((part + 1.0F) * near[0] - (part - 2.0F) * near[3]) +
           inner * ((part - 1.0F) * near[2] - part * near[1]);
}

/* Between frames. `back` is at least 2, or exactly 1. */
TR_REALTIME static inline float tr_delay_line_between(const tr_delay_line *line, double back)
{
    const ptrdiff_t whole = (ptrdiff_t)back;

    return tr_interpolate(tr_delay_line_back(line, (size_t)whole + 2),
                          (float)(back - (double)whole));
}

/* A straight piece of a glide: start + step * frame. */
typedef struct {
    float start;
    float step;
} tr_ramp;

/* The next TR_SPAN frames of the glide. */
TR_REALTIME static inline tr_ramp tr_ramp_next(tr_glide *glide)
{
    const float start = glide->value;

    return (tr_ramp){start, (tr_glide_skip(glide, TR_SPAN) - start) * (1.0F / TR_SPAN)};
}

/* An int, because a vector of them converts to floats in one instruction. */
TR_REALTIME static inline float tr_ramp_at(tr_ramp ramp, int frame)
{
    return ramp.start + ramp.step * (float)frame;
}

#endif
