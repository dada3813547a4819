/* The interaural cross-correlation coefficient (IACC) of ISO 3382-1, annex B. */
#ifndef TR_ACOUSTICS_ROOM_IACC_H
#define TR_ACOUSTICS_ROOM_IACC_H

#include "acoustics/iso3382/analysis.h"

typedef enum {
    TR_IACC_EARLY, /* the first 80 ms */
    TR_IACC_LATE,
} tr_iacc_part;

enum {
    TR_IACC_PARTS = TR_IACC_LATE + 1,
    TR_IACC_OCTAVES = 6,                /* 125 Hz to 4 kHz */
    TR_IACC_MEAN = 1 + TR_IACC_OCTAVES, /* the row for 500 Hz to 2 kHz: Hidaka's E3 and L3 */
};

/* From 0 to 1. Row 0 is broadband, and row n is octave n of TR_BANDS_OCTAVE. */
typedef struct {
    tr_figure row[TR_IACC_MEAN + 1][TR_IACC_PARTS];
} tr_iacc;

/* `audio` has two channels, and the doubts of its `analysis` pass on. */
tr_status tr_iacc_of(const tr_audio *audio, const tr_analysis *analysis, tr_iacc *iacc,
                     tr_error *error);

#endif
