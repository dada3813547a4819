/* A Schroeder curve as straight pieces, and the lines that are fitted to it. */
#ifndef TR_ACOUSTICS_ISO3382_SCHROEDER_H
#define TR_ACOUSTICS_ISO3382_SCHROEDER_H

#include "acoustics/iso3382/figures.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    /* Pieces grow with time, so that the direct sound is exact and a long tail is cheap. */
    TR_SCHROEDER_GROWTH = 192,
    TR_SCHROEDER_KNOTS = 3456 /* enough for 2^32 frames */
};

typedef struct {
    double rate_hz;
    size_t count;
    size_t frame[TR_SCHROEDER_KNOTS];
    double level_db[TR_SCHROEDER_KNOTS]; /* never rising */
} tr_schroeder;

static inline size_t tr_schroeder_next_frame(size_t frame)
{
    return frame + 1 + frame / TR_SCHROEDER_GROWTH;
}

/* A stretch of the curve, by level. */
typedef struct {
    double top_db;
    double bottom_db;
} tr_decay_span;

/* For EDT, T20 or T30. */
tr_decay_span tr_decay_span_of(tr_figure_id id);

typedef struct {
    bool found; /* false: the curve skips the span, stays level in it, or ends above its bottom */
    tr_decay_line line;
    double time_s;      /* to fall by 60 dB */
    double crookedness; /* 1 - r^2, the non-linearity of ISO 3382-2 */
    double coverage;    /* the share of the span that the line falls through; steps take the rest */
} tr_decay_fit;

/* By least squares, as if over every frame of the span. */
tr_decay_fit tr_schroeder_fit(const tr_schroeder *curve, tr_decay_span span);

#endif
