/* The Schroeder curve of each band, on one grid of times. */
#ifndef TR_ACOUSTICS_ROOM_BAND_CURVES_H
#define TR_ACOUSTICS_ROOM_BAND_CURVES_H

#include "acoustics/iso3382/analysis.h"

enum {
    TR_CURVE_POINTS = 501
};

typedef struct {
    double step_s; /* 1, 2 or 5 times a power of ten */
    size_t points;
    size_t curves; /* broadband, and then each band */

    /* From 0 dB. NAN from where the decay meets the noise, and in a band that has no range. */
    double level_db[1 + TR_MAX_BANDS][TR_CURVE_POINTS];
} tr_band_curves;

/* The curves that the figures of `channel` were read from. The excerpt is left filtered. */
void tr_band_curves_of(tr_excerpt *excerpt, const tr_channel_analysis *channel, tr_band_set set,
                       tr_band_curves *curves);

#endif
