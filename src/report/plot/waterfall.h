/* The cumulative spectral decay of the bass: the spectrum of what is left at later and later times.
 */
#ifndef TR_REPORT_PLOT_WATERFALL_H
#define TR_REPORT_PLOT_WATERFALL_H

#include "acoustics/room/modes.h"

enum {
    TR_WATERFALL_SLICES = 41,
    TR_WATERFALL_POINTS = 400
};

typedef struct {
    double span_s; /* from the first slice, at the onset, to the last */
    double window_s;
    double hz[TR_WATERFALL_POINTS];
    double level_db[TR_WATERFALL_SLICES][TR_WATERFALL_POINTS]; /* a wire starts at 0 dB */
} tr_waterfall;

tr_status tr_waterfall_measure(const tr_audio *audio, size_t channel, double span_s,
                               tr_waterfall *waterfall, tr_error *error);

#endif
