/* The speech transmission index (STI) of IEC 60268-16, from an impulse response. */
#ifndef TR_ACOUSTICS_ROOM_STI_H
#define TR_ACOUSTICS_ROOM_STI_H

#include "acoustics/iso3382/analysis.h"

/* From 0 to 1, with no background noise and no masking. It shares the doubts of the figures. */
tr_figure tr_sti_of(const tr_channel_analysis *channel);

/* "bad", "poor", "fair", "good" or "excellent", for the index as rounded to two decimals. */
const char *tr_sti_rating(double sti);

#endif
