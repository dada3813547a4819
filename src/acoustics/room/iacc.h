/* The interaural cross-correlation coefficient (IACC) of ISO 3382-1, annex B. */
#ifndef TR_ACOUSTICS_ROOM_IACC_H
#define TR_ACOUSTICS_ROOM_IACC_H

#include "acoustics/iso3382/analysis.h"

typedef enum {
    TR_IACC_EARLY, /* the first 80 ms */
    TR_IACC_LATE,
} tr_iacc_part;

enum {
    TR_IACC_PARTS = TR_IACC_LATE + 1
};

/* Broadband, from 0 to 1. `audio` has two channels, and the doubts of its `analysis` pass on. */
tr_status tr_iacc_of(const tr_audio *audio, const tr_analysis *analysis,
                     tr_figure iacc[TR_IACC_PARTS], tr_error *error);

#endif
