/* Single numbers for a room that are made from the decay times of several bands. */
#ifndef TR_ACOUSTICS_ROOM_SUMMARY_H
#define TR_ACOUSTICS_ROOM_SUMMARY_H

#include "acoustics/iso3382/analysis.h"

/* T mid of ISO 3382-1: the mean RT of the 500 Hz and 1 kHz octaves, or of their six thirds. */
tr_figure tr_mid_reverberation_time(const tr_channel_analysis *channel);

/* Beranek's bass ratio: the mean RT of the 125 and 250 Hz octaves, over T mid. */
tr_figure tr_bass_ratio(const tr_channel_analysis *channel);

/* Lowers the grade of `figure` to that of the band's `source`, and names the band in the reason. */
void tr_figure_inherit(tr_figure *figure, const tr_figure *source, unsigned nominal_hz);

#endif
