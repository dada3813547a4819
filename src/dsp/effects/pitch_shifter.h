/*
 * A mono pitch shifter: the peak-shifting phase vocoder of Laroche and Dolson (1999). Each peak of
 * the STFT moves to its own new frequency, so the notes of a chord stay in tune and do not flutter.
 */
#ifndef TR_DSP_EFFECTS_PITCH_SHIFTER_H
#define TR_DSP_EFFECTS_PITCH_SHIFTER_H

#include "dsp/effects/delay_line.h"

typedef struct {
    double ratio;       /* of the frequencies */
    double high_cut_hz; /* on the shifted sound */
} tr_pitch_shift;

typedef struct tr_pitch_shifter tr_pitch_shifter;

/* NULL when memory is short. */
tr_pitch_shifter *tr_pitch_shifter_new(double rate_hz);
void tr_pitch_shifter_free(tr_pitch_shifter *shifter);

/* The length of an STFT frame, which is also its delay. */
TR_REALTIME double tr_pitch_shifter_delay_s(double rate_hz);

/* The amplitude gain of a partial that is shifted to `hz`. */
TR_REALTIME double tr_pitch_shift_gain(tr_pitch_shift shift, double hz);

TR_REALTIME void tr_pitch_shifter_clear(tr_pitch_shifter *shifter);

/* Clears it, and keeps the STFT frames in step over that many spans. */
TR_REALTIME void tr_pitch_shifter_skip(tr_pitch_shifter *shifter, size_t spans);

/* The next TR_SPAN frames of output, which are known before those of the input. */
TR_REALTIME const float *tr_pitch_shifter_output(const tr_pitch_shifter *shifter);

/* Takes TR_SPAN frames. A new shift is cross-faded in by the overlap of the STFT frames. */
TR_REALTIME void tr_pitch_shifter_feed(tr_pitch_shifter *shifter, tr_pitch_shift shift,
                                       const float in[TR_SPAN]);

#endif
