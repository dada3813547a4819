/* The speech transmission index (STI) of IEC 60268-16, from an impulse response. */
#ifndef TR_ACOUSTICS_ROOM_STI_H
#define TR_ACOUSTICS_ROOM_STI_H

#include "acoustics/iso3382/analysis.h"

enum {
    TR_STI_OCTAVES = 7 /* 125 Hz to 8 kHz */
};

/* Sound pressure levels at the listener. All zeros leaves out noise, masking and the threshold. */
typedef struct {
    bool given;
    double speech_db[TR_STI_OCTAVES];
    double noise_db[TR_STI_OCTAVES]; /* -HUGE_VAL for none */
} tr_speech_levels;

/* The octave levels of male speech with this A-weighted level. */
void tr_speech_spectrum(double level_dba, double levels_db[TR_STI_OCTAVES]);

/* From 0 to 1. It shares the doubts of the figures. */
tr_figure tr_sti_of(const tr_channel_analysis *channel, const tr_speech_levels *levels);

/* "bad", "poor", "fair", "good" or "excellent", for the index as rounded to two decimals. */
const char *tr_sti_rating(double sti);

#endif
