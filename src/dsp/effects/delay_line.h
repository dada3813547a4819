/* A delay line from which any short stretch can be read as a plain array. */
#ifndef TR_DSP_EFFECTS_DELAY_LINE_H
#define TR_DSP_EFFECTS_DELAY_LINE_H

#include <tailroom/status.h>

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

TR_REALTIME static inline void tr_delay_line_clear(tr_delay_line *line)
{
    memset(line->ring, 0, (line->size + TR_SPAN) * sizeof(float));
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

/* From `back` frames before the next one to be written. */
TR_REALTIME static inline const float *tr_delay_line_back(const tr_delay_line *line, size_t back)
{
    return line->ring + (line->at >= back ? line->at - back : line->at + line->size - back);
}

/*
 * Between frames, by cubic Lagrange interpolation, whose gain never passes 1. `back` is at least 2,
 * or exactly 1.
 */
TR_REALTIME static inline float tr_delay_line_between(const tr_delay_line *line, double back)
{
    const ptrdiff_t whole = (ptrdiff_t)back;
    const float part = (float)(back - (double)whole);
    const float *const near = tr_delay_line_back(line, (size_t)whole + 2);
    const float outer = part * (part - 1.0F) * (1.0F / 6.0F);
    const float inner = (part + 1.0F) * (part - 2.0F) * 0.5F;

    return outer * ((part + 1.0F) * near[0] - (part - 2.0F) * near[3]) +
           inner * ((part - 1.0F) * near[2] - part * near[1]);
}

#endif
