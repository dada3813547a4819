#include "dsp/effects/delay_line.h"

#include "base/resident.h"

static size_t size_for(size_t longest)
{
    return (longest / TR_SPAN + 2) * TR_SPAN;
}

bool tr_delay_line_init(tr_delay_line *line, size_t longest)
{
    const size_t size = size_for(longest);

    *line =
        (tr_delay_line){.ring = tr_resident_new((size + TR_SPAN) * sizeof(float)), .size = size};
    return line->ring != NULL;
}

bool tr_delay_line_init_in(tr_delay_line *line, size_t longest, tr_arena *arena)
{
    const size_t size = size_for(longest);

    *line =
        (tr_delay_line){.ring = tr_arena_take(arena, size + TR_SPAN, sizeof(float)), .size = size};
    return line->ring != NULL;
}

void tr_delay_line_release(tr_delay_line *line)
{
    free(line->ring);
}

void tr_delay_line_write_wrapping(tr_delay_line *line, const float *samples, size_t frames)
{
    for (size_t i = 0; i < frames; ++i) {
        line->ring[line->at] = samples[i];
        if (line->at < TR_SPAN) {
            line->ring[line->size + line->at] = samples[i];
        }
        line->at = line->at + 1 == line->size ? 0 : line->at + 1;
    }
}
