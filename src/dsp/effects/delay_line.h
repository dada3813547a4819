/* A delay line from which any short stretch can be read as a plain array. */
#ifndef TR_DSP_EFFECTS_DELAY_LINE_H
#define TR_DSP_EFFECTS_DELAY_LINE_H

#include "dsp/arena.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

enum {
    TR_SPAN = 32 /* the most frames written or read at once */
};

typedef struct {
    float *ring; /* its first TR_SPAN frames are repeated after its end */
    size_t size;
    size_t at;
} tr_delay_line;

/* Reads reach TR_SPAN frames further back than `longest`. False when memory is short. */
bool tr_delay_line_init(tr_delay_line *line, size_t longest);
void tr_delay_line_release(tr_delay_line *line);

/* The same, for a line that is released with its arena. */
bool tr_delay_line_init_in(tr_delay_line *line, size_t longest, tr_arena *arena);

TR_REALTIME static inline void tr_delay_line_clear(tr_delay_line *line)
{
    memset(line->ring, 0, (line->size + TR_SPAN) * sizeof(float));
    line->at = 0;
}

TR_REALTIME void tr_delay_line_write_wrapping(tr_delay_line *line, const float *samples,
                                              size_t frames);

TR_REALTIME static inline void tr_delay_line_write(tr_delay_line *line, const float *samples,
                                                   size_t frames)
{
    if (line->at >= TR_SPAN && line->at + frames < line->size) {
        memcpy(line->ring + line->at, samples, frames * sizeof *samples);
        line->at += frames;
    } else {
        tr_delay_line_write_wrapping(line, samples, frames);
    }
}

/* For a line that is only written in whole spans: where the next goes, and then its completion. */
TR_REALTIME static inline float *tr_delay_line_span(const tr_delay_line *line)
{
    return line->ring + line->at;
}

TR_REALTIME static inline void tr_delay_line_commit(tr_delay_line *line)
{
    if (line->at == 0) {
        memcpy(line->ring + line->size, line->ring, TR_SPAN * sizeof(float));
    }
    line->at = line->at + TR_SPAN == line->size ? 0 : line->at + TR_SPAN;
}

/* Asks for a span that is about to be used. Too many lines move at once for a processor to guess.
 */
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

/* The next span, at a delay that moves evenly between two that are both over TR_SPAN + 2. */
TR_REALTIME static inline void tr_delay_line_sweep(const tr_delay_line *line, double from,
                                                   double to, float *restrict out)
{
    const ptrdiff_t whole = (ptrdiff_t)from;
    const double step = (to - from) / TR_SPAN;
    const float *const near = tr_delay_line_back(line, (size_t)whole + 2);

    /* Most spans stay between the same two frames and do not wrap, and that loop vectorises. */
    if ((ptrdiff_t)to == whole && near + 3 <= line->ring + line->size) {
        for (int i = 0; i < TR_SPAN; ++i) {
            out[i] =
                tr_interpolate(near + i, (float)(from - (double)whole) + (float)step * (float)i);
        }
        return;
    }
    for (int i = 0; i < TR_SPAN; ++i) {
        out[i] = tr_delay_line_between(line, from + (step - 1.0) * i);
    }
}

#endif
