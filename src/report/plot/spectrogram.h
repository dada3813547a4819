/* A response's power over time and logarithmic frequency, on a grid. */
#ifndef TR_REPORT_PLOT_SPECTROGRAM_H
#define TR_REPORT_PLOT_SPECTROGRAM_H

#include "base/audio.h"

enum {
    TR_SPECTROGRAM_COLUMNS = 360,
    TR_SPECTROGRAM_ROWS = 240,
};

typedef struct {
    double start_s; /* in the audio; may lie outside it */
    double end_s;
    double low_hz;
    double high_hz;
    double window_s; /* of a Hann window */
} tr_spectrogram_view;

typedef struct {
    double power[TR_SPECTROGRAM_ROWS][TR_SPECTROGRAM_COLUMNS]; /* from the lowest frequency up */
} tr_spectrogram;

/* Of all channels together. */
tr_status tr_spectrogram_measure(const tr_audio *audio, tr_spectrogram_view view,
                                 tr_spectrogram *grid, tr_error *error);

#endif
