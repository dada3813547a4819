/* What kind of sound a recording holds, and which stretch of it is one decay. */
#ifndef TR_ACOUSTICS_QUALITY_SOURCE_H
#define TR_ACOUSTICS_QUALITY_SOURCE_H

#include "acoustics/quality/caveats.h"
#include "acoustics/signal/levels.h"

typedef enum {
    TR_SOURCE_IMPULSE,
    TR_SOURCE_INTERRUPTED_NOISE, /* the stretch starts where it is switched off */
    TR_SOURCE_SUSTAINED,         /* a sweep, music or speech */
} tr_source_kind;

typedef struct {
    tr_source_kind kind;
    size_t impulses; /* within 20 dB of the loudest, each with a decay of its own */
    size_t start;    /* of the stretch, in frames; a plain response is taken whole */
    size_t end;
} tr_source;

/* The stretch of `channel`, as audio of one channel that shares its samples. */
static inline tr_audio tr_source_view(const tr_source *source, const tr_audio *audio,
                                      size_t channel)
{
    return tr_part_of(audio, channel, source->start, source->end);
}

/* Adds a caveat if an earlier sound still rings in the stretch. */
tr_status tr_source_of(const tr_audio *audio, size_t channel, tr_source *source,
                       tr_caveats *caveats, tr_error *error);

#endif
